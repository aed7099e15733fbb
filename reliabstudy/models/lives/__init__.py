"""Kinds that estimate how long units last."""
