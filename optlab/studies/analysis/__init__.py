"""Statistics and reports of a study's results."""
