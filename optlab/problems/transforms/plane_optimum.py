"""The best feasible point of a problem in two variables whose feasible region has known edges."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.population import total_violation
from optlab.core.problem import Problem

#: Traces a line, in fractions of a view, as its argument runs from 0 to 1.
Path = Callable[[Array], tuple[Array, Array]]
Cost = Callable[[Array], Array]
Line = Callable[[Array], Array]

_EDGE_SAMPLES = 3001
_GRID_SIDE = 81
#: Finer grids round the best point so far, as shares of the view, catch ripples too small for the first.
_CLOSE_UPS = (1 / 10, 1 / 80)
#: More equally good points than this are a plateau, which one of them stands for.
_MOST_TIES = 4

_LINE = np.array(sorted(np.linspace(-1, 1, 33), key=abs))
_STENCIL = np.array(sorted(np.ndindex(5, 5), key=lambda cell: cell != (2, 2))) / 2 - 1


def plane_optima(problem: Problem, view: Array, edges: Sequence[Path]) -> tuple[float | None, Array]:
    """The least feasible f and the points that reach it: on an edge, on a wall of the box or in a dip."""
    box, corner, size = problem.bounds, view[:, 0], view[:, 1] - view[:, 0]
    (left, right), (bottom, top) = box.tolist()

    def cost(points: Array) -> Array:
        x = points.reshape(-1, 2)
        f, g, h = problem.batch(x)
        inside = (left <= x[:, 0]) & (x[:, 0] <= right) & (bottom <= x[:, 1]) & (x[:, 1] <= top)
        return np.where(inside & (total_violation(g, h) == 0), f, np.inf).reshape(points.shape[:-1])

    def on_edge(edge: Path, t: Array) -> Array:
        return corner + size * np.stack(edge(t), axis=-1)

    def on_wall(t: Array) -> Array:
        turns = np.linspace(0, 1, 5)
        x, y = [left, right, right, left, left], [bottom, bottom, top, top, bottom]
        return np.stack([np.interp(t, turns, x, period=1), np.interp(t, turns, y, period=1)], axis=-1)

    lines: list[Line] = [on_wall, *(partial(on_edge, edge) for edge in edges)]
    found = np.concatenate([_best_along(line, cost) for line in lines])
    if not len(found):
        return None, found
    best = found[cost(found).argmin()]
    windows = [box] if np.array_equal(box, view) else [box, view]
    windows += [best[:, None] + np.outer(size, [-share, share]) / 2 for share in _CLOSE_UPS]
    found = np.concatenate([found, _best_dips(windows, cost)])
    return _ties(found, cost(found), size)


def _best_along(line: Line, cost: Cost) -> Array:
    t, step = np.linspace(0, 1, _EDGE_SAMPLES, retstep=True)
    t = t[_dips(cost(line(t)), 12)]
    for _ in range(9 if len(t) else 0):
        trials = t[:, None] + step * _LINE
        t = trials[np.arange(len(t)), cost(line(trials)).argmin(axis=1)]
        step /= 16
    return line(t)


def _best_dips(windows: Sequence[Array], cost: Cost) -> Array:
    """A pattern search from the low points of a grid over each window."""
    starts, spacings = [], []
    for window in windows:
        grid = np.stack(np.meshgrid(*np.linspace(window[:, 0], window[:, 1], _GRID_SIDE).T), axis=-1)
        starts.append(grid.reshape(-1, 2)[_dips(cost(grid), 40)])
        spacings.append(np.broadcast_to(grid[1, 1] - grid[0, 0], starts[-1].shape))
    x, steps = np.concatenate(starts), np.concatenate(spacings)
    for turn in range(28 if len(x) else 0):
        trials = x[:, None] + steps[:, None] * _STENCIL
        f = cost(trials)
        chosen = f.argmin(axis=1)
        x = trials[np.arange(len(x)), chosen]
        # A best trial on the rim means that the bottom is further on.
        steps = steps * np.where(np.abs(_STENCIL[chosen]).max(axis=1) == 1, 1, 0.4)[:, None]
        if turn == 4:
            leaders = f.min(axis=1).argsort()[:10]
            x, steps = x[leaders], steps[leaders]
    return x


def _dips(f: Array, most: int) -> Indices:
    """The flat positions of the lowest finite samples that no neighbour undercuts."""
    low = np.isfinite(f)
    for axis in range(f.ndim):
        along, flags = f.swapaxes(0, axis), low.swapaxes(0, axis)
        flags[1:] &= along[1:] <= along[:-1]
        flags[:-1] &= along[:-1] <= along[1:]
    places = np.flatnonzero(low)
    return places[f.ravel()[places].argsort(kind="stable")[:most]]


def _ties(points: Array, f: Array, size: Array) -> tuple[float, Array]:
    least = float(f.min())
    distinct: list[Array] = []
    for i in f.argsort(kind="stable"):
        is_tie = f[i] <= least + 1e-11 * abs(least)
        if is_tie and all(np.abs((points[i] - other) / size).max() > 1e-3 for other in distinct):
            distinct.append(points[i])
    return least, np.array(distinct if len(distinct) <= _MOST_TIES else distinct[:1])
