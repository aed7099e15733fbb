"""Dataset kinds. Each module without a leading underscore is the kind of that name."""
