"""Kinds for assets that fail and are repaired again and again."""
