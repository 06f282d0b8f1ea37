"""Whole numbers cannot edge away from a constraint that they miss by rounding alone, so that is no miss."""

from collections.abc import Callable

import numpy as np

from optlab.core.arrays import Array, Indices

_LARGEST_MISS = 1e-3
_ROUNDING = 8 * np.finfo(float).eps


def without_residue(g: Array, below: float) -> Array:
    """`g` with 0 for what rounding leaves of a difference, such as the 4e-16 of 1.1 * 3 - 3.3.

    Two sides that agree to their last digits differ by a few units in the last place, so the difference
    has few binary digits. A true miss has many, in whatever units it is measured.
    """
    near = (g > 0) & (g < below)
    if not near.any():
        return g
    digits = np.frexp(np.where(near, g, 0.0))[0] * 64
    return np.where(near & (digits == np.rint(digits)), 0.0, g)


class Rounding:
    """A miss that is no plain residue, because it was scaled or its terms are large, is held against them."""

    def __init__(self, integers: Indices, limits: tuple[Array, Array]) -> None:
        self._integers, self._limits = integers, limits
        self._largest: Array | float = 0.0
        self._seen = 0
        self._terms: dict[bytes, Array] = {}

    def forgiven(self, x: Array, g: Array, g_at: Callable[[Array], Array | None]) -> Array:
        """`g_at` gives g at further points, or None if they cannot be had."""
        g = without_residue(g, 1e-12)
        self._seen += len(g)
        self._largest = np.fmax(self._largest, np.fmax.reduce(np.abs(g), axis=0, initial=0.0))
        limit = np.minimum(1e-13 * self._largest, _LARGEST_MISS) if self._seen >= 8 else _LARGEST_MISS
        close = (g > 0) & (g < limit)
        # A point that plainly misses another constraint is infeasible either way.
        for row in np.flatnonzero(close.any(axis=1) & (close | (g <= 0)).all(axis=1)):
            key = x[row, self._integers].tobytes()
            if key not in self._terms:
                self._terms[key] = self._whole_terms(x[row], g[row], g_at)
            g = g.copy()
            g[row, close[row] & (g[row] <= _ROUNDING * self._terms[key])] = 0.0
        return g

    def _whole_terms(self, x: Array, g: Array, g_at: Callable[[Array], Array | None]) -> Array:
        """The size of what the whole numbers add to each constraint, from a step along each."""
        lower, upper = self._limits
        moved = self._integers[(x[self._integers] != 0) & (lower < upper)[self._integers]]
        points = np.tile(x, (len(moved), 1))
        points[np.arange(len(moved)), moved] += np.where(x > lower, -1, 1)[moved]
        found = g_at(points) if len(moved) else None
        if found is None:
            return np.zeros(len(g))
        return np.abs(x[moved]) @ np.nan_to_num(np.abs(found - g), posinf=0.0)
