"""Calling a user's own functions safely, a point or a batch at a time."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from optlab.core.arrays import Array, Values
from optlab.core.errors import OptlabError

NOTHING: Array = np.empty(0)
#: How Python and SciPy word what NumPy would answer with NaN or infinity.
_DOMAIN_ERROR = re.compile(
    r"math (domain|range) error|expected a (positive|nonnegative|number in)|float (division|modulo|floor)"
    r"|\(34, |0\.0 cannot be raised|cannot convert float (NaN|inf)|array must not contain infs"
)


def unmasked(answer: Any) -> Any:
    """NumPy would hand over whatever lies under a mask, where the value is in truth undefined."""
    if isinstance(answer, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(answer), np.nan, answer.data)
    if isinstance(answer, list | tuple) and not set(map(type, answer)) <= {float, np.float64}:
        return [unmasked(each) for each in answer]
    return answer


def real_numbers(answer: Any) -> Array | None:
    """A new array, with NaN for what is masked or complex; None if `answer` does not hold numbers."""
    try:
        values = np.array(unmasked(answer))
        if values.dtype.kind == "c":
            return np.where(values.imag == 0, values.real, np.nan).astype(float)
        if answer is not None and values.dtype.kind not in "US":
            return values.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    return None


def holds_truths(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(map(holds_truths, answer))
    return isinstance(answer, bool) or getattr(answer, "dtype", None) == np.bool_


def refuse_truths(role: str, wanted: str) -> OptlabError:
    return OptlabError(
        f"{role} returned True or False, which does not say how far a point is from meeting it. "
        f"Return a number in place of the comparison: {wanted}."
    )


_WANTED = {
    "inequalities": "for a >= b return b - a, which is at most 0 where it holds",
    "equalities": "for a == b return a - b",
}


class UserFunction:
    """A callable whose answers are checked, and held to the length of the first."""

    def __init__(self, role: str, function: Callable[[Any], Any], vectorized: bool = False) -> None:
        if not callable(function):
            raise OptlabError(
                f"{role} must be one callable, not a {type(function).__name__}. For several values let it "
                "return a sequence; for a typed formula use Problem.from_text."
            )
        self._role = role
        self._function = function
        self._vectorized = vectorized
        self._width: int | None = None

    def at(self, point: Array) -> Array:
        """(dim,) -> (m,), for a function of one point."""
        answer = self._call_point(point)
        if self._width == 1 and isinstance(answer, float):
            return np.array((answer,))
        row = self._numbers(answer)
        return row if row.shape == (self._width,) else self._checked(row[None], 1).ravel()

    def __call__(self, points: Array) -> Array:
        """(n, dim) -> (n, m), for a vectorized function."""
        return self._checked(self._numbers(self._call_batch(points)), len(points))

    def _call_point(self, point: Array) -> Any:
        # The function gets a copy, so changing its argument harms nothing.
        try:
            return self._function(point[None].copy() if self._vectorized else point.copy())
        except Exception as error:
            error.add_note(f"The {self._role} function raised this at x = {point.tolist()}.")
            raise

    def _call_batch(self, points: Array) -> Any:
        try:
            return self._function(points.copy())
        except Exception as error:
            failure = error
        for point in points:
            self._call_point(point)
        failure.add_note(f"The {self._role} function raised this on the batch x = {points!r}.")
        raise failure

    def _numbers(self, answer: Any) -> Array:
        if self._width is None and self._role in _WANTED and holds_truths(answer):
            raise refuse_truths(self._role, _WANTED[self._role])
        values = real_numbers(answer)
        if values is None:
            raise OptlabError(f"{self._role} returned {answer!r:.60}; expected {self._expected('n')}.")
        return values

    def _checked(self, values: Array, count: int) -> Array:
        table = values[:, None] if values.ndim == 1 else values
        if table.ndim != 2 or len(table) != count or self._width not in (None, table.shape[1]):
            shape = values.shape if self._vectorized else values.shape[1:]
            raise OptlabError(f"{self._role} returned shape {shape}; expected {self._expected(count)}.")
        self._width = table.shape[1]
        return table

    def _expected(self, count: int | str) -> str:
        width = self._width
        if self._vectorized:
            wide = f"({count}, {width or 'm'})"
            return f"shape {wide}" if width and width > 1 else f"shape ({count},) or {wide}, a row per point"
        if width is None:
            return "a number or a flat sequence of numbers, shape () or (m,)"
        return f"shape ({width},) at every point"


def stacked(rows: Sequence[Values]) -> Values:
    """The values of single points, (k,), (n_ineq,) and (n_eq,) each, as those of a batch."""
    if not rows:
        return np.empty(0), np.empty((0, 0)), np.empty((0, 0))
    try:
        f, g, h = (np.array(column) for column in zip(*rows, strict=True))
    except ValueError:
        raise OptlabError("A function must return the same shape at every point.") from None
    return _objectives(f), g, h


def _objectives(f: Array) -> Array:
    if len(f) and not f.shape[1]:
        raise OptlabError("objective returned an empty sequence; expected a number, shape ().")
    return f[:, 0] if f.shape[1] == 1 else f


@dataclass(frozen=True)
class PointBatch:
    """Functions of one point. A run may take the points one by one, to stop early or to share them out."""

    objective: UserFunction
    #: (dim,) -> g and h.
    constraints: Callable[[Array], tuple[Array, Array]]
    negated: bool = False
    #: A point at which the functions work. If it is given, a domain error elsewhere means "undefined".
    start: Array | None = None
    _undefined: list[Values] = field(default_factory=list, init=False)

    def at(self, point: Array) -> Values:
        if self.start is None:
            return self._at(point)
        try:
            values = self._at(point)
        except (ArithmeticError, ValueError) as error:
            outside = isinstance(error, np.linalg.LinAlgError) or _DOMAIN_ERROR.match(str(error))
            if not outside or np.array_equal(point, self.start):
                raise
            if not self._undefined:
                self.at(self.start)  # a fresh worker has yet to learn the shapes
            return self._undefined[0]
        if not self._undefined:
            self._undefined.append((values[0] * np.nan, values[1] * np.nan, values[2] * np.nan))
        return values

    def _at(self, point: Array) -> Values:
        f = self.objective.at(point)
        return -f if self.negated else f, *self.constraints(point)

    def __call__(self, x: Array) -> Values:
        return stacked([self.at(point) for point in x])


@dataclass(frozen=True)
class _PointConstraints:
    inequalities: UserFunction | None
    equalities: UserFunction | None

    def __call__(self, point: Array) -> tuple[Array, Array]:
        return (
            self.inequalities.at(point) if self.inequalities else NOTHING,
            self.equalities.at(point) if self.equalities else NOTHING,
        )


@dataclass(frozen=True)
class _VectorBatch:
    objective: UserFunction
    inequalities: UserFunction | None
    equalities: UserFunction | None

    def __call__(self, x: Array) -> Values:
        return (
            _objectives(self.objective(x)),
            self.inequalities(x) if self.inequalities else np.empty((len(x), 0)),
            self.equalities(x) if self.equalities else np.empty((len(x), 0)),
        )


@dataclass(frozen=True)
class _Negated:
    batch: Callable[[Array], Values]

    def __call__(self, x: Array) -> Values:
        f, g, h = self.batch(x)
        return -f, g, h


def negated_batch(batch: Callable[[Array], Values]) -> Callable[[Array], Values]:
    return replace(batch, negated=not batch.negated) if isinstance(batch, PointBatch) else _Negated(batch)


def equalities_at(batch: Callable[[Array], Values], points: Array) -> Array:
    """h alone, without a call of the objective if it is a function of its own."""
    if isinstance(batch, PointBatch):
        return np.array([batch.constraints(point)[1] for point in points])
    if isinstance(batch, _VectorBatch):
        return batch.equalities(points) if batch.equalities else np.empty((len(points), 0))
    return equalities_at(batch.batch, points) if isinstance(batch, _Negated) else batch(points)[2]


def user_batch(
    objective: Callable[[Any], Any],
    inequalities: Callable[[Any], Any] | None,
    equalities: Callable[[Any], Any] | None,
    vectorized: bool,
) -> Callable[[Array], Values]:
    f = UserFunction("objective", objective, vectorized)
    g = None if inequalities is None else UserFunction("inequalities", inequalities, vectorized)
    h = None if equalities is None else UserFunction("equalities", equalities, vectorized)
    return _VectorBatch(f, g, h) if vectorized else PointBatch(f, _PointConstraints(g, h))
