"""Redundancy and uptime."""
