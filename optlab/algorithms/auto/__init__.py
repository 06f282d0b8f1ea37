"""The default solver: `method` shares the work between populations and local searches."""

from optlab.algorithms.auto.method import Auto

__all__ = ["Auto"]
