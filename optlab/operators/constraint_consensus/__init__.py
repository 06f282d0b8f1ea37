"""Operators that pull infeasible members towards the feasible region."""
