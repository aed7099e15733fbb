"""A life distribution fitted to failures and suspensions."""
