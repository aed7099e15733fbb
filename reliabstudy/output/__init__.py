"""What a run leaves behind: results.json, CSV tables and the report's contents."""
