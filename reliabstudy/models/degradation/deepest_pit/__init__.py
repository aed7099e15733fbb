"""The deepest pit in the tubes that were not inspected."""
