"""Why some units fail sooner: life against numbers and categories."""
