"""What a formula's structure tells: its exact slopes, its linear form, the gaps between its values."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.formula.program import OPERATIONS, SMALL_POWERS, Program

#: Flat between jumps, so that a slope says nothing of where to go.
STEPPED = frozenset({"floor", "ceil", "round", "sign", "mod"})
KINKED = frozenset({"abs", "min", "max", "hypot"})

#: dy/dx from x and y.
_SLOPE: dict[str, Callable[[Any, Any], Any]] = {
    "negative": lambda x, y: -1.0,
    "square": lambda x, y: 2 * x,
    "cube": lambda x, y: 3 * x * x,
    "fourth": lambda x, y: 4 * x * x * x,
    "sqrt": lambda x, y: 0.5 / y,
    "cbrt": lambda x, y: 1 / (3 * y * y),
    "abs": lambda x, y: np.sign(x),
    "exp": lambda x, y: y,
    "expm1": lambda x, y: np.exp(x),
    "ln": lambda x, y: 1 / x,
    "log": lambda x, y: 1 / x,
    "log2": lambda x, y: 1 / (x * math.log(2)),
    "log10": lambda x, y: 1 / (x * math.log(10)),
    "log1p": lambda x, y: 1 / (1 + x),
    "sin": lambda x, y: np.cos(x),
    "cos": lambda x, y: -np.sin(x),
    "tan": lambda x, y: 1 + y * y,
    "cot": lambda x, y: -1 - y * y,
    "sec": lambda x, y: y * np.tan(x),
    "csc": lambda x, y: -y / np.tan(x),
    "sinh": lambda x, y: np.cosh(x),
    "cosh": lambda x, y: np.sinh(x),
    "tanh": lambda x, y: np.cosh(x) ** -2,
    "arcsin": lambda x, y: 1 / np.sqrt(1 - x * x),
    "arccos": lambda x, y: -1 / np.sqrt(1 - x * x),
    "arctan": lambda x, y: 1 / (1 + x * x),
    "arcsinh": lambda x, y: 1 / np.hypot(x, 1),
    "arccosh": lambda x, y: 1 / np.sqrt(x * x - 1),
    "arctanh": lambda x, y: 1 / (1 - x * x),
}
#: dy/da and dy/db from a, b and y.
_SLOPES: dict[str, Callable[[Any, Any, Any], tuple[Any, Any]]] = {
    "+": lambda a, b, y: (1.0, 1.0),
    "-": lambda a, b, y: (1.0, -1.0),
    "*": lambda a, b, y: (b, a),
    "/": lambda a, b, y: (1 / b, -y / b),
    "^": lambda a, b, y: (np.where(b == 0, 0, b * a ** (b - 1)), np.where(y == 0, 0, y * np.log(a))),
    "log": lambda a, b, y: (1 / (a * np.log(b)), -y / (b * np.log(b))),
    "atan2": lambda a, b, y: (b / (a * a + b * b), -a / (a * a + b * b)),
    "hypot": lambda a, b, y: (a / y, b / y),
    "min": lambda a, b, y: (1.0 * (a <= b), 1.0 * (a > b)),
    "max": lambda a, b, y: (1.0 * (a >= b), 1.0 * (a < b)),
}


def gradient(program: Program, columns: Array) -> Array:
    """The slopes (dim, n) at (dim, n) columns, by reverse-mode differentiation; NaN where undefined."""
    stack: list[Any] = []
    partials: list[tuple[Any, ...]] = []
    for kind, count, value in program.steps:
        if count:
            given = stack[-count:]
            stack[-count:] = [result := OPERATIONS[kind](*given)]
            partials.append(
                (_SLOPE[kind](given[0], result),) if count == 1 else _SLOPES[kind](given[0], given[1], result)
            )
        else:
            stack.append(value if kind == "number" else columns[value])
    slopes = np.zeros(columns.shape)
    weights: list[Any] = [1.0]
    for kind, count, value in reversed(program.steps):
        weight = weights.pop()
        if kind in ("min", "max"):
            # The side that is not chosen may have an infinite slope, and 0 times that is NaN.
            weights += [np.where(partial, weight, 0.0) for partial in partials.pop()]
        elif kind == "+":
            weights += [weight] * len(partials.pop())
        elif count:
            weights += [weight * partial for partial in partials.pop()]
        elif kind == "variable":
            slopes[value] += weight
    return np.where(np.isnan(stack[0]), np.nan, slopes)


def linear_form(program: Program, dim: int) -> Array | None:
    """Each variable's coefficient and then the constant term, or None if the formula is not linear."""
    stack: list[Array] = []
    for kind, count, value in program.steps:
        if not count:
            stack.append(row := np.zeros(dim + 1))
            row[-1 if kind == "number" else value] = value if kind == "number" else 1
        elif kind in ("+", "-", "negative"):
            stack[-count:] = [OPERATIONS[kind](*stack[-count:])]
        elif (
            count == 2 and kind in "*/^" and not stack[-1][:-1].any() and (kind != "^" or stack[-1][-1] == 1)
        ):
            number = stack.pop()[-1]
            stack[-1] = OPERATIONS[kind](stack[-1], number)
        elif kind == "*" and not stack[-2][:-1].any():
            stack[-2:] = [stack[-2][-1] * stack[-1]]
        else:
            return None
    return stack[0] if np.isfinite(stack[0]).all() else None


def spacing(program: Program) -> Fraction | None:
    """A number that divides every value at whole-number points, if one is evident."""
    powers = {name: int(power) for power, name in SMALL_POWERS.items()}
    stack: list[Fraction] = []
    for place, (kind, count, value) in enumerate(program.steps):
        by_number = count == 2 and program.steps[place - 1].kind == "number"
        if kind == "variable":
            stack.append(Fraction(1))
        elif kind == "number" and math.isfinite(value):
            fraction = Fraction(value).limit_denominator(10**6)
            if not math.isclose(fraction, value, rel_tol=1e-15):
                return None
            stack.append(abs(fraction))
        elif kind in ("+", "-", "min", "max", "mod"):
            b, a = stack.pop(), stack.pop()
            stack.append(Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator)))
        elif kind == "*":
            stack.append(stack.pop() * stack.pop())
        elif kind == "/" and by_number and stack[-1]:
            stack[-2:] = [stack[-2] / stack[-1]]
        elif kind in powers:
            stack[-1] **= powers[kind]
        elif kind in STEPPED:
            stack[-1] = Fraction(1)
        elif kind not in ("negative", "abs"):
            return None
        if stack[-1].denominator > 10**9 or stack[-1] > 10**30:
            return None
    return stack[0]
