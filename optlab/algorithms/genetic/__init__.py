"""Algorithms that breed by tournament, crossover and mutation."""
