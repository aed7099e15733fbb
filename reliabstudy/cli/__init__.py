"""The command line."""

from reliabstudy.cli.commands import app, main

__all__ = ["app", "main"]
