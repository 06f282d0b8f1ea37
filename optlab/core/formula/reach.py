"""How far the constraints reach where a bound is open, so that a picture and a stated box take them in."""

from collections.abc import Callable, Sequence

import numpy as np

from optlab.core.arrays import Array

_MARGIN = 0.2
_DISTANCES = 10.0 ** np.arange(0, 9, 0.125)
_ALL_DISTANCES = 10.0 ** np.arange(-12, 9, 0.125)
#: A box of this half-width is made up anyway.
_USUAL = 10.0


def implied_ends(limits: Array, rows: Sequence[Array]) -> Array:
    """`limits`, with the open ends closed that follow from `row[:-1] @ x + row[-1] <= 0` for each row."""
    ends = limits.copy()
    for _ in range(3):
        for row in rows:
            used = np.flatnonzero(a := row[:-1])
            least = np.where(a[used] > 0, ends[used, 0], ends[used, 1]) * a[used]
            endless = np.isinf(least)
            for k in np.flatnonzero(endless.sum() - endless == 0):
                i, side = used[k], int(a[used[k]] > 0)
                end = -(row[-1] + np.delete(least, k).sum()) / a[i]
                if np.isinf(limits[i, side]):
                    ends[i, side] = min(ends[i, 1], end) if side else max(ends[i, 0], end)
    return ends


def reach_of(limits: Array, rows: Sequence[Array], constraints: Callable[[Array], Array]) -> Array:
    """A number for each open end that the constraints suggest one for, else NaN.

    An end that linear constraints imply lies just beyond them. Any other takes in the places where a
    constraint first changes its sign, along the variable's axis or else along the diagonal.
    """
    ends = implied_ends(limits, rows)
    ends = ends if (ends[:, 0] <= ends[:, 1]).all() else limits
    anchor = np.clip(0.0, ends[:, 0], ends[:, 1])
    reach = ends.copy()
    for side, sign in enumerate((-1.0, 1.0)):
        opened = np.isinf(ends[:, side])
        diagonal = _crossing(anchor, sign * opened, constraints) if opened.any() else 0.0
        for i in np.flatnonzero(opened):
            distance = _crossing(anchor, sign * (np.arange(len(ends)) == i), constraints) or 2 * diagonal
            reach[i, side] = anchor[i] + sign * distance if distance > _USUAL else np.nan
    width = np.nan_to_num(np.ptp(np.where(np.isnan(reach), anchor[:, None], reach), axis=1))
    reach += np.outer(np.where(width > 0, width, np.nan), [-_MARGIN, _MARGIN])
    return np.where(np.isinf(limits), reach, np.nan)


def small_reach(limits: Array, equalities: Callable[[Array], Array]) -> Array:
    """An upper end for each positive variable that equalities keep far below 1, as in metres; else NaN."""
    anchor = np.clip(0.0, limits[:, 0], limits[:, 1])
    positive = (limits[:, 0] == 0) & np.isinf(limits[:, 1])
    values = equalities(anchor + np.outer(_ALL_DISTANCES, positive))
    changed, crossings = values * values[0] < 0, np.zeros(len(limits))
    for k in np.flatnonzero(changed.any(axis=0)):
        distance = _ALL_DISTANCES[changed[:, k].argmax()]
        moved = equalities(anchor + distance * (positive + np.eye(len(limits) + 1, len(limits), -1)))[:, k]
        crossings = np.maximum(crossings, distance * (positive & (moved[1:] != moved[0])))
    return np.where((crossings > 0) & (crossings < 0.1), _USUAL * crossings, np.nan)


def _crossing(anchor: Array, direction: Array, constraints: Callable[[Array], Array]) -> float:
    values = constraints(anchor + np.outer(_DISTANCES, direction))
    changed = values * values[0] < 0
    return float(_DISTANCES[changed.argmax(axis=0)[changed.any(axis=0)]].max(initial=0.0))
