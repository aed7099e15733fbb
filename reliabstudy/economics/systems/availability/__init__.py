"""The share of the time for which equipment can work, and what the rest costs."""
