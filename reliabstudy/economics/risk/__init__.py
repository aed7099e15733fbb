"""Kinds that count and price the failures to come."""
