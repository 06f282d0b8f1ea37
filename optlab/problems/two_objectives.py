"""The usual first problems with two objectives."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from optlab.core.arrays import Array
from optlab.core.problem import Problem, ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import Entry, add_fixed, add_problem

FAMILY = "Two objectives"
_OBJECTIVES = ("f1", "f2")
_ZDT = (
    "E. Zitzler, K. Deb and L. Thiele (2000), Comparison of multiobjective evolutionary algorithms: "
    "empirical results."
)
_DISTANCE = r"d = 1 + \frac{9}{n - 1} \sum_{i=2}^{n} x_i"


def zdt1(x: Array) -> Values:
    d = 1 + 9 * x[:, 1:].mean(axis=1)
    return values(np.column_stack([x[:, 0], d - np.sqrt(x[:, 0] * d)]))


def zdt3(x: Array) -> Values:
    f, g, h = zdt1(x)
    f[:, 1] -= x[:, 0] * np.sin(10 * math.pi * x[:, 0])
    return f, g, h


def bnh(x: Array) -> Values:
    x1, x2 = x.T
    f = np.column_stack([4 * x1**2 + 4 * x2**2, (x1 - 5) ** 2 + (x2 - 5) ** 2])
    return values(f, [(x1 - 5) ** 2 + x2**2 - 25, 7.7 - (x1 - 8) ** 2 - (x2 + 3) ** 2])


def tnk(x: Array) -> Values:
    x1, x2 = x.T
    ripple = 0.1 * np.cos(16 * np.arctan2(x1, x2))
    return values(x.copy(), [1 + ripple - x1**2 - x2**2, (x1 - 0.5) ** 2 + (x2 - 0.5) ** 2 - 0.5])


def _build_zdt(batch: Callable[[Array], Values], info: ProblemInfo, dim: int) -> Problem:
    return batch_problem(batch, [(0, 1)] * dim, info)


def _add_zdt(batch: Callable[[Array], Values], second: str, about: str) -> None:
    name = batch.__name__
    info = ProblemInfo(
        name, name.upper(), ("f_1 = x_1", second, _DISTANCE), about, _ZDT, objectives=_OBJECTIVES
    )
    add_problem(Entry(name, info.title, FAMILY, partial(_build_zdt, batch, info), 30, range(2, 101)))


_add_zdt(
    zdt1,
    r"f_2 = d - \sqrt{x_1 d}",
    "The front is the convex curve f2 = 1 − √f1. The first variable moves along it, and all the others must "
    "be zero to reach it.",
)
_add_zdt(
    zdt3,
    r"f_2 = d - \sqrt{x_1 d} - x_1 \sin(10 \pi x_1)",
    "A wave breaks the front of ZDT1 into five separate pieces, and a population must keep members on each.",
)
_BNH = ProblemInfo(
    "bnh",
    "Binh and Korn (BNH)",
    (
        r"f_1 = 4x_1^2 + 4x_2^2",
        r"f_2 = (x_1 - 5)^2 + (x_2 - 5)^2",
        r"g_1 = (x_1 - 5)^2 + x_2^2 - 25 \le 0",
        r"g_2 = 7.7 - (x_1 - 8)^2 - (x_2 + 3)^2 \le 0",
    ),
    "Two bowls pull towards (0, 0) and (5, 5). The best compromises lie on the line between them, and then "
    "along the top of the box.",
    "T. T. Binh and U. Korn (1997), MOBES: a multiobjective evolution strategy for constrained optimization "
    "problems.",
    objectives=_OBJECTIVES,
)
_TNK = ProblemInfo(
    "tnk",
    "Tanaka (TNK)",
    (
        r"f_1 = x_1",
        r"f_2 = x_2",
        r"g_1 = 1 + 0.1 \cos(16 \arctan(x_1 / x_2)) - x_1^2 - x_2^2 \le 0",
        r"g_2 = (x_1 - 0.5)^2 + (x_2 - 0.5)^2 - 0.5 \le 0",
    ),
    "The objectives are the variables themselves, so both spaces show the same picture. The front lies on a "
    "rippled boundary, whose hollows break it into pieces.",
    "M. Tanaka, H. Watanabe, Y. Furukawa and T. Tanino (1995), GA-based decision support system for "
    "multicriteria optimization.",
    view=((0, 1.4), (0, 1.4)),
    objectives=_OBJECTIVES,
)
add_fixed(batch_problem(bnh, [(0, 5), (0, 3)], _BNH), FAMILY)
add_fixed(batch_problem(tnk, [(0, math.pi)] * 2, _TNK), FAMILY)
