"""Accurate slopes at one point, outside any run, or the finding that there are none."""

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.problem import Problem

_MOST_STEPS, _MOST_SHORTENINGS = 14, 10
#: One-sided slopes that differ by this share of the gradient mark a kink.
_KINK = 1e-2


def all_values(problem: Problem, points: Array) -> Array:
    """Columns f, g and h."""
    values = problem.evaluate(points)
    return np.column_stack([values.f, values.g, values.h])


def sizes(problem: Problem, x: Array) -> Array:
    """A length along each variable that is large for this point: its own size, unless that is near 0."""
    width = np.ptp(problem.bounds, axis=1)
    own = np.minimum(width, np.abs(x))
    size: Array = np.maximum(own, 0.1 * np.minimum(width, max(1.0, np.abs(x).max())))
    large, small = own == size, (own > 0) & (own < 0.01 * size)
    if small.any() and large.any():
        # It is not near 0 but in small units, if some function feels it as it does the large ones.
        free = np.flatnonzero(large | small)
        moved = neighbours(problem, x, free, 0.01 * np.array([own[free], -own[free]]))[1]
        changes = np.nan_to_num(np.fmax(*np.abs(moved - all_values(problem, x))), posinf=0.0)
        by_large = changes[large[free]].max(axis=0)
        felt = free[small[free] & ((by_large > 0) & (changes > 1e-2 * by_large)).any(axis=1)]
        size[felt] = own[felt]
    return size


def straight_sizes(problem: Problem, x: Array, here: Array, free: Indices, size: Array) -> Array:
    """`size`, shortened where a function bends within a hundredth of it, as it may round the year 2030."""
    size, slack = size.copy(), np.r_[0.0, np.abs(here[1:])]
    for _ in range(_MOST_SHORTENINGS):
        steps = np.multiply.outer([[1e-2, -1e-2], [1e-4, -1e-4]], size[free])
        far, near = neighbours(problem, x, free, steps)[1] - here
        rise = np.nansum(np.fmax(*np.abs(100 * near)), axis=0) + slack + 1e-12 * np.abs(here)
        bent = (np.abs(far - 100 * near) > rise).any(axis=(0, 2)) & (size > 1e-6 * np.abs(x))[free]
        if not bent.any():
            break
        size[free[bent]] /= 30
    return size


def neighbours(problem: Problem, x: Array, free: Indices, steps: Array) -> tuple[Array, Array]:
    """The steps as rounded, (..., free), and the values after them, (..., free, functions); NaN outside."""
    points = np.broadcast_to(x, (*steps.shape, len(x))).copy()
    points[..., np.arange(len(free)), free] = moved = x[free] + steps
    inside = (moved >= problem.limits[free, 0]) & (moved <= problem.limits[free, 1])
    found = all_values(problem, np.vstack([x, points[inside]]))[1:]
    values = np.full((*steps.shape, found.shape[1]), np.nan)
    values[inside] = found
    return moved - x[free], values


def slopes_at(problem: Problem, x: Array, here: Array, free: Indices, size: Array) -> Array:
    """(functions, dim), measured along the variables `free`. A function without a slope has a row of NaN."""
    slopes = np.full((len(here), len(x)), np.nan) if problem.slopes is None else problem.slopes(x[None])[0]
    unknown = np.isnan(slopes[:, free]).any(axis=1)
    if free.size and (unknown.any() or not (problem.smooth and problem.typed)):
        measured, kinked = _measure(problem, x, here, free, size)
        if not problem.typed:
            # A slip in the user's `jac` must not pass into the multipliers.
            gap = np.linalg.norm((slopes[:, free] - measured) * size, axis=1)
            unknown |= gap > 1e-3 * np.linalg.norm(measured * size, axis=1)
        slopes[np.ix_(unknown, free)] = measured[unknown]
        slopes[kinked & (unknown | (not problem.smooth))] = np.nan
    slopes[:, np.setdiff1d(np.arange(len(x)), free)] = 0.0
    slopes[~np.isfinite(slopes).all(axis=1) | ~np.isfinite(here)] = np.nan
    return slopes


def _measure(problem: Problem, x: Array, here: Array, free: Indices, size: Array) -> tuple[Array, Array]:
    """No one step suits all units, so each side tries a ladder of them and keeps the steadiest slope."""
    longest = 1e-2 * np.ptp(problem.bounds, axis=1)[free]
    shortest = np.maximum(1e-7 * size, 1e-13 * np.abs(x[free]))
    count = int(np.clip(np.log10(longest / shortest).max() + 1, 5, _MOST_STEPS))
    ladder = np.geomspace(np.maximum(longest, 10 * shortest), shortest, count)
    steps, values = neighbours(problem, x, free, np.array([ladder, -ladder]))
    steps = steps[..., None]
    chords = (values - here) / steps
    # Richardson's extrapolation to a step of 0.
    slopes = (chords[:, 1:] * steps[:, :-1] - chords[:, :-1] * steps[:, 1:]) / (steps[:, :-1] - steps[:, 1:])

    single = ((values.astype(np.float32) == values) | np.isnan(values)).all(axis=(0, 1, 2))
    terms = np.abs(here) + np.abs(x[free]) @ np.nan_to_num(np.fmax(*np.abs(chords[:, count // 2])))
    noise = np.where(single, 1e-7, 2e-16) * terms
    rounding = noise / np.abs(steps[:, 1:-1])
    errors = np.nan_to_num(np.abs(np.diff(slopes, axis=1)) + rounding, nan=np.inf, posinf=np.inf)
    steadiest = errors.argmin(axis=1)[:, None]
    ahead, behind = np.take_along_axis(slopes, steadiest, axis=1)[:, 0]
    error_ahead, error_behind = errors.min(axis=1)

    slope = np.where(error_ahead <= error_behind, ahead, behind)
    # Where the gradient vanishes, its change over a short way sets the scale.
    short = np.abs(np.log(ladder / (1e-4 * size))).argmin(axis=0)
    nearby = np.nan_to_num(np.fmax(*np.abs(chords[:, short, np.arange(len(free))])))
    length = np.linalg.norm(size[:, None] * np.fmax(np.abs(slope), nearby), axis=0)
    gap = np.nan_to_num(np.abs(ahead - behind) - 10 * (error_ahead + error_behind), neginf=0.0)
    unsteady = np.minimum(error_ahead, error_behind)
    # Across a jump, a shorter step changes the value no less.
    rises = np.abs(values[:, -3:] - here)
    jumps = rises[:, -1] > np.maximum(0.5 * rises.max(axis=1), 1e-4 * length + 1e3 * noise)
    kinks = size[:, None] * np.maximum(gap, unsteady) > _KINK * length
    varies = (np.abs(chords) > 0).any(axis=(0, 1, 2))
    return slope.T, (kinks | jumps.any(axis=0)).any(axis=0) & (varies | np.isnan(slope).any(axis=0))
