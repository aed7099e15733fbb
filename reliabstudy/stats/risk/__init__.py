"""The failures to come: what a failure does to a unit, and how many a fleet will have."""
