"""Tables, datasets, and the definitions that turn an event log into life data."""
