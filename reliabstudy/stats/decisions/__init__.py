"""Options, and the choice among them."""
