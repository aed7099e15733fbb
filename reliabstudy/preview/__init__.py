"""A page that follows a study as it is edited."""
