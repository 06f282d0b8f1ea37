"""Operators that put members on the boundary of a constraint."""
