"""Running a plan in worker processes."""
