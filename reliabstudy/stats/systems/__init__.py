"""Redundancy, uptime and safety functions."""
