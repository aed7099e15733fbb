"""Life models estimated from life data, with their bounds and their tests."""
