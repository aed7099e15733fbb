"""Paths towards a limit, and the deepest of many pits."""
