"""What is to be minimised, and within which limits."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array, Mask
from optlab.core.arrays import Values as Values
from optlab.core.definition.callables import PointBatch, equalities_at, negated_batch, user_batch
from optlab.core.definition.rounding import Rounding
from optlab.core.definition.scipy_form import ScipyForm
from optlab.core.definition.tolerance import (
    TOLERANCE,
    band_factors,
    may_be_tiny,
    own_bands,
    survey_points,
    violation_in_own_units,
)
from optlab.core.definition.variables import (
    check_pairs,
    fitted_starts,
    read_integers,
    read_limits,
    read_starts,
    stated_box,
    whole_ends,
)
from optlab.core.errors import OptlabError
from optlab.core.marks import Drawing
from optlab.core.population import EQUALITY_TOLERANCE

#: (c, c0, A, b, E, d), for f = c @ x + c0, g = A @ x - b and h = E @ x - d.
Linear = tuple[Array, float, Array, Array, Array, Array]


def values(f: Array, g: Sequence[Array] | Array = (), h: Sequence[Array] | Array = ()) -> Values:
    """What a batch function returns. `g` and `h` are lists of (n,) columns, or (n, m) arrays."""
    return f, _table(g, len(f)), _table(h, len(f))


def _table(columns: Sequence[Array] | Array, count: int) -> Array:
    if isinstance(columns, np.ndarray):
        return columns
    return np.array(columns).T if columns else np.empty((count, 0))


@dataclass(frozen=True)
class ProblemInfo:
    """What people, and never solvers, are told about a problem."""

    name: str = "own"
    title: str = "Your own problem"
    #: Lines of LaTeX: the objective, then the constraints.
    formula: tuple[str, ...] = ()
    #: Two lines on what makes it hard.
    about: str = ""
    citation: str = ""
    best_f: float | None = None
    #: Every best known point; the first is `best_x`.
    optima: Sequence[ArrayLike] = ()
    variables: tuple[str, ...] = ()
    objectives: tuple[str, ...] = ("f",)
    #: The two variables on which a picture opens, and the range of each if not the whole box.
    axes: tuple[int, int] = (0, 1)
    view: tuple[tuple[float, float], tuple[float, float]] | None = None
    #: Draws one solution in plane coordinates of its own, under the title `drawing_title`.
    draw: Callable[[Array], Drawing] | None = field(default=None, repr=False)
    drawing_title: str = "Design"
    #: (n, dim) -> (n, n_ineq + n_eq): values that change sign on each constraint's curve, for
    #: constraints that only touch zero.
    outlines: Callable[[Array], Array] | None = field(default=None, repr=False)
    #: An evaluation takes long enough for pictures to sample it sparingly.
    costly: bool = False
    #: f is the negative of what the user asked to maximise.
    negated: bool = False
    #: A name for each column of g and then h, and the columns in the order in which they were typed.
    constraints: tuple[str, ...] = ()
    order: tuple[int, ...] = ()
    #: The named constants that a page offers as sliders.
    constants: tuple[str, ...] = ()

    def as_written(self, f: float) -> float:
        """The objective's value as the user wrote it, so that a maximum is not negated."""
        return 0.0 - f if self.negated else f


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The values at n points. A point at which anything is undefined is not feasible."""

    f: Array
    g: Array
    h: Array
    violation: Array
    feasible: Mask
    objectives: Array


class Problem:
    """Minimise `objective` within `bounds`, with `inequalities` <= 0 and `equalities` = 0.

    Each of the three is one callable. It takes a point (dim,) and returns a number or a sequence;
    with `vectorized=True` it takes (n, dim) and returns (n,) or (n, m). A bound may be None or infinite.
    `integers` lists the whole-number variables, counted from 0, or is a mask. `x0` is one starting point
    or several. `tolerance` is a band round each equality that solvers may use. `name` is needed only for
    `optlab.register`.
    """

    #: Exact slopes: (n, dim) -> (n, 1 + n_ineq + n_eq, dim), NaN where one is not known.
    slopes: Callable[[Array], Array] | None = None
    #: False if `slopes` may be one-sided, at a kink.
    smooth = True
    linear: Linear | None = None
    #: Made of formulas, so that looking at it costs the user nothing.
    typed = False
    forgives_rounding = False
    #: Where the formulas suggest closing each open end, or NaN.
    _reach: Array | None = None

    def __init__(
        self,
        objective: Callable[[Any], Any],
        bounds: Any = None,
        inequalities: Callable[[Any], Any] | None = None,
        equalities: Callable[[Any], Any] | None = None,
        integers: Iterable[int] = (),
        vectorized: bool = False,
        *,
        name: str | None = None,
        x0: ArrayLike | None = None,
        tolerance: float | None = None,
    ) -> None:
        check_pairs(bounds)
        batch = user_batch(objective, inequalities, equalities, vectorized)
        self._define(
            batch, bounds, integers, ProblemInfo(name, name) if name else ProblemInfo(), x0, tolerance
        )

    def _define(
        self,
        batch: Callable[[Array], Values],
        bounds: Any,
        integers: Any,
        info: ProblemInfo,
        x0: ArrayLike | None,
        tolerance: float | None,
        dim: int | None = None,
    ) -> "Problem":
        starts = read_starts(x0)
        self.batch = batch
        self.info = info
        #: The bounds as given, infinite where they are open.
        self.limits = read_limits(
            bounds, info.variables, dim or (None if starts is None else starts.shape[1])
        )
        self.limits.flags.writeable = False
        self.dim = len(self.limits)
        self.variables = info.variables or tuple(f"x{i + 1}" for i in range(self.dim))
        self.integers = read_integers(integers, self.limits, self.variables)
        self.forgives_rounding = bool(self.integers.size)
        self.tolerance: float | None = None if tolerance is None else TOLERANCE.read(tolerance)
        self._start_at(starts)
        return self

    def _start_at(self, starts: Array | None) -> None:
        self.x0 = None if starts is None else fitted_starts(starts, self.limits, self.variables)
        #: Always finite: `limits`, with a made-up end for each open one.
        self.bounds = stated_box(self.limits, self.x0, self._reach)
        self.bounds.flags.writeable = False

    @staticmethod
    def from_text(
        objective: str,
        bounds: Any = None,
        constraints: Sequence[str] | str = (),
        integers: Iterable[int | str] = (),
        *,
        constants: Mapping[str, Any] | None = None,
        x0: ArrayLike | Mapping[str, float] | None = None,
        tolerance: float | None = None,
    ) -> "Problem":
        """A problem from formulas as typed on a blackboard. `bounds` and `x0` may name the variables."""
        from optlab.core.formula import read_formulas

        check_pairs(bounds)
        typed = read_formulas(objective, bounds, constraints, integers, constants)
        info = ProblemInfo(
            formula=typed.formula,
            variables=typed.variables,
            negated=typed.negated,
            constraints=(*typed.inequality_names, *typed.equality_names),
            order=tuple(typed.order),
            constants=tuple(typed.sliders),
        )
        start = _in_order(x0, typed.variables) if isinstance(x0, Mapping) else x0
        problem = _blank()
        problem._reach = typed.reach
        problem._define(
            typed.batch, typed.bounds, typed.integers, info, start, tolerance, len(typed.variables)
        )
        problem.slopes = _OneTable(typed.slopes) if typed.slopes else None
        problem.linear, problem.smooth, problem.typed = typed.linear, typed.smooth, True
        return problem

    @staticmethod
    def from_scipy(
        fun: Callable[..., Any],
        bounds: Any = None,
        constraints: Any = (),
        args: Any = (),
        *,
        x0: ArrayLike | None = None,
        jac: Any = None,
        integers: Iterable[int] = (),
        tolerance: float | None = None,
    ) -> "Problem":
        """A problem from the arguments of `scipy.optimize.minimize`."""
        check_pairs(bounds)
        form = ScipyForm(fun, constraints, args, jac)
        dim = max(form.widths) if form.widths and x0 is None else None
        problem = _blank()._define(form.batch, bounds, integers, ProblemInfo(), x0, tolerance, dim)
        for columns in form.widths - {problem.dim}:
            raise OptlabError(
                f"A LinearConstraint has {columns} columns, but there are {problem.dim} variables."
            )
        problem.slopes = form.slopes if form.has_slopes else None
        return problem

    def changed(
        self, x0: ArrayLike | Mapping[str, float] | None = None, tolerance: float | None = None
    ) -> "Problem":
        """A copy with other starting points or another tolerance."""
        other = copy.copy(self)
        for cached in ("bands", "_sample"):
            vars(other).pop(cached, None)
        if x0 is not None:
            other._start_at(read_starts(_in_order(x0, self.variables) if isinstance(x0, Mapping) else x0))
        if tolerance is not None:
            other.tolerance = TOLERANCE.read(tolerance)
        return other

    def opposite(self) -> "Problem":
        """The problem of maximising this one's objective."""
        other, info = self.changed(), self.info
        other.batch = negated_batch(self.batch)
        other.slopes = self.slopes and _OppositeSlopes(self.slopes)
        other.linear = self.linear and (-self.linear[0], -self.linear[1], *self.linear[2:])
        formula = (*(rf"\max\; {line}" for line in info.formula[:1]), *info.formula[1:])
        other.info = replace(info, negated=True, formula=formula, best_f=None, optima=())
        return other

    def passing_over_domain_errors(self) -> "Problem":
        """A copy in which `math.log(-1)` and its like leave a point undefined, except at the start."""
        if self.x0 is None or not isinstance(self.batch, PointBatch):
            return self
        other = self.changed()
        other.batch = replace(self.batch, start=self._points(self.x0)[0])
        return other

    def without_functions(self) -> "Problem":
        """A copy that can be pickled, but not evaluated."""
        return _blank()._define(_left_behind, self.limits, self.integers, self.info, self.x0, self.tolerance)

    @property
    def open(self) -> bool:
        return bool(np.isinf(self.limits).any())

    @property
    def name(self) -> str:
        return self.info.name

    @property
    def best_f(self) -> float | None:
        return self.info.best_f

    @property
    def best_x(self) -> Array | None:
        return np.array(self.info.optima[0], dtype=float) if len(self.info.optima) else None

    @cached_property
    def _sample(self) -> Values:
        # For pages only: a run never asks, since this evaluation is outside any budget.
        with np.errstate(all="ignore"):
            return self.batch(self._points(self.bounds.mean(axis=1) if self.x0 is None else self.x0[0]))

    @property
    def n_ineq(self) -> int:
        return int(self._sample[1].shape[1])

    @property
    def n_eq(self) -> int:
        return int(self._sample[2].shape[1])

    @property
    def n_objectives(self) -> int:
        return self._sample[0].size

    @property
    def constrained(self) -> bool:
        return self.n_ineq + self.n_eq > 0

    def constraint_names(self, n_ineq: int, n_eq: int) -> tuple[Sequence[str], Sequence[int]]:
        """A name for each column of g and then h, and the columns in the order in which they were given."""
        form = getattr(self.batch, "constraints", None)
        if isinstance(form, ScipyForm):
            given = form.columns()
            return [name for _, name in sorted(given)], [column for column, _ in given]
        usual = [*(f"g{k + 1}" for k in range(n_ineq)), *(f"h{k + 1}" for k in range(n_eq))]
        return self.info.constraints or usual, self.info.order or range(len(usual))

    def survey(self) -> Array:
        """The points at which the sizes of the equalities are judged."""
        return survey_points(
            *whole_ends(self.bounds, self.integers), self.integers, 256 if self.typed else 12
        )

    @cached_property
    def bands(self) -> Array:
        """For each equality, the largest |h| at which it counts as met."""
        if self.tolerance is not None:
            return np.full(self.n_eq, self.tolerance)
        with np.errstate(all="ignore"):
            h = equalities_at(self.batch, self.survey())
        return own_bands(h)

    def bands_for(self, h: Array) -> Array:
        """`bands`, without calling the user's functions if the values `h` already settle it."""
        in_band = ((np.abs(h) > 1e-13) & (np.abs(h) <= EQUALITY_TOLERANCE)).any()
        if self.tolerance is None and h.shape[1] and (self.typed or in_band or may_be_tiny(h)):
            return self.bands
        return np.full(h.shape[1], self.tolerance or EQUALITY_TOLERANCE)

    def _points(self, points: ArrayLike) -> Array:
        try:
            x = np.array(points, dtype=float, ndmin=2)
        except (TypeError, ValueError):
            raise OptlabError(f"points must be numbers of shape (n, {self.dim}).") from None
        if x.ndim != 2 or x.shape[1] != self.dim:
            raise OptlabError(f"points must have shape (n, {self.dim}), not {np.shape(points)}.")
        x[:, self.integers] = np.rint(x[:, self.integers])
        return x

    def evaluate(self, points: ArrayLike) -> Evaluation:
        """The values at (n, dim) points, or at one point. Integer variables are rounded first."""
        x = self._points(points)
        lower, upper = whole_ends(self.limits, self.integers)
        with np.errstate(all="ignore"):
            f, g, h = self.batch(x)
            if self.forgives_rounding:
                g = Rounding(self.integers, (lower, upper)).forgiven(x, g, lambda more: self.batch(more)[1])
            factors = band_factors(self.bands_for(h))
            violation = violation_in_own_units(g, h * factors, factors)
        violation[np.isnan(violation)] = np.inf
        objectives = f[:, None] if f.ndim == 1 else f
        inside = ((x >= lower) & (x <= upper)).all(axis=1)
        feasible = inside & (violation == 0) & np.isfinite(objectives).all(axis=1)
        return Evaluation(objectives[:, 0], g, h, violation, feasible, objectives)

    def __repr__(self) -> str:
        return f"<Problem {self.name}, {self.dim} variables>"


def batch_problem(
    batch: Callable[[Array], Values], bounds: ArrayLike, info: ProblemInfo, integers: Iterable[int] = ()
) -> Problem:
    """A published problem, judged to the letter by the competitions' rules.

    `batch` is one trusted function that gives f, g and h together and leaves its argument alone.
    """
    problem = _blank()._define(batch, bounds, integers, info, None, EQUALITY_TOLERANCE)
    problem.forgives_rounding = False
    return problem


def _blank() -> Problem:
    return Problem.__new__(Problem)


def _left_behind(x: Array) -> Values:
    raise OptlabError("The functions of this problem could not be pickled; use the original problem.")


def _in_order(named: Mapping[str, float], variables: Sequence[str]) -> list[float]:
    if set(named) != set(variables):
        raise OptlabError(f"x0 must name each variable once: {', '.join(variables)}.")
    return [named[name] for name in variables]


@dataclass(frozen=True)
class _OneTable:
    slopes: Callable[[Array], Values]

    def __call__(self, x: Array) -> Array:
        df, dg, dh = self.slopes(x)
        return np.concatenate([df[:, None], dg, dh], axis=1)


@dataclass(frozen=True)
class _OppositeSlopes:
    slopes: Callable[[Array], Array]

    def __call__(self, x: Array) -> Array:
        table = self.slopes(x)
        table[:, 0] *= -1
        return table
