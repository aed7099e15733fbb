"""The times at which repairable assets failed, and how long each was watched."""
