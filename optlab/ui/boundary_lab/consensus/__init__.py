"""Constraint consensus from one infeasible point."""
