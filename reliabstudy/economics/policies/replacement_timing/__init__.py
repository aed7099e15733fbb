"""When to replace a whole assembly, such as a tube bundle, rather than go on repairing it."""
