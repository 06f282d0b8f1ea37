"""The Karush-Kuhn-Tucker balance at a point: -grad f = the sum of multiplier * gradient."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.problem import Evaluation, Problem
from optlab.core.sensitivity.slopes import neighbours, sizes, slopes_at, straight_sizes

#: How near a constraint may be to count as active, as shares of the point's size. The wider ones serve
#: answers that stopped a little short, and are used only if they balance far better.
_NEARNESS = (1e-9, 1e-7, 1e-5, 1e-3)
_ACTIVE = 1e-7
_BALANCED = 1e-2

Kind = Literal["inequality", "equality", "bound"]


@dataclass(frozen=True, eq=False)
class ConstraintState:
    """One constraint at a point."""

    name: str
    kind: Kind
    #: g or h: at most 0 where an inequality is met, and 0 where an equality is.
    value: float
    active: bool
    #: What the objective gains per unit by which an inequality is loosened, or by which the right side of
    #: an equality is raised. None where slopes do not exist or do not balance.
    multiplier: float | None
    gradient: Array | None = field(repr=False)


@dataclass(frozen=True, eq=False)
class Balance:
    #: Of the minimised f; None if it has no slope here.
    gradient: Array | None
    #: One for each column of g and then h.
    constraints: tuple[ConstraintState, ...]
    #: The bounds on which the point lies.
    bounds: tuple[ConstraintState, ...]
    #: The share of the gradient of f that nothing balances.
    residual: float


def balance_at(problem: Problem, point: ArrayLike) -> Balance:
    """Whole-number and fixed variables are held where they are."""
    x = np.array(point, dtype=float)
    values = problem.evaluate(x)
    here = np.concatenate([values.f, values.g[0], values.h[0]])
    free = np.setdiff1d(np.flatnonzero(np.ptp(problem.bounds, axis=1)), problem.integers)
    with np.errstate(all="ignore"):
        usual = sizes(problem, x)
        straight = straight_sizes(problem, x, here, free, usual)
    close = _balance(problem, x, values, here, free, straight)
    if (straight == usual).all() or all(state.multiplier is not None for state in close.constraints):
        return close
    # Where the gradient of f vanishes, no length is short enough for f to be straight.
    wide = _balance(problem, x, values, here, free, usual)
    return close if any(state.multiplier for state in (*wide.constraints, *wide.bounds)) else wide


def _balance(
    problem: Problem, x: Array, values: Evaluation, here: Array, free: Indices, size: Array
) -> Balance:
    count = len(here) - 1
    wall_names, wall_values, wall_slopes = _walls(problem, x, free)
    kinds: list[Kind] = [
        "inequality" if k < values.g.size else "equality" if k < count else "bound"
        for k in range(count + len(wall_names))
    ]
    equal = np.array([kind == "equality" for kind in kinds], dtype=bool)
    levels = np.concatenate([here[1:], wall_values])

    with np.errstate(all="ignore"):
        slopes = np.vstack([slopes_at(problem, x, here, free, size[free]), wall_slopes])
        around = neighbours(problem, x, free, np.array([size[free], -size[free]]) * 1e-4)[1]
        # How much each function changes over the point's size, which a kink does not hide.
        change = 1e4 * np.nansum(np.fmax(*np.abs(around[..., 1:] - here[1:])), axis=0)
        distance = -levels / np.concatenate([change, np.abs(wall_slopes) @ size])
        distance[equal | (levels >= 0)] = 0.0
        bend = 1e4 * np.linalg.norm(np.nan_to_num(around[..., 0].sum(axis=0) - 2 * here[0]))
        multipliers, residual = _best_fit(slopes * size, distance, equal, count, bend)

    if not values.feasible[0] or values.objectives.size > 1:
        multipliers[:] = np.nan
    if problem.integers.size:
        # A step in the right side of a constraint on whole numbers gains nothing or a jump.
        multipliers[~slopes[1:].any(axis=1)] = np.nan
    names = [*problem.constraint_names(values.g.size, values.h.size)[0], *wall_names]
    states = [
        ConstraintState(
            name,
            kind,
            float(level),
            bool(far <= _ACTIVE or multiplier > 0),
            None if np.isnan(multiplier) else float(multiplier),
            _known(slope),
        )
        for name, kind, level, far, multiplier, slope in zip(
            names, kinds, levels, distance, multipliers, slopes[1:], strict=True
        )
    ]
    walls = tuple(state for state in states[count:] if state.active)
    return Balance(_known(slopes[0]) if free.size else None, tuple(states[:count]), walls, residual)


def _known(slope: Array) -> Array | None:
    return None if np.isnan(slope).any() else slope


def _walls(problem: Problem, x: Array, free: Indices) -> tuple[list[str], Array, Array]:
    """The finite bounds, as inequalities."""
    rows, upper = np.nonzero(np.isfinite(problem.limits[free]))
    variables, signs = free[rows], 2.0 * upper - 1
    ends = problem.limits[variables, upper]
    names = [
        f"{problem.variables[i]} {'<=' if high else '>='} {end:g}"
        for i, high, end in zip(variables, upper, ends, strict=True)
    ]
    return names, signs * (x[variables] - ends), signs[:, None] * np.eye(len(x))[variables] + 0.0


def _best_fit(
    slopes: Array, distance: Array, equal: Mask, first_wall: int, bend: float
) -> tuple[Array, float]:
    """The multipliers, NaN if none balance, and the share that is left. `bend` excuses a vanishing slope."""
    length = float(np.linalg.norm(slopes[0]))
    fits = [_fit(slopes, distance <= nearness, equal, first_wall) for nearness in _NEARNESS]
    good_enough = max(10 * min(left for _, left in fits), 1e-9 * length, 1e-3 * bend)
    multipliers, left = next((fit for fit in fits if fit[1] <= good_enough), fits[0])
    if not left <= _BALANCED * length + bend:
        multipliers[:] = np.nan
    return multipliers, left / length if length else 0.0


def _fit(slopes: Array, near: Mask, equal: Mask, first_wall: int) -> tuple[Array, float]:
    """Least squares with no negative multiplier for an inequality."""
    from scipy.optimize import nnls

    multipliers = np.zeros(len(near))
    if np.isnan(slopes[0]).any() or np.isnan(slopes[1:][near]).any():
        return multipliers, np.inf
    lengths = np.linalg.norm(slopes[1:], axis=1)
    units = slopes[1:] / np.where(lengths > 0, lengths, 1.0)[:, None]
    # A bound that repeats a constraint leaves the multiplier to it.
    repeats = (units[first_wall:] @ units[:first_wall][near[:first_wall]].T > 1 - 1e-14).any(axis=1)
    used = np.flatnonzero(near & (lengths > 0) & ~np.concatenate([np.zeros(first_wall, bool), repeats]))
    length = float(np.linalg.norm(slopes[0]))
    if not used.size or not length:
        return multipliers, length
    both_ways = used[equal[used]]
    weights, left = nnls(
        np.vstack([units[used], -units[both_ways]]).T, -slopes[0] / length, maxiter=100 * len(near)
    )
    weights[weights < 1e-14] = 0.0
    multipliers[used] = weights[: len(used)]
    multipliers[both_ways] -= weights[len(used) :]
    multipliers[used] *= length / lengths[used]
    return multipliers, float(left) * length
