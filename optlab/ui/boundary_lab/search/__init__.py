"""Boundary search from one pair of points."""
