"""Replacement at fixed intervals, with failures in between renewed or just repaired."""
