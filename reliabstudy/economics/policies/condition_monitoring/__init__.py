"""How often to look for a failure that is on its way."""
