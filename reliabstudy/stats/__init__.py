"""Statistics: arrays in, frozen dataclasses out. Nothing here knows a file, figure or step."""
