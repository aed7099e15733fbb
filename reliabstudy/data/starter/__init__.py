"""A first study for a folder of exports."""
