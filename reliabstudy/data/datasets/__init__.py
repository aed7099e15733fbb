"""The kinds of dataset, each in the module or folder of its name."""
