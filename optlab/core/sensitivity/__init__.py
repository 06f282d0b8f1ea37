"""Why an answer is where it is: slopes at a point, and the multipliers that balance them."""
