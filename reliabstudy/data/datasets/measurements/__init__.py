"""Readings of wall thickness, pit depth, or anything else that drifts."""
