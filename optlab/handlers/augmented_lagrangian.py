import numpy as np

from optlab.core.arrays import Array
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.core.sketch import Sketch
from optlab.core.trace import Felt, FeltWalls
from optlab.handlers.base import HANDLERS, Penalty

#: Inequalities aim this far inside, in units of their spread, or a search might only ever approach them.
_MARGIN = 1e-11
_MOST_GROWTH = 1e12
#: So many members show on which side of a wall the search is. With fewer, only its progress does.
_CROWD = 10
#: Walls that vary this many times more than f decide every comparison; pushing harder would only overshoot.
_DECISIVE = 30
_MOST_LINES = 6


@HANDLERS.register
class AugmentedLagrangian(Penalty):
    """Scores f + Σ ρ/2 (c + λ/ρ)², which is the augmented Lagrangian up to a constant."""

    name = "augmented-lagrangian"
    title = "Augmented Lagrangian"
    about = (
        "A quadratic penalty whose walls move instead of growing ever steeper. Every few generations each "
        "constraint's multiplier λ changes by ρ times that constraint's value at the best member, which "
        "shifts its wall into the feasible region. Once the multipliers settle, the lowest point of a smooth "
        "landscape is the constrained optimum itself, and each λ is the price of its constraint."
    )
    citation = (
        "M. R. Hestenes (1969), Multiplier and gradient methods, and M. J. D. Powell (1969); for "
        "inequalities R. T. Rockafellar (1973)."
    )

    rho: float = param(
        3.0,
        1e-9,
        1e9,
        slider=(0.01, 1000),
        log=True,
        main=True,
        label="Steepness of the walls, ρ",
        help="Relative to how f and each constraint vary at the start. Higher also moves λ faster.",
    )
    period: int = param(
        5,
        1,
        10_000,
        slider=(1, 50),
        main=True,
        label="Generations between updates",
        help="More let the search reach the lowest point before it moves again.",
    )
    growth: float = param(
        2.0,
        1,
        100,
        slider=(1, 10),
        label="Growth of ρ, γ",
        help="A wall that fails to hold the members steepens by this factor. Higher is surer but stiffer.",
    )

    #: λ and ρ for each constraint, in the evaluator's units, from the first update on.
    multipliers: Array | None = None
    _rho: Array
    _last: Array

    def update(self, population: Population, search: Search) -> None:
        if self.multipliers is None:
            self._start(population, search)
        assert self.multipliers is not None
        before, best = self.multipliers, self.best(population)
        c, violated = population.constraints[best] + self._margins, population.violations[best] > 0
        if search.generation and np.isfinite(c).all():
            due = search.generation % self.period == 0
            if len(population) >= _CROWD:
                # A population that gathers outside never spreads again, so steepening waits for no update.
                push = violated & (_spread(self._heights(population)) <= _DECISIVE * _spread(population.f))
                steepen = push & ((population.constraints * c > 0).mean(axis=0) > 0.75)
            else:
                # A point that is still on its way says nothing about the wall.
                push = steepen = due & violated & (np.abs(c - self._last) < 0.25 * np.abs(c))
                # Nor can it slide along a wall that is steeper than it need be.
                eased = np.maximum(self._rho / self.growth, self._gentlest)
                self._rho = np.where(due & ~violated, eased, self._rho)
            if due:
                moved = before + self._rho * np.where(violated & ~push, 0, c)
                self.multipliers, self._last = np.where(self._equalities, moved, np.maximum(moved, 0)), c
            steeper = np.minimum(self.growth * self._rho, _MOST_GROWTH * self._gentlest)
            self._rho = np.where(steepen, steeper, self._rho)
        if search.sketch:
            self._narrate(search.sketch, population, before * self._stretch, self.multipliers * self._stretch)

    def _narrate(self, sketch: Sketch, population: Population, before: Array, after: Array) -> None:
        name = population.constraint_name
        sketch.series("multipliers λ", {name(k): value for k, value in enumerate(after[:_MOST_LINES])})
        k = int(np.abs(after - before).argmax())
        if (old := f"{before[k]:.3g}") != (new := f"{after[k]:.3g}"):
            sketch.aside(f"The wall of {name(k)} moves, as its λ goes from {old} to {new}.")

    def _start(self, population: Population, search: Search) -> None:
        spreads = np.array([_spread(column) for column in population.constraints.T])
        self._equalities = np.arange(len(spreads)) >= population.g.shape[1]
        self._stretch = np.append(np.ones(population.g.shape[1]), search.evaluate.h_factors)
        self._margins = np.where(self._equalities, 0.0, _MARGIN * spreads)
        self._rho = self._gentlest = self.rho * _spread(population.f) / spreads**2
        self.multipliers, self._last = np.zeros((2, len(spreads)))

    @property
    def _shifts(self) -> Array:
        assert self.multipliers is not None
        return self.multipliers / self._rho + self._margins

    def _heights(self, population: Population) -> Array:
        shifted = population.constraints + self._shifts
        heights = np.where(self._equalities, shifted, np.maximum(shifted, 0)) ** 2 @ self._rho / 2
        return np.where(np.isinf(population.violation), np.inf, heights)

    def scalar(self, population: Population) -> Array:
        if self.multipliers is None:
            return super().scalar(population)
        return population.f + self._heights(population)

    def felt(self, population: Population) -> Felt:
        if self.multipliers is None:
            return super().felt(population)
        felt = FeltWalls()
        felt.walls = np.column_stack([self._rho / 2 * self._stretch**2, self._shifts / self._stretch])
        return felt


def _spread(values: Array) -> float:
    """The usual distance between values or, if they are all alike, their size."""
    values = values[np.isfinite(values)]
    if not values.size:
        return 1.0
    middle = np.median(values)
    return float(np.clip(np.median(np.abs(values - middle)) or np.abs(middle) or 1.0, 1e-50, 1e50))
