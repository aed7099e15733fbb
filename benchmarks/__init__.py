"""Speed, memory and coverage, measured. Run `python -m benchmarks`."""
