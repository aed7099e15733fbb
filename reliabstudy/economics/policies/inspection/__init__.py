"""How often to test equipment whose failure stays hidden, such as a trip or a standby pump."""
