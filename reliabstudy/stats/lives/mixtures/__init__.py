"""Populations of two kinds of unit: their lives, likelihood, fit and test."""
