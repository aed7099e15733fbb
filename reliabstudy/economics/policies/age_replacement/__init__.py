"""The age at which planned replacement costs least."""
