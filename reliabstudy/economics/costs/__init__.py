"""The `costs:` section of a study: what work, failures and lost time cost."""
