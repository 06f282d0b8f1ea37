"""The boundary at which a boundary operator aims, and the ways to choose it."""

from dataclasses import dataclass

import numpy as np

from optlab.core.arrays import Array, Mask
from optlab.core.population import EQUALITY_TOLERANCE, Population
from optlab.core.search import Search

CHOICES = {
    "fewest": "The one that fewest members meet",
    "worst": "The one violated by the most in total",
    "active": "Active constraints first",
    "turns": "Each in turn",
    "active-turns": "Each active one in turn",
    "region": "All at once: the feasible region",
}
#: An inequality is active if the best member is within this share of the members' range of values of it.
_ACTIVE = 0.05


@dataclass(frozen=True)
class Target:
    """One constraint or, if `constraint` is None, the whole feasible region. Inside is a value <= 0."""

    constraint: int | None = None
    name: str = "the feasible region"
    equality: bool = False

    @classmethod
    def of(cls, points: Population, constraint: int) -> "Target":
        return cls(int(constraint), points.constraint_name(constraint), constraint >= points.g.shape[1])

    @property
    def symbol(self) -> str:
        """What its value is called."""
        return "largest constraint" if self.constraint is None else self.name

    def values(self, points: Population) -> Array:
        """Signed: an equality has two sides, like an inequality. The region's is its worst constraint's."""
        if self.constraint is None:
            each = np.hstack([points.g, np.abs(points.h) - EQUALITY_TOLERANCE])
            return np.where(np.isinf(points.violation), np.inf, each.max(axis=1))
        if self.equality:
            return points.h[:, self.constraint - points.g.shape[1]]
        return points.g[:, self.constraint]

    def violations(self, values: Array) -> Array:
        return np.maximum(np.abs(values) - EQUALITY_TOLERANCE if self.equality else values, 0.0)

    def on_boundary(self, values: Array, tolerance: float) -> Mask:
        return (values >= -tolerance) & (values <= (tolerance if self.equality else 0.0))

    def side(self, value: float) -> str:
        """Where a point with this value is, in words."""
        if self.equality:
            return f"on the {'negative' if value <= 0 else 'positive'} side of {self.name}"
        return f"{'inside' if value <= 0 else 'outside'} {self.name}"

    def reading(self, value: float) -> str:
        return f"{self.symbol} = {value:.3g}" if np.isfinite(value) else "undefined there"


def choose_target(choice: str, turn: int, population: Population, search: Search) -> Target:
    """The target by one of `CHOICES`; a turn lasts `turn` generations. Ties go to the first constraint."""
    if choice == "region":
        return Target()
    violations = population.violations
    if choice == "worst":
        return Target.of(population, int(np.where(np.isinf(violations), 0, violations).sum(axis=0).argmax()))
    violators = np.count_nonzero(violations, axis=0)
    candidates = np.arange(len(violators))
    if choice in ("active", "active-turns"):
        active = _active(population, search.handler.best(population)) & (violators > 0)
        candidates = candidates[active] if active.any() else candidates
    if choice in ("turns", "active-turns"):
        return Target.of(population, candidates[search.generation // turn % len(candidates)])
    return Target.of(population, candidates[violators[candidates].argmax()])


def _active(population: Population, best: int) -> Mask:
    """A solver cannot know what is active at the optimum, so its best member stands in for that."""
    g = np.where(np.isfinite(population.g), population.g, 0.0)
    near = g[best] >= -_ACTIVE * np.ptp(g, axis=0)
    return np.concatenate([near, np.ones(population.h.shape[1], dtype=bool)])
