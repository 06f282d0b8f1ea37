"""Finding a boundary between two points by cutting the segment that joins them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Evaluator
from optlab.core.population import Population
from optlab.operators.boundary_search.target import Target
from optlab.operators.repair import Outcome, Repairs, landing


class Cut(NamedTuple):
    """One round, with a row for each pair still being cut. It brings each one's cost to `number`."""

    number: int
    rows: Indices
    #: The bracket that was cut, at b + ratio (a - b). The end a is inside, and b outside.
    a: Array
    b: Array
    ratios: Array
    points: Population
    values: Array
    arrived: Mask


def cut_pairs(
    evaluate: Evaluator,
    inside: Population,
    outside: Population,
    target: Target,
    *,
    ratio: float | None = 0.5,
    tolerance: float = 1e-4,
    most: int = 50,
    watch: Callable[[Cut], None] | None = None,
) -> Repairs:
    """Cut all pairs together, each until it is on the boundary or has had `most` cuts.

    A `ratio` of None adapts to the values at the two ends. A pair ends at its last cut or, if its bracket
    cannot shrink, at its inside end. `watch` is given each round: pass a list's `append` to keep them.
    """
    values = np.array([target.values(inside), target.values(outside)])
    if (values[0] > 0).any() or (values[1] <= 0).any():
        raise OptlabError(f"A cut needs one point {target.side(-1)} and another {target.side(1)}.")
    # Aiming at the middle of the accepted band keeps rounding from leaving a cut just outside.
    bracket = _Brackets(np.array([inside.x, outside.x]), values, 0.0 if target.equality else -tolerance / 2)
    repairs, rows = Repairs.starting_at(inside), np.arange(len(inside))
    # Of all the points seen, the one at which each pair ends and the one that is its inside end.
    seen, total, last, inner = [inside], len(inside), rows.copy(), rows.copy()
    for number in range(1, most + 1):
        ratios = bracket.false_position(rows) if ratio is None else np.full(len(rows), ratio)
        a, b = bracket.ends.take(rows, axis=1)
        x, stuck = _place(evaluate, a, b, ratios)
        if np.count_nonzero(stuck):
            last[rows[stuck]] = inner[rows[stuck]]
            going = repairs.stop(rows, stuck, Outcome.STUCK)
            rows, a, b, ratios, x = rows[going], a[going], b[going], ratios[going], x[going]
        if not rows.size:
            break
        points = evaluate(x)
        found = target.values(points)
        arrived = target.on_boundary(found, tolerance)
        seen.append(points)
        total += len(rows)
        last[rows] = np.arange(total - len(rows), total)
        inner[rows[found <= 0]] = last[rows[found <= 0]]
        repairs.count_step(rows)
        bracket.shrink(rows, points.x, found)
        if watch:
            watch(Cut(number, rows, a, b, ratios, points, found, arrived))
        if np.count_nonzero(arrived):
            rows = rows[repairs.stop(rows, arrived, Outcome.ARRIVED)]
    repairs.points = Population.join(*seen)[last]
    return repairs


def _place(evaluate: Evaluator, a: Array, b: Array, ratios: Array) -> tuple[Array, Mask]:
    """The cuts, and which fall on an end. A ratio that rounding sends to an end is first set to a half."""
    for _ in range(2):
        x = landing(evaluate, b + ratios[:, None] * (a - b))
        stuck = (x == a).all(axis=1) | (x == b).all(axis=1)
        if not np.count_nonzero(stuck):
            break
        ratios[stuck] = 0.5
    return x, stuck


class _Brackets:
    """The two ends of every pair, inside first, and how far their values are from the one aimed at."""

    def __init__(self, ends: Array, values: Array, aim: float) -> None:
        self.ends, self._gaps, self._aim = ends, values - aim, aim
        #: For how many cuts running each end has stayed where it is.
        self._stays = np.zeros(values.shape, dtype=np.intp)

    def shrink(self, rows: Indices, x: Array, values: Array) -> None:
        side = (values > 0).astype(np.intp)
        self.ends[side, rows], self._gaps[side, rows] = x, values - self._aim
        self._stays[:, rows] += 1
        self._stays[side, rows] = 0

    def false_position(self, rows: Indices) -> Array:
        """Regula falsi: where a straight line through the ends' values meets the aim.

        On a curved constraint one end would stay for ever. So an end that has stayed twice counts half
        (the Illinois rule), and from the third time the bracket is halved until that end moves.
        """
        stays = self._stays[:, rows]
        at_a, at_b = self._gaps[:, rows] * np.where(stays == 2, 0.5, 1.0)
        with np.errstate(all="ignore"):
            ratios = at_b / (at_b - at_a)
        return np.where((ratios > 0) & (ratios < 1) & (stays.max(axis=0) < 3), ratios, 0.5)
