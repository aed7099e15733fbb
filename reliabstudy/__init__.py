"""Reliability studies as code."""
