"""The functions and constants that a formula may use."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optlab.core.arrays import Array


@dataclass(frozen=True)
class Function:
    compute: Callable[..., Any]
    #: The fewest and the most arguments; None for no limit.
    fewest: int = 1
    most: int | None = 1


def _log(x: Array, base: Array | None = None) -> Array:
    return np.log(x) if base is None else np.log(x) / np.log(base)


def _cot(x: Array) -> Array:
    return 1 / np.tan(x)


def _sec(x: Array) -> Array:
    return 1 / np.cos(x)


def _csc(x: Array) -> Array:
    return 1 / np.sin(x)


_AS_IN_NUMPY = (
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh"),
    *("arcsinh", "arccosh", "arctanh", "exp", "log10", "log2", "log1p", "expm1"),
    *("sqrt", "cbrt", "square", "abs", "floor", "ceil", "sign"),
)

FUNCTIONS = {name: Function(getattr(np, name)) for name in _AS_IN_NUMPY} | {
    "cot": Function(_cot),
    "sec": Function(_sec),
    "csc": Function(_csc),
    "round": Function(np.rint),
    "ln": Function(np.log),
    "log": Function(_log, 1, 2),
    "atan2": Function(np.arctan2, 2, 2),
    "pow": Function(np.power, 2, 2),
    "mod": Function(np.mod, 2, 2),
    "hypot": Function(np.hypot, 2, None),
    "min": Function(np.minimum, 2, None),
    "max": Function(np.maximum, 2, None),
}

#: Other spellings, with those of Spanish, French and Russian textbooks.
SPELLINGS = {
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"sen": "sin", "senh": "sinh", "arcsen": "arcsin", "tg": "tan", "tgh": "tanh", "arctg": "arctan"},
    **{"ctg": "cot", "cotg": "cot", "cotan": "cot", "cosec": "csc", "sgn": "sign", "raiz": "sqrt"},
    **{"arctan2": "atan2", "power": "pow", "fabs": "abs", "absolute": "abs", "ceiling": "ceil"},
    **{"minimum": "min", "maximum": "max", "mín": "min", "máx": "max", "rint": "round"},
}

CONSTANTS = {"pi": np.pi, "e": np.e}
