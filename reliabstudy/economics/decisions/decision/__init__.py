"""Actions against the cases that might be true: regret, expected cost, and the worth of knowing."""
