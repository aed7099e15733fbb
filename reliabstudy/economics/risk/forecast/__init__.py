"""Failures among the units in service: to date, in each coming period, and until a limit."""
