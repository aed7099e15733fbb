"""Groups of lives that are fitted together, so that each borrows from the rest."""
