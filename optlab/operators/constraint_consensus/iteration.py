"""The loop that every consensus variant shares: ask the violated constraints, combine their votes, move."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.evaluator import Evaluator
from optlab.core.gradients import PROBE, forward_differences, gradient_cost
from optlab.core.population import Population
from optlab.operators.constraint_consensus.rules import Variant, only_largest
from optlab.operators.repair import Outcome, Repairs, feasibility_vectors, landing


class ConsensusStep(NamedTuple):
    """One step, with a row for each point that was still on its way."""

    number: int
    rows: Indices
    starts: Population
    #: (n, constraints, dim): the feasibility vectors, zero for a constraint that gives none. Their
    #: non-zero components are the votes, and `weights` is how much each counted.
    vectors: Array
    weights: Array
    #: (n, dim): the consensus vectors.
    moves: Array
    #: Where the points are afterwards; one that did not move is at its start.
    points: Population
    moved: Mask
    #: In a step that only rescales the last move, the factors; it has no vectors.
    stretches: Array | None


def seek_consensus(
    evaluate: Evaluator,
    starts: Population,
    variant: Variant,
    *,
    most: int = 5,
    alpha: float = 1e-6,
    beta: float = 1e-4,
    probe: float = PROBE,
    watch: Callable[[ConsensusStep], None] | None = None,
) -> Repairs:
    """Move all points together towards feasibility, for at most `most` steps.

    Feasibility vectors no longer than `alpha` are dropped, and a move shorter than `beta` ends a repair.
    `watch` is given each step: pass a list's `append` to keep them.
    """
    repairs, last = Repairs.starting_at(starts), starts.copy()
    rows = np.arange(len(starts))
    rows = rows[repairs.stop(rows, starts.violations.sum(axis=1) == 0, Outcome.ARRIVED)]
    equalities = np.arange(starts.constraints.shape[1]) >= starts.g.shape[1]
    for number in range(1, most + 1):
        if not rows.size:
            break
        here, stretches = repairs.points[rows], None
        if variant.stretches and number % 2 == 0:
            stretches = _secant(here, last[rows])
            vectors = weights = np.zeros((len(rows), len(equalities), here.x.shape[1]))
            moves = stretches[:, None] * (here.x - last.x[rows])
        else:
            vectors = _counted_vectors(evaluate, repairs, rows, variant, alpha, probe)
            weights = variant.weigh(vectors, equalities)
            moves = (weights * vectors).sum(axis=1)

        last.put(rows, here)
        # A short stretch means that little is left to do, not that the votes cancel.
        voted = stretches is None and not variant.worst_only
        moved = _move(evaluate, repairs, rows, moves, beta if voted else 0.0)
        points = repairs.points[rows]
        if watch:
            watch(ConsensusStep(number, rows, here, vectors, weights, moves, points, moved, stretches))
        rows = rows[repairs.stop(rows, points.violations.sum(axis=1) == 0, Outcome.ARRIVED)]
    return repairs


def _counted_vectors(
    evaluate: Evaluator, repairs: Repairs, rows: Indices, variant: Variant, alpha: float, probe: float
) -> Array:
    """The feasibility vectors that have a say. A point left with none ends its repair."""
    here = repairs.points[rows]
    gradients = forward_differences(evaluate, here, probe).constraints
    repairs.costs[rows] += gradient_cost(evaluate)
    vectors = feasibility_vectors(here.constraints, gradients)
    lengths, asked = np.linalg.norm(vectors, axis=2), here.violations > 0
    flat = asked & (lengths == 0)
    if variant.worst_only:
        asked = only_largest(here.violations, asked & ~flat)
    repairs.gradients += int(asked.sum())
    heard = asked & (lengths > alpha)
    silent = ~heard.any(axis=1)
    repairs.stop(rows, silent & flat.any(axis=1), Outcome.NO_GRADIENT)
    repairs.stop(rows, silent, Outcome.NEAR)
    return np.where(heard[..., None], vectors, 0.0)


def _secant(here: Population, last: Population) -> Array:
    """How many more of the last move the violated constraints need on average, if they change evenly."""
    with np.errstate(all="ignore"):
        factors = here.constraints / (last.constraints - here.constraints)
    usable = (here.violations > 0) & np.isfinite(factors)
    return np.where(usable, factors, 0.0).sum(axis=1) / np.maximum(usable.sum(axis=1), 1)


def _move(evaluate: Evaluator, repairs: Repairs, rows: Indices, moves: Array, shortest: float) -> Mask:
    """Make the moves that lead anywhere, and say which those were."""
    x = repairs.points.x[rows]
    ends = landing(evaluate, x + moves)
    repairs.stop(rows, np.linalg.norm(moves, axis=1) < shortest, Outcome.TOO_SHORT)
    moved = repairs.stop(rows, (ends == x).all(axis=1), Outcome.STUCK)
    if moved.any():
        repairs.points.put(rows[moved], evaluate(ends[moved]))
        repairs.count_step(rows[moved])
    return moved
