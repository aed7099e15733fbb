"""Kinds that estimate a failure rate or a probability on demand."""
