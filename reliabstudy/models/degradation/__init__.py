"""Kinds that estimate from measurements."""
