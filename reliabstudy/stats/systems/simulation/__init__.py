"""Many histories of a plant, advanced in lock step by one event each."""
