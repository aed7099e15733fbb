"""Kinds that choose among the options of other steps."""
