"""The ages at which units failed or were suspended."""
