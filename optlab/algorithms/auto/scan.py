"""A global search along one variable, which is all it takes where the variables hardly interact."""

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far
from optlab.algorithms.auto.region import Region, log_uniform
from optlab.core.arrays import Array
from optlab.core.marks import Layer

SCANNED = Layer("scan", "green", size=0.65)
_POINTS, _DIPS, _REFINEMENTS = 20, 3, 4
_SHORTEST = 0.05


def scan(region: Region, k: int) -> None:
    """Try a row of values of variable `k` through the best point, and follow up the lowest dips."""
    search = region.box
    best, reach = best_so_far(search), log_uniform(search, _SHORTEST, 1.0)
    x, reach = best.x[0], reach * region.span(best.x[0])[k]
    low, high = max(x[k] - reach, region.lower[k]), min(x[k] + reach, region.upper[k])
    places, values = x[[k]], best.f
    new = low + (high - low) * (np.arange(_POINTS) + search.rng.random()) / _POINTS
    if region.wide[k] and search.rng.random() < 0.5:
        new = region.any_size(_POINTS, k).clip(region.lower[k], region.upper[k])
    if whole := k in search.evaluate.integers:
        new = np.rint(np.append(new, x[k] + [-1, 1])).clip(region.lower[k], region.upper[k])
    for _ in range(1 if whole else 1 + _REFINEMENTS):
        new = np.setdiff1d(new, places)
        if not new.size:
            break
        points = np.tile(x, (len(new), 1))
        points[:, k] = new
        places, values = np.append(places, new), np.append(values, search.evaluate(points).f)
        order = places.argsort()
        places, values = places[order], values[order]
        new = _floors(places, values, x[k])
        if search.sketch:
            search.sketch.points(SCANNED, points)
    if search.sketch:
        search.sketch.say(f"Global phase: variable {k + 1} of the best point is scanned.")


def _floors(places: Array, values: Array, known: float) -> Array:
    """The lowest points of parabolas through the most promising dips, other than that at `known`."""
    slopes = np.diff(values) / np.diff(places)
    bends = np.diff(slopes) / (places[2:] - places[:-2])
    floors = (places[:-2] + places[1:-1] - slopes[:-1] / bends) / 2
    depths = values[1:-1] - bends * (floors - places[1:-1]) ** 2
    dips = (slopes[:-1] < 0) & (slopes[1:] > 0) & np.isfinite(floors) & (places[1:-1] != known)
    return np.asarray(floors[dips][depths[dips].argsort()[:_DIPS]])
