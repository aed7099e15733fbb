"""A plan for many classes of equipment: its choice, its work, and what it will cost."""
