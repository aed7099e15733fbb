"""A first study for an export."""
