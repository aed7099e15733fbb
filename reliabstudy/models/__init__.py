"""Step kinds that estimate. Each module without a leading underscore is a kind."""
