"""Kinds that choose when to replace or to test."""
