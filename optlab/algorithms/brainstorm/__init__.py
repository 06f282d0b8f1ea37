"""Brainstorm optimisation: BSO and its two modifications."""
