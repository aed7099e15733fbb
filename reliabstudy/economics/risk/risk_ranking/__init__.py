"""Assets in the order of their risk before the next turnaround."""
