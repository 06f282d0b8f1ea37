"""A formula as a flat program for NumPy."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from optlab.core.arrays import Array
from optlab.core.formula.functions import FUNCTIONS


class Step(NamedTuple):
    """One node of a tree that is listed parts first."""

    #: "number", "variable", "negative", a function's name, or one of + - * / ^.
    kind: str
    #: How many earlier results it takes.
    arguments: int = 0
    #: A number's value, or which variable.
    value: Any = None


def _cube(x: Array) -> Array:
    return x * x * x


def _fourth(x: Array) -> Array:
    return np.square(np.square(x))


OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power},
    **{"negative": np.negative, "cube": _cube, "fourth": _fourth},
    **{name: function.compute for name, function in FUNCTIONS.items()},
}
# Multiplying is many times quicker than a general power.
SMALL_POWERS: dict[float, str] = {2: "square", 3: "cube", 4: "fourth"}
_NUMBER, _VARIABLE = -1, 0


class Program:
    """Steps for a stack machine. Whatever holds no variable is worked out once, here."""

    def __init__(self, steps: Iterable[Step]) -> None:
        #: None takes more than two arguments, and a variable is given by its position.
        self.steps: list[Step] = []
        with np.errstate(all="ignore"):
            for step in steps:
                if step.arguments:
                    self._add_operation(step.kind, step.arguments)
                else:
                    self.steps.append(
                        Step("number", 0, np.float64(step.value)) if step.kind == "number" else step
                    )
        self._code: list[tuple[int, Any]] = [
            (count, OPERATIONS[kind]) if count else (_NUMBER if kind == "number" else _VARIABLE, value)
            for kind, count, value in self.steps
        ]

    def _add_operation(self, kind: str, count: int) -> None:
        steps = self.steps
        if count > 2:
            for _ in range(count - 1):
                self._add_operation(kind, 2)
        elif steps[-1].kind == steps[-count].kind == "number":
            steps[-count:] = [Step("number", 0, OPERATIONS[kind](*(step.value for step in steps[-count:])))]
        elif kind == "^" and steps[-1].kind == "number" and steps[-1].value in SMALL_POWERS:
            steps[-1] = Step(SMALL_POWERS[steps[-1].value], 1)
        else:
            steps.append(Step(kind, count))

    @property
    def constant(self) -> float | None:
        """The value, if the formula holds no variable."""
        return float(self.steps[-1].value) if self.steps[-1].kind == "number" else None

    def __call__(self, columns: Array) -> Any:
        """The values for (dim, n) columns: (n,), or one number if the formula holds no variable."""
        stack: list[Any] = []
        for count, item in self._code:
            if count == 2:
                right = stack.pop()
                stack[-1] = item(stack[-1], right)
            elif count == 1:
                stack[-1] = item(stack[-1])
            else:
                stack.append(item if count == _NUMBER else columns[item])
        return stack[0]
