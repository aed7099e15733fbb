"""Reliability and availability of a system, from those of its units."""
