"""What the Boundary lab computes and draws."""
