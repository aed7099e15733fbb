"""Kinds for uptime and redundancy."""
