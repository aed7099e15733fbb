"""When each measured point reaches its limit, and when to look again."""
