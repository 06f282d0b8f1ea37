"""How a test function without constraints is declared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array
from optlab.core.problem import Problem, ProblemInfo, Values, batch_problem
from optlab.problems.catalogue import Entry, add_problem

ANY_DIM = range(1, 1001)
TWO_OR_MORE = range(2, 1001)

LAGUNA_MARTI = "M. Laguna and R. Martí (2005), Experimental testing of advanced scatter search designs."
VILLELA = "As used by J. C. Villela Tinoco (2010), master's thesis, CINVESTAV."

Objective = Callable[[Array], Array]
Range = tuple[float, float]


@dataclass(frozen=True)
class PlainInfo(ProblemInfo):
    #: Every minimum that a shift can bring into the box; none if the function falls lower outside it.
    reachable_optima: Sequence[ArrayLike] = field(default=(), repr=False)


@dataclass(frozen=True)
class PlainFunction:
    """A decorator that lists a function from (n, dim) to (n,) as a problem.

    `box`, `best_f` and `optima` may be functions of the dimension.
    """

    name: str
    title: str
    formula: str
    about: str
    citation: str
    #: The range of every variable.
    box: Range | Callable[[int], Range]
    best_f: float | Callable[[int], float] = 0.0
    #: Rows of points, or one number for every coordinate. Includes those up to a box's width outside.
    optima: ArrayLike | Callable[[int], ArrayLike] = 0.0
    dims: Sequence[int] = ANY_DIM
    view: tuple[Range, Range] | None = None
    #: Somewhere outside the box, f is lower than `best_f`.
    falls_outside: bool = False
    family: str = "Test functions"

    def __call__(self, objective: Objective) -> Objective:
        def build(dim: int) -> Problem:
            return self._problem(objective, dim)

        default_dim = 2 if 2 in self.dims else self.dims[0]
        add_problem(Entry(self.name, self.title, self.family, build, default_dim, self.dims, plain=True))
        return objective

    def _problem(self, objective: Objective, dim: int) -> Problem:
        def at_dim(fact: Any) -> Any:
            return fact(dim) if callable(fact) else fact

        def batch(x: Array) -> Values:
            return objective(x), np.empty((len(x), 0)), np.empty((len(x), 0))

        low, high = at_dim(self.box)
        optima = np.zeros((1, dim)) + at_dim(self.optima)
        info = PlainInfo(
            self.name,
            self.title,
            (f"f(x) = {self.formula}",),
            self.about,
            self.citation,
            best_f=float(at_dim(self.best_f)),
            optima=optima[((low <= optima) & (optima <= high)).all(axis=1)].tolist(),
            view=self.view if dim > 1 else None,
            reachable_optima=() if self.falls_outside else optima.tolist(),
        )
        return batch_problem(batch, [(low, high)] * dim, info)


def square(low: float, high: float) -> tuple[Range, Range]:
    """An opening view with one range on both axes."""
    return (low, high), (low, high)


def positions(dim: int) -> Array:
    """The i of a formula: 1, 2, …, dim."""
    return np.arange(1.0, dim + 1)
