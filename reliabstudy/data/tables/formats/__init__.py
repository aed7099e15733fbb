"""The forms in which tables are saved. Each reader gives a grid of cells under a header."""
