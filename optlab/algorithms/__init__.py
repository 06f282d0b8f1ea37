"""A folder for each family, and one file for each method."""

from optlab.algorithms.base import ALGORITHMS

ALGORITHMS.load(__name__)
