"""Writing out what indices, dots and named constants stand for."""
