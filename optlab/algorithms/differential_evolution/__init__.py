"""Differential evolution, its constrained form and its hyper-heuristic."""
