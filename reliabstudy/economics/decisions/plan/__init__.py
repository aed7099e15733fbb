"""A whole site's maintenance: what to do for each class, when, and at what cost."""
