"""Finding a boundary from one point by following the constraint's gradient."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.evaluator import Evaluator
from optlab.core.gradients import PROBE, forward_differences, gradient_cost
from optlab.core.population import Population
from optlab.operators.boundary_search.target import Target
from optlab.operators.repair import Outcome, Repairs, feasibility_vectors, landing


class GradientStep(NamedTuple):
    """One gradient step, with a row for each point that took it."""

    number: int
    rows: Indices
    starts: Array
    #: The feasibility vectors; the box or an integer variable may keep `points` from their tips.
    vectors: Array
    points: Population
    values: Array
    #: What each of these points has cost so far.
    cost: int
    arrived: Mask


def project_points(
    evaluate: Evaluator,
    starts: Population,
    target: Target,
    *,
    tolerance: float = 1e-4,
    most: int = 10,
    probe: float = PROBE,
    while_improving: bool = False,
    watch: Callable[[GradientStep], None] | None = None,
) -> Repairs:
    """Step along feasibility vectors until the target is met or its value is within `tolerance` of zero.

    Each point ends at the least violating place that it visited. `watch` is given each step.
    """
    repairs, here = Repairs.starting_at(starts), starts.copy()
    least = target.violations(target.values(starts))
    rows, price = np.arange(len(starts)), gradient_cost(evaluate)
    rows = rows[_check_arrival(repairs, rows, target.values(starts), target, tolerance)]
    for number in range(1, most + 1):
        if not rows.size:
            break
        before = here[rows]
        vectors, used = _vectors(before, forward_differences(evaluate, before, probe).constraints, target)
        repairs.gradients += used
        repairs.costs[rows] += price
        x = landing(evaluate, before.x + vectors)
        repairs.stop(rows, (vectors == 0).all(axis=1), Outcome.NO_GRADIENT)
        going = repairs.stop(rows, (x == before.x).all(axis=1), Outcome.STUCK)
        if not going.any():
            break

        rows, points = rows[going], evaluate(x[going])
        repairs.count_step(rows)
        here.put(rows, points)
        values = target.values(points)
        better = target.violations(values) < least[rows]
        least[rows[better]] = target.violations(values[better])
        repairs.points.put(rows[better], points[better])
        arrived = ~_check_arrival(repairs, rows, values, target, tolerance)
        if watch:
            cost = number * (price + 1)
            watch(GradientStep(number, rows, before.x[going], vectors[going], points, values, cost, arrived))
        rows = rows[repairs.stop(rows, ~better & while_improving, Outcome.NO_BETTER)]
    return repairs


def _check_arrival(repairs: Repairs, rows: Indices, values: Array, target: Target, tolerance: float) -> Mask:
    repairs.stop(rows, target.violations(values) == 0, Outcome.ARRIVED)
    return repairs.stop(rows, np.abs(values) <= tolerance, Outcome.NEAR)


def _vectors(points: Population, gradients: Array, target: Target) -> tuple[Array, int]:
    """The move for each point, and how many constraint gradients went into them all."""
    if target.constraint is not None:
        return feasibility_vectors(target.values(points), gradients[:, target.constraint]), len(points)
    # For the whole region: the shortest move that would meet every violated constraint if all were linear.
    violated = (points.violations > 0) & np.isfinite(points.constraints)
    values = np.where(violated, points.constraints, 0.0)
    moves = -np.linalg.pinv(gradients * violated[..., None], rcond=1e-8) @ values[..., None]
    return np.nan_to_num(moves[..., 0], posinf=0.0, neginf=0.0), int(violated.sum())
