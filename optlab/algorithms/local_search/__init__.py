"""Methods that improve one point or one simplex."""
