"""Formulas as functions of one point, to go with Python functions and SciPy's constraints."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.definition.scipy_form import read_constraint
from optlab.core.errors import OptlabError
from optlab.core.problem import Problem


def in_place(listed: list[Any], typed: Problem, read: Callable[[list[str]], Problem]) -> list[Any]:
    """`listed` with the constraints of `typed` in place of its formulas.

    Formulas mean what they do only together. Those before another constraint are `read` just to count them.
    """
    parts: list[Any] = []
    order, done = typed.info.order, 0

    def add(columns: tuple[int, ...]) -> None:
        for equal, same in groupby(columns, lambda column: column >= typed.n_ineq):
            rows = [column - equal * typed.n_ineq for column in same]
            parts.append(Formulas(typed, [], rows) if equal else Formulas(typed, rows, []))

    for i, each in enumerate(listed):
        if not isinstance(each, str):
            with suppress(OptlabError):
                count = max(
                    done, len(read([text for text in listed[:i] if isinstance(text, str)]).info.order)
                )
                add(order[done:count])
                done = count
            parts.append(read_constraint(f"constraints[{i}]", each))
    add(order[done:])
    return parts


@dataclass(frozen=True)
class Formulas:
    """A typed problem's objective, and some of its inequalities and equalities."""

    problem: Problem
    g: list[int] = field(default_factory=list)
    h: list[int] = field(default_factory=list)

    @property
    def has_slopes(self) -> bool:
        return self.problem.slopes is not None

    def value(self, x: Array) -> float:
        return float(self.problem.batch(x[None])[0][0])

    def gradient(self, x: Array) -> Array:
        return self._table(x)[:1]

    def sides(self, x: Array) -> tuple[Array, Array]:
        _, g, h = self.problem.batch(x[None])
        return g[0, self.g], h[0, self.h]

    def slopes(self, x: Array) -> tuple[Array, Array]:
        _, g, h = np.split(self._table(x), [1, 1 + self.problem.n_ineq])
        return g[self.g], h[self.h]

    def names(self) -> tuple[list[str], list[str]]:
        names, split = self.problem.info.constraints, self.problem.n_ineq
        return [names[k] for k in self.g], [names[split + k] for k in self.h]

    def _table(self, x: Array) -> Array:
        if self.problem.slopes is None:
            return np.full((1 + len(self.problem.info.constraints), len(x)), np.nan)
        table: Array = self.problem.slopes(x[None])[0]
        return table
