"""The plain parts into which formulas are read, and from which `Problem.from_text` builds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array
from optlab.core.formula.analysis import KINKED, STEPPED, gradient, linear_form
from optlab.core.formula.program import Program
from optlab.core.formula.reach import reach_of, small_reach
from optlab.core.parameters import Parameter


class Linear(NamedTuple):
    """f = c @ x + c0, g = A @ x - b and h = E @ x - d."""

    c: Array
    c0: float
    A: Array
    b: Array
    E: Array
    d: Array


@dataclass(frozen=True, eq=False)
class TypedProblem:
    #: To be minimised: the negative of what was typed, if `negated`.
    objective: Program
    inequalities: tuple[Program, ...]
    equalities: tuple[Program, ...]
    variables: tuple[str, ...]
    #: An open end is infinite.
    bounds: list[tuple[float, float]]
    integers: list[int]
    negated: bool
    #: Lines of LaTeX: the objective, then the constraints.
    formula: tuple[str, ...]
    inequality_names: tuple[str, ...]
    equality_names: tuple[str, ...]
    #: For each constraint as typed, its column among the inequalities followed by the equalities.
    order: tuple[int, ...]
    #: The named numbers that a slider can move, by name.
    sliders: Mapping[str, Parameter] = field(default_factory=dict)
    #: What was read in one way but may have been meant in another.
    doubts: tuple[str, ...] = ()
    #: The ends that were written down for some of the sliders.
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    #: (dim, 2): where a box should close an open end, or NaN.
    reach: Array | None = None

    @property
    def _programs(self) -> tuple[Program, ...]:
        return (self.objective, *self.inequalities, *self.equalities)

    @cached_property
    def _kinds(self) -> set[str]:
        return {step.kind for program in self._programs for step in program.steps}

    @property
    def size(self) -> int:
        """The steps in one evaluation."""
        return sum(len(program.steps) for program in self._programs)

    def batch(self, x: Array) -> tuple[Array, Array, Array]:
        """f (n,), g (n, n_ineq) and h (n, n_eq)."""
        columns = np.ascontiguousarray(x.T)

        def table(programs: tuple[Program, ...]) -> Array:
            rows = np.empty((len(programs), len(x)))
            for i, program in enumerate(programs):
                rows[i] = program(columns)
            return rows

        return table((self.objective,))[0], table(self.inequalities).T, table(self.equalities).T

    @property
    def smooth(self) -> bool:
        """Whether no formula has a jump or a corner."""
        return not self._kinds & (STEPPED | KINKED)

    @property
    def slopes(self) -> Callable[[Array], tuple[Array, Array, Array]] | None:
        """Points to the slopes of f (n, dim), g (n, n_ineq, dim) and h; None if a formula has jumps."""
        return None if self._kinds & STEPPED else self._slopes

    def _slopes(self, x: Array) -> tuple[Array, Array, Array]:
        columns = np.ascontiguousarray(x.T, dtype=float)
        slopes = np.empty((len(x), len(self._programs), len(columns)))
        with np.errstate(all="ignore"):
            for i, (program, row) in enumerate(zip(self._programs, self._linear_rows, strict=True)):
                slopes[:, i] = gradient(program, columns).T if row is None else row[:-1]
        split = 1 + len(self.inequalities)
        return slopes[:, 0], slopes[:, 1:split], slopes[:, split:]

    @cached_property
    def _linear_rows(self) -> list[Array | None]:
        with np.errstate(all="ignore"):
            return [linear_form(program, len(self.variables)) for program in self._programs]

    def own_reach(self) -> Array:
        rows = self._linear_rows[1:]
        linear = [row for row in rows if row is not None]
        linear += [-row for row in rows[len(self.inequalities) :] if row is not None]
        with np.errstate(all="ignore"):
            reach = reach_of(np.array(self.bounds), linear, lambda x: np.hstack(self.batch(x)[1:]))
            if self.equalities:
                small = small_reach(np.array(self.bounds), lambda x: self.batch(x)[2])
                reach[:, 1] = np.where(np.isnan(reach[:, 1]), small, reach[:, 1])
        reach[self.integers] = np.ceil(reach[self.integers] * [-1, 1]) * [-1, 1]
        return reach

    @property
    def linear(self) -> Linear | None:
        if any(row is None for row in self._linear_rows):
            return None
        rows = np.array(self._linear_rows)
        g, h = np.split(rows[1:], [len(self.inequalities)])
        return Linear(rows[0, :-1], float(rows[0, -1]), g[:, :-1], -g[:, -1], h[:, :-1], -h[:, -1])
