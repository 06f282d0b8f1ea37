"""Why an optimum is where it is: the gradients that balance there, for assets/player/boundary/balance.js."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.problem import Problem
from optlab.core.sensitivity.multipliers import Balance, balance_at
from optlab.core.sensitivity.slopes import all_values, sizes
from optlab.player.oblique import box_widths
from optlab.player.plane import FULL_SIDE, Plane

_MOST_VARIABLES, _MOST_CONSTRAINTS = 30, 60
_MOST_POLISHES, _MOST_ITERATIONS = 3, 40
#: Multipliers are shown to four digits.
_MOST_RESIDUAL = 1e-4
#: As shares of the box: a run this near a known optimum has found it; and the step of a difference.
_NEAR, _STEP = 1e-3, 1e-7
#: Over this share of the point's size a constraint must be nearly straight.
_BEND_STEP = 1e-4
#: Pushes this many times the pull come from boundaries that are all but parallel.
_MOST_LEVERAGE = 1e4


def pack_balance(plane: Plane) -> dict[str, Any] | None:
    """At the optimum to which the plane's anchor leads. None where slopes do not exist or cost too much."""
    problem = plane.problem
    count = problem.n_ineq + problem.n_eq
    small = 1 < problem.dim <= _MOST_VARIABLES and 0 < count <= _MOST_CONSTRAINTS
    if not small or problem.n_objectives > 1 or problem.info.costly or plane.side < FULL_SIDE / 2:
        return None
    for x in _candidates(problem, plane.anchor):
        balance = balance_at(problem, x)
        multipliers = [each.multiplier for each in (*balance.constraints, *balance.bounds)]
        exact = balance.residual <= _MOST_RESIDUAL or not any(multipliers)
        if balance.gradient is None or None in multipliers or not exact:
            continue
        if _regular(problem, x, balance, balance.gradient):
            return _describe(plane, x, balance, balance.gradient)
    return None


def _candidates(problem: Problem, best: Array) -> Iterator[Array]:
    optima = np.array(problem.info.optima, dtype=float).reshape(-1, problem.dim)
    gaps = np.abs((optima - best) / box_widths(problem.bounds)).max(axis=1)
    yield from optima[gaps <= _NEAR][:1]
    for _ in range(_MOST_POLISHES):
        best = _polished(problem, best)
        yield best
    yield from optima[np.argsort(gaps)[:1]]


def _regular(problem: Problem, x: Array, balance: Balance, gradient: Array) -> bool:
    """False where constraints only touch zero, as a square does, or each other: they have no multipliers."""
    size = sizes(problem, x)
    for column, state in enumerate(balance.constraints, 1):
        if state.multiplier and state.gradient is not None:
            length = np.linalg.norm(size * state.gradient)
            if abs(state.multiplier) * length > _MOST_LEVERAGE * np.linalg.norm(size * gradient):
                return False
            step = _BEND_STEP * size**2 * state.gradient / length
            points = (x + np.outer([-1, 0, 1], step)).clip(*problem.limits.T)
            values = all_values(problem, points)[:, column]
            if (np.abs(values - values[1] - (points - x) @ state.gradient) > state.gradient @ step).any():
                return False
    return True


def _describe(plane: Plane, x: Array, balance: Balance, gradient: Array) -> dict[str, Any]:
    problem = plane.problem
    symbols = [*(f"g{k + 1}" for k in range(problem.n_ineq)), *(f"h{k + 1}" for k in range(problem.n_eq))]
    f, known = float(problem.evaluate(x).f[0]), problem.best_f
    return {
        "at": x[plane.axes].tolist(),
        "f": f,
        "known": known is not None and f <= known + 1e-3 * max(1, abs(known)),
        "throughout": bool(problem.info.constants),
        "pull": (-gradient[plane.axes]).tolist(),
        "pushes": [
            {
                "name": symbol or state.name.replace("<=", "≤").replace(">=", "≥"),
                "bound": not symbol,
                "multiplier": state.multiplier,
                "vector": (-state.multiplier * state.gradient[plane.axes]).tolist(),
            }
            for symbol, state in zip(
                symbols + [""] * len(balance.bounds), (*balance.constraints, *balance.bounds), strict=True
            )
            if state.multiplier and state.gradient is not None
        ],
    }


def _polished(problem: Problem, start: Array) -> Array:
    """A run stops short of where gradients balance, so for the picture SLSQP goes the rest of the way."""
    from scipy.optimize import minimize

    free = np.setdiff1d(np.flatnonzero(np.ptp(problem.bounds, axis=1)), problem.integers)
    if not free.size:
        return start
    (low, high), widths = problem.limits[free].T, box_widths(problem.bounds)[free]
    seen: dict[bytes, tuple[Array, Array]] = {}

    def whole(shares: Array) -> Array:
        x = np.tile(start, (len(shares), 1))
        x[:, free] = (start[free] + shares * widths).clip(low, high)
        return x

    def measured(shares: Array) -> tuple[Array, Array]:
        """f, g and h, and a row of slopes for each."""
        if shares.tobytes() not in seen:
            steps = _STEP * np.eye(len(free))
            x = whole(shares + np.vstack([0 * shares, steps, -steps]))
            values, (ahead, behind) = all_values(problem, x), np.split(np.arange(1, len(x)), 2)
            lengths = (x[ahead, free] - x[behind, free]) / widths
            seen[shares.tobytes()] = values[0], (values[ahead] - values[behind]).T / lengths
        return seen[shares.tobytes()]

    # Every function gets a slope of 1, so that units do not matter.
    scales = np.linalg.norm(measured(np.zeros(len(free)))[1], axis=1)
    if not np.isfinite(scales).all():
        return start
    scales[scales == 0] = 1

    def part(rows: Any, sign: int, margin: float = 0) -> dict[str, Any]:
        return {
            "fun": lambda shares: sign * (measured(shares)[0] / scales)[rows] - margin,
            "jac": lambda shares: sign * (measured(shares)[1] / scales[:, None])[rows],
        }

    split = 1 + problem.n_ineq
    constraints = [part(slice(1, split), -1, 1e-11) | {"type": "ineq"}] * bool(problem.n_ineq)
    constraints += [part(slice(split, None), 1) | {"type": "eq"}] * bool(problem.n_eq)
    found = minimize(
        **part(0, 1),
        x0=np.zeros(len(free)),
        method="SLSQP",
        bounds=(problem.limits[free] - start[free, None]) / widths[:, None],
        constraints=constraints,
        options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-13},
    )
    return whole(found.x[None])[0] if np.isfinite(found.x).all() else start
