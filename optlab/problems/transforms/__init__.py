"""Changes to a test function: a shift, or an added constraint."""
