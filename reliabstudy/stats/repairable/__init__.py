"""Systems that fail and are repaired: trends, renewal processes and imperfect repair."""
