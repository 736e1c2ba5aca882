"""From tables of times, order lists and routings to jobs."""
