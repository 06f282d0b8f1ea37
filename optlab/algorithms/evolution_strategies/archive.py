"""The archive of PAES and I-PAES: score vectors, dominance, the grid, and who survives."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.population import EQUALITY_TOLERANCE, Population

# Stands in for infinity, whose differences would be undefined.
_HUGE = 1e300


@dataclass(frozen=True, eq=False)
class Individuals:
    """Points with their step sizes and score vectors (objectives first, then constraints)."""

    members: Population
    sigma: Array
    scores: Array
    bisections: int

    @cached_property
    def grid(self) -> "Grid":
        return Grid(self.scores, self.bisections)

    def __len__(self) -> int:
        return len(self.sigma)

    def __getitem__(self, rows: Indices) -> "Individuals":
        sigma, scores = self.sigma.take(rows, axis=0), self.scores.take(rows, axis=0)
        return Individuals(self.members[rows], sigma, scores, self.bisections)

    def __add__(self, other: "Individuals") -> "Individuals":
        return Individuals(
            Population.join(self.members, other.members),
            np.concatenate([self.sigma, other.sigma]),
            np.concatenate([self.scores, other.scores]),
            self.bisections,
        )


def score_vectors(members: Population, signed: bool) -> Array:
    """Each constraint becomes one more objective: its signed value, or only its violation."""
    objectives = members.f[:, None] if members.objectives is None else members.objectives
    constraints = np.concatenate([members.g, np.abs(members.h) - EQUALITY_TOLERANCE], axis=1)
    scores = np.concatenate([objectives, np.maximum(constraints, -_HUGE if signed else 0.0)], axis=1)
    scores[np.isinf(members.violation)] = _HUGE
    return scores


def undominated(scores: Array, settled: int) -> Mask:
    """The rows that no other dominates or repeats first. The first `settled` are so among themselves."""
    count = len(scores)
    no_worse, no_better = np.ones((2, count - settled, count), dtype=bool)
    for column in scores.T[(scores != scores[0]).any(axis=0)]:
        newcomers = column[settled:, None]
        no_worse &= newcomers <= column
        no_better &= newcomers >= column
    beaten: Mask = np.any(no_worse & ~no_better, axis=0)
    comes_later = np.tri(count - settled, count, settled - 1, dtype=bool)
    beaten[settled:] |= (no_better & (~no_worse | comes_later)).any(axis=1)
    return ~beaten


class Grid:
    """Splits the range of each score into 2^`bisections` equal bins. Only occupied cells exist."""

    def __init__(self, scores: Array, bisections: int) -> None:
        self.divisions = 2**bisections
        self.low = scores.min(axis=0)
        self.span = scores.max(axis=0) - self.low
        place = (scores - self.low) / np.where(self.span > 0, self.span, 1.0)
        #: Each point's bin in each score. A byte each, so that a row compares as one string.
        self.bins = np.minimum(place * self.divisions, self.divisions - 1).astype(np.uint8, order="C")
        rows = self.bins.view(f"S{scores.shape[1]}").ravel().tolist()
        firsts: dict[bytes, int] = {}
        #: Each point's cell, named by the first point in it.
        self.cells = np.array([firsts.setdefault(row, i) for i, row in enumerate(rows)])
        self.counts = np.bincount(self.cells)

    @property
    def crowding(self) -> Indices:
        """For each point, how many points its cell holds."""
        return self.counts[self.cells]

    def loneliest_first(self, rng: np.random.Generator) -> Indices:
        return (self.crowding + rng.random(len(self.cells))).argsort()

    def turns(self, rng: np.random.Generator) -> Indices:
        """Numbers the points of each cell 0, 1, 2, ... in random order."""
        places = (self.cells + rng.random(len(self.cells))).argsort().argsort()
        return places - (self.counts.cumsum() - self.counts)[self.cells]


def share_of(share: float, count: int) -> int:
    """Rounded up, but not because 0.07 * 100 is a hair above 7."""
    return max(1, math.ceil(round(share * count, 9)))


def thin(pool: Individuals, capacity: int, safe: int, rng: np.random.Generator) -> Indices:
    """`capacity` rows: the `safe` best feasible ones, then one from each cell, then a second, and so on."""
    turns = pool.grid.turns(rng) + rng.random(len(pool))
    feasible = np.flatnonzero(pool.members.feasible)
    turns[feasible[pool.members.f[feasible].argsort()[:safe]]] = -1
    return turns.argsort()[:capacity]


def select(members: Population, count: int) -> Indices:
    """The rows that survive a cut. Constraint by constraint, in turn, the worst violator goes; then, with one
    objective, the highest f."""
    violations = members.violations
    queues = [
        order[column[order] > 0].tolist()
        for column, order in zip(violations.T, violations.T.argsort(axis=1), strict=True)
    ]
    left = set(range(len(members)))
    while queues and len(left) > count:
        for queue in queues:
            while queue and queue[-1] not in left:
                queue.pop()
            if queue and len(left) > count:
                left.remove(queue.pop())
        queues = [queue for queue in queues if queue]
    rows = np.array(sorted(left))
    return rows[members.f[rows].argsort()[:count]] if members.objectives is None else rows
