"""When an equality counts as met: within a band that suits its scale."""

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.definition.rounding import without_residue
from optlab.core.parameters import Parameter
from optlab.core.population import EQUALITY_TOLERANCE

TOLERANCE = Parameter(EQUALITY_TOLERANCE, low=1e-300, name="tolerance")
#: An equality whose values stay below this may be tiny; `own_bands` decides.
_SMALL = 0.1
#: So may one that gets no farther than this from zero on one side.
_SHALLOW = 1e-3


def survey_points(lower: Array, upper: Array, integers: Indices, count: int) -> Array:
    """Fixed points that show how large an equality is. The first, nearest to 0, shows its constant term."""
    steps = np.sqrt(np.arange(2, len(lower) + 2) + np.pi)
    spread = lower + (upper - lower) * (np.arange(1, count - 2)[:, None] * steps % 1)
    points = np.vstack([np.clip(0.0, lower, upper), lower, upper, spread])
    points[:, integers] = np.rint(points[:, integers])
    return points


def may_be_tiny(h: Array) -> bool:
    """Whether some equality has shown no value of ordinary size."""
    return not (np.isfinite(h) & (np.abs(h) >= _SMALL)).any(axis=0).all()


class Sides:
    """Watches for an equality that is large on one side only, like a small volume in a wide box."""

    def __init__(self, count: int) -> None:
        self._reach = np.zeros((2, count))
        self.shallow = np.ones(count, dtype=bool)

    def in_doubt(self, h: Array) -> bool:
        """Whether such an equality is about to count as met, with the new values `h`."""
        self._reach = np.fmax(self._reach, np.fmax.reduce([h, -h], axis=1))
        self.shallow[:] = (self._reach < _SHALLOW).any(axis=0)
        return bool((np.abs(h[:, self.shallow]) <= EQUALITY_TOLERANCE).any())


def own_bands(h: Array) -> Array:
    """The band of each equality, from its values at the survey points.

    Its scale is how far it gets from zero, on the side where it gets less far: 0.00033 for
    `pi r^2 h = 0.00033`.
    """
    h = np.where(np.isfinite(h), h, h[np.isfinite(h).argmax(axis=0), np.arange(h.shape[1])])
    with np.errstate(invalid="ignore"):
        sides = without_residue(np.array([h.max(axis=0), -h.min(axis=0)]), 1e-6)
        scale, largest = np.where(sides > 0, sides, np.inf).min(axis=0), sides.max(axis=0)
        tiny = scale < np.where(largest < _SMALL, 1e-2, _SHALLOW)
        return EQUALITY_TOLERANCE * np.where(tiny & (np.ptp(h, axis=0) > 0), np.maximum(scale, 1e-290), 1.0)


def band_factors(bands: Array) -> Array:
    """What stretches each band to `EQUALITY_TOLERANCE`, the only one that solvers know."""
    factors = EQUALITY_TOLERANCE / bands
    return np.where(bands * factors > EQUALITY_TOLERANCE, np.nextafter(factors, 0), factors)


def violation_in_own_units(
    g: Array, stretched_h: Array, factors: Array, bands: Array | float = EQUALITY_TOLERANCE
) -> Array:
    missed = np.maximum(np.abs(stretched_h) - bands, 0.0) / factors
    total: Array = missed.sum(axis=1) + np.maximum(g, 0.0).sum(axis=1)
    return total
