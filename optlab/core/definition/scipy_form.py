"""An objective and constraints in the forms that `scipy.optimize.minimize` takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Protocol, runtime_checkable

import numpy as np

from optlab.core.arrays import Array
from optlab.core.definition.callables import (
    NOTHING,
    PointBatch,
    UserFunction,
    holds_truths,
    real_numbers,
    refuse_truths,
    unmasked,
)
from optlab.core.errors import OptlabError, match_name, warn

PointFunction = Callable[[Array], Any]
_MOST_KEPT_GRADIENTS = 256
_KEYS = ("type", "fun", "jac", "args")


@runtime_checkable
class Constraints(Protocol):
    """Some of a problem's constraints, as functions of one point."""

    @property
    def has_slopes(self) -> bool: ...

    def sides(self, x: Array) -> tuple[Array, Array]:
        """g and h."""

    def slopes(self, x: Array) -> tuple[Array, Array]:
        """A row for each g, and for each h; NaN where it is not known."""

    def names(self) -> tuple[list[str], list[str]]:
        """Of each g and each h, once `sides` has been called."""


class ScipyForm:
    """Like SciPy, it calls each function with one point at a time."""

    def __init__(self, fun: Any, constraints: Any = (), args: Any = (), jac: Any = None) -> None:
        args = args if isinstance(args, tuple) else (args,)
        listed = constraint_list(constraints)
        self._parts = [
            each if isinstance(each, Constraints) else read_constraint(f"constraints[{i}]", each)
            for i, each in enumerate(listed)
        ]
        self._objective = _Objective(_WithArguments("fun", fun, args), _read_jac(jac, args))
        #: The numbers of variables that the linear constraints expect.
        self.widths = {part.width for part in self._parts if isinstance(part, _Range) and part.width}
        self.has_slopes = bool(self._objective.jac) or any(part.has_slopes for part in self._parts)
        self.batch = PointBatch(UserFunction("objective", self._objective), self)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        if len(self._parts) < 2:
            return self._parts[0].sides(x) if self._parts else (NOTHING, NOTHING)
        g, h = zip(*(part.sides(x) for part in self._parts), strict=True)
        return np.concatenate(g), np.concatenate(h)

    def slopes(self, points: Array) -> Array:
        tables = []
        for x in points:
            parts = [part.slopes(x) for part in self._parts]
            tables.append(
                np.vstack([self._objective.slope(x), *(g for g, _ in parts), *(h for _, h in parts)])
            )
        return np.array(tables)

    def columns(self) -> list[tuple[int, str]]:
        """The column among g and h, and the name, of each constraint, in the order given."""
        parts = [part.names() for part in self._parts]
        columns = iter(range(sum(len(g) + len(h) for g, h in parts)))
        inequalities = [[(next(columns), name) for name in g] for g, _ in parts]
        equalities = [[(next(columns), name) for name in h] for _, h in parts]
        return [each for g, h in zip(inequalities, equalities, strict=True) for each in g + h]


def constraint_list(constraints: Any) -> list[Any]:
    if isinstance(constraints, Mapping | str) or not isinstance(constraints, Iterable):
        return [] if constraints is None else [constraints]
    return list(constraints)


@dataclass(frozen=True)
class _WithArguments:
    label: str
    function: Any
    args: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise OptlabError(f"{self.label} must be a function, not {self.function!r:.40}.")

    def __call__(self, x: Array) -> Any:
        return self.function(x, *self.args)


def _read_jac(jac: Any, args: tuple[Any, ...]) -> PointFunction | bool:
    if jac is None or isinstance(jac, bool | np.bool_):
        return bool(jac)
    if isinstance(jac, str) and jac in ("2-point", "3-point", "cs"):
        return False
    return _WithArguments("jac", jac, args)


def _matrix(label: str, answer: Any, shape: tuple[int, int]) -> Array:
    if hasattr(answer, "matvec"):
        answer = answer @ np.eye(shape[1])
    table = real_numbers(answer.toarray() if hasattr(answer, "toarray") else answer)
    flat = table is not None and 1 in shape and table.size == shape[0] * shape[1]
    if table is None or not (flat or table.shape == shape):
        found = f"{answer!r:.60}" if table is None else f"shape {table.shape}"
        raise OptlabError(
            f"{label} returned {found}; expected shape {shape[1:] if shape[0] == 1 else shape}."
        )
    return table.reshape(shape)


class _Objective:
    """`jac` is a function, or True if `function` gives its value and its gradient together."""

    def __init__(self, function: PointFunction, jac: PointFunction | bool) -> None:
        self._function, self.jac = function, jac
        self._gradients: dict[bytes, Array] = {}

    def __call__(self, x: Array) -> Any:
        key = x.tobytes() if self.jac is True else b""
        answer = self._function(x)
        if self.jac is True:
            if not isinstance(answer, tuple | list) or len(answer) != 2:
                raise OptlabError(f"With jac=True, fun must return (value, gradient), not {answer!r:.60}.")
            if len(self._gradients) >= _MOST_KEPT_GRADIENTS:
                self._gradients = {}
            answer, self._gradients[key] = answer[0], _matrix("The gradient of fun", answer[1], (1, len(x)))
        elif isinstance(answer, tuple) and len(answer) == 2 and np.shape(answer[1]) == x.shape:
            answer = answer[0]
        if isinstance(answer, float):
            return answer
        if answer is None or np.size(answer) != 1:
            raise OptlabError(
                f"fun returned {answer!r:.60}; expected one number, shape (). "
                "For several objectives make a Problem."
            )
        return np.ravel(unmasked(answer))[0]

    def slope(self, x: Array) -> Array:
        if callable(self.jac):
            return _matrix("jac", self.jac(x.copy()), (1, len(x)))
        if not self.jac:
            return np.full((1, len(x)), np.nan)
        if x.tobytes() not in self._gradients:
            self(x.copy())
        return self._gradients[x.tobytes()]


class _Range:
    """low <= function(x) <= high. Each component gives its lower side, then its upper side."""

    def __init__(
        self, label: str, function: PointFunction, jac: PointFunction | None, low: Array, high: Array
    ) -> None:
        self._label, self._function, self._jac, self._low, self._high = label, function, jac, low, high
        self.has_slopes = jac is not None
        self._size: int | None = None
        self.width = jac.matrix.shape[1] if isinstance(jac, _Fixed) and jac.matrix is not None else 0

    def _lay_out(self, size: int) -> None:
        low, high = np.broadcast_to(self._low, size), np.broadcast_to(self._high, size)
        self._rows, upper = np.nonzero((np.isfinite([low, high]) & (low != high)).T)
        self._signs, self._ends = 2.0 * upper - 1, np.where(upper, high[self._rows], low[self._rows])
        self._equal = np.flatnonzero(low == high)
        self._levels, self._size = low[self._equal], size

    def sides(self, x: Array) -> tuple[Array, Array]:
        try:
            answer = self._function(x.copy())
        except Exception as error:
            error.add_note(f"The function of {self._label} raised this at x = {x.tolist()}.")
            raise
        value = real_numbers(answer)
        if value is None or value.size != self._size:
            self._check_first(answer, value)
        assert value is not None
        value = value.ravel()
        return self._signs * (value[self._rows] - self._ends) + 0.0, value[self._equal] - self._levels

    def _check_first(self, answer: Any, value: Array | None) -> None:
        expected = self._size if self._low.size == 1 else self._low.size
        if value is None or expected not in (None, value.size):
            count = "numbers" if expected is None else f"{expected} numbers at every point, one per limit"
            raise OptlabError(f"{self._label} returned {answer!r:.60}; expected {count}.")
        if holds_truths(answer) and ((self._low <= 0) & (self._high >= 0)).any():
            raise refuse_truths(self._label, "for a >= b or a == b return a - b")
        self._lay_out(value.size)

    def slopes(self, x: Array) -> tuple[Array, Array]:
        if self._size is None:
            self.sides(x)
        shape = (self._size or 0, len(x))
        table = np.full(shape, np.nan)
        if self._jac:
            table = _matrix(f"The jac of {self._label}", self._jac(x.copy()), shape)
        return self._signs[:, None] * table[self._rows], table[self._equal]

    def names(self) -> tuple[list[str], list[str]]:
        own = getattr(getattr(self._function, "function", None), "__name__", "")
        called = own if own.isidentifier() else self._label

        def name(row: np.integer, relation: str, end: float) -> str:
            return f"{called}(x){'' if self._size == 1 else f'[{row}]'} {relation} {end:g}"

        sides = zip(self._rows, self._signs, self._ends, strict=True)
        return (
            [name(row, "<=" if sign > 0 else ">=", end) for row, sign, end in sides],
            [name(row, "=", level) for row, level in zip(self._equal, self._levels, strict=True)],
        )


@dataclass(frozen=True)
class _Fixed:
    matrix: Any

    def __call__(self, x: Array) -> Any:
        return np.eye(len(x)) if self.matrix is None else self.matrix


def read_constraint(label: str, constraint: Any) -> _Range:
    if isinstance(constraint, Mapping):
        kind = match_name(f"type in {label}:", constraint.get("type"), ("eq", "ineq"))
        for key in constraint.keys() - set(_KEYS):
            for meant in get_close_matches(str(key).lower(), _KEYS, n=1, cutoff=0.54):
                warn(f"The key {key!r} of {label} is ignored; did you mean {meant!r}?")
        args = constraint.get("args", ())
        args = tuple(args) if isinstance(args, Iterable) else (args,)
        function = _WithArguments(f"{label}['fun']", constraint.get("fun"), args)
        jac = _WithArguments(label, constraint["jac"], args) if callable(constraint.get("jac")) else None
        return _Range(label, function, jac, np.zeros(1), np.array([0 if kind == "eq" else np.inf]))
    if not (hasattr(constraint, "lb") and hasattr(constraint, "ub")):
        raise OptlabError(
            f"{label} must be a formula, a LinearConstraint, a NonlinearConstraint or a dictionary such as "
            f"{{'type': 'ineq', 'fun': f}} for f(x) >= 0, not a {type(constraint).__name__}."
        )
    low, high = _limits(label, (constraint.lb, constraint.ub))
    if hasattr(constraint, "A"):
        return _Range(label, constraint.A.dot, _Fixed(constraint.A), low, high)
    if not hasattr(constraint, "fun"):  # Bounds, which limits x itself
        return _Range(label, np.asarray, _Fixed(None), low, high)
    given = getattr(constraint, "jac", None)
    return _Range(
        label, _WithArguments(f"{label}.fun", constraint.fun), given if callable(given) else None, low, high
    )


def _limits(label: str, ends: Sequence[Any]) -> tuple[Array, Array]:
    try:
        low, high = np.broadcast_arrays(*(np.ravel(end).astype(float) for end in ends))
    except (TypeError, ValueError):
        raise OptlabError(f"lb and ub of {label} must be numbers, as many in one as in the other.") from None
    if not np.all((low <= high) & (low < np.inf) & (high > -np.inf)):
        raise OptlabError(f"No number lies between lb and ub of {label}; put the lower limit first.")
    return low, high
