"""Test functions that are bowls and valleys: the difficulty lies in their scaling, not in traps."""

from collections.abc import Callable
from functools import partial
from itertools import permutations

import numpy as np

from optlab.core.arrays import Array
from optlab.problems.functions.define import (
    LAGUNA_MARTI,
    TWO_OR_MORE,
    VILLELA,
    PlainFunction,
    positions,
    square,
)


@PlainFunction(
    "sphere",
    "Sphere",
    r"\sum_{i=1}^{D} x_i^2",
    "The easiest of all: one round bowl. It shows how fast a method closes in when nothing is in its way.",
    LAGUNA_MARTI,
    box=(-2.56, 5.12),
)
def sphere(x: Array) -> Array:
    return (x * x).sum(axis=1)


@PlainFunction(
    "sum-squares",
    "Sum of squares",
    r"\sum_{i=1}^{D} i\,x_i^2",
    "One bowl, a little steeper along each axis than along the last. Each variable can be solved alone.",
    LAGUNA_MARTI,
    box=(-5, 10),
)
def sum_squares(x: Array) -> Array:
    return (positions(x.shape[1]) * x * x).sum(axis=1)


@PlainFunction(
    "hyperellipsoid",
    "Hyperellipsoid",
    r"\sum_{i=1}^{D} i^2 x_i^2",
    "One bowl, D times narrower along the last axis than along the first. No single step size suits all.",
    VILLELA,
    box=(-1, 1),
)
def hyperellipsoid(x: Array) -> Array:
    return sphere(positions(x.shape[1]) * x)


@PlainFunction(
    "zakharov",
    "Zakharov",
    r"\sum_{i=1}^{D} x_i^2 + S^2 + S^4,\quad S = \frac{1}{2}\sum_{i=1}^{D} i\,x_i",
    "One minimum lies in a slanting trough. Its walls steepen quickly as variables are added.",
    LAGUNA_MARTI,
    box=(-5, 10),
)
def zakharov(x: Array) -> Array:
    s2 = (positions(x.shape[1]) * x).sum(axis=1) ** 2 / 4
    return sphere(x) + s2 + s2 * s2


@PlainFunction(
    "trid",
    "Trid",
    r"\sum_{i=1}^{D} (x_i - 1)^2 - \sum_{i=2}^{D} x_i x_{i-1}",
    "One bowl in which every variable is tied to its neighbours. The box grows as the dimension squared.",
    LAGUNA_MARTI,
    box=lambda dim: (-dim * dim, dim * dim),
    best_f=lambda dim: -dim * (dim + 4) * (dim - 1) / 6,
    optima=lambda dim: positions(dim) * positions(dim)[::-1],
    dims=TWO_OR_MORE,
)
def trid(x: Array) -> Array:
    # Written with differences, because the two sums of the formula nearly cancel.
    squares = sphere(x[:, 1:] - x[:, :-1]) + x[:, 0] ** 2 + x[:, -1] ** 2
    return squares / 2 - 2 * x.sum(axis=1) + x.shape[1]


@PlainFunction(
    "schwefel-1-2",
    "Schwefel 1.2",
    r"\sum_{i=1}^{D} \left(\sum_{j=1}^{i} x_j\right)^2",
    "One bowl, stretched at a slant to every axis. Changing one variable at a time is very slow.",
    VILLELA,
    box=(-100, 100),
)
def schwefel_1_2(x: Array) -> Array:
    return sphere(x.cumsum(axis=1))


@PlainFunction(
    "schwefel-2-22",
    "Schwefel 2.22",
    r"\sum_{i=1}^{D} |x_i| + \prod_{i=1}^{D} |x_i|",
    "One minimum at the tip of a funnel with sharp creases. With many variables the product is enormous.",
    VILLELA,
    box=(-10, 10),
    dims=range(1, 201),  # Much beyond this, the product overflows.
)
def schwefel_2_22(x: Array) -> Array:
    sizes = np.abs(x)
    return sizes.sum(axis=1) + sizes.prod(axis=1)


@PlainFunction(
    "powell",
    "Powell",
    r"\sum_{j=1}^{D/4} \left[(a + 10 b)^2 + 5 (c - d)^2 + (b - 2 c)^4 + 10 (a - d)^4\right],"
    r"\quad (a, b, c, d) = (x_{4j-3}, \dots, x_{4j})",
    "Near its one minimum the bowl is almost flat in half of all directions. The last digits come slowly.",
    LAGUNA_MARTI,
    box=(-4, 5),
    dims=range(4, 1001, 4),
)
def powell(x: Array) -> Array:
    a, b, c, d = (x[:, i::4] for i in range(4))
    return sphere(a + 10 * b) + 5 * sphere(c - d) + sphere((b - 2 * c) ** 2) + 10 * sphere((a - d) ** 2)


def _dixon_price_optima(dim: int) -> Array:
    x = 2 ** (2 ** (1 - positions(dim)) - 1)
    return np.array([x, [*x[:-1], -x[-1]]])


@PlainFunction(
    "dixon-price",
    "Dixon-Price",
    r"(x_1 - 1)^2 + \sum_{i=2}^{D} i\,(2 x_i^2 - x_{i-1})^2",
    "A curved valley leads to two equal minima. With many variables most searches stall at f = 2/3.",
    LAGUNA_MARTI,
    box=(-10, 10),
    optima=_dixon_price_optima,
    dims=TWO_OR_MORE,
    view=square(-3, 3),
)
def dixon_price(x: Array) -> Array:
    terms = positions(x.shape[1])[1:] * (2 * x[:, 1:] ** 2 - x[:, :-1]) ** 2
    return (x[:, 0] - 1) ** 2 + terms.sum(axis=1)


@PlainFunction(
    "colville",
    "Colville",
    r"\begin{aligned} &100 (x_2 - x_1^2)^2 + (1 - x_1)^2 + 90 (x_4 - x_3^2)^2 + (1 - x_3)^2 \\"
    r" &+ 10.1\left[(x_2 - 1)^2 + (x_4 - 1)^2\right] + 19.8 (x_2 - 1)(x_4 - 1) \end{aligned}",
    "Two Rosenbrock valleys tied together. A nearly level stretch at f = 7.88 looks like a minimum.",
    LAGUNA_MARTI,
    box=(-10, 10),
    optima=1.0,
    dims=(4,),
)
def colville(x: Array) -> Array:
    a, b, c, d = x.T
    valleys = 100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


def _powers(x: Array) -> Array:
    """(n, dim) -> (n, k, i): x_i to the power k = 1, …, dim."""
    return np.repeat(x[:, None], x.shape[1], axis=1).cumprod(axis=1)


@PlainFunction(
    "power-sum",
    "Power sum",
    r"\sum_{k=1}^{4} \left(\sum_{i=1}^{4} x_i^k - b_k\right)^2,\quad b = (8, 18, 44, 114)",
    "Any order of 1, 2, 2, 3 is a minimum. Each lies in a valley so flat that the last digits come slowly.",
    LAGUNA_MARTI,
    box=(0, 4),
    optima=sorted(set(permutations((1, 2, 2, 3)))),
    dims=(4,),
)
def power_sum(x: Array) -> Array:
    return sphere(_powers(x).sum(axis=2) - (8, 18, 44, 114))


#: Dimension -> (w, t) of a Perm function, which is the sum over k of (Σ_i w_ki (x_i^k - t_i^k))².
PermTerms = Callable[[int], tuple[Array, Array]]


def _perm_terms(dim: int) -> tuple[Array, Array]:
    i = positions(dim)
    return 1 + 0.5 / _powers(i[None])[0], i


def _perm_0_terms(dim: int) -> tuple[Array, Array]:
    i = positions(dim)
    return i + 10, 1 / i


def _perm_sums(terms: PermTerms, x: Array) -> Array:
    weights, target = terms(x.shape[1])
    return (weights * (_powers(x) - _powers(target[None]))).sum(axis=2)


def _perm_optima(terms: PermTerms, dim: int) -> Array:
    """The published minimum and, in few dimensions, the other exact zeros that lie near its reorderings."""
    weights, target = terms(dim)
    if dim > 4:
        return target
    x = np.array(list(permutations(target)))
    for _ in range(20):
        lower_powers = np.concatenate([np.ones_like(x)[:, None], _powers(x)[:, :-1]], axis=1)
        slopes = weights * positions(dim)[:, None] * lower_powers
        x -= (np.linalg.pinv(slopes) @ _perm_sums(terms, x)[:, :, None])[:, :, 0]
    zeros = x[sphere(_perm_sums(terms, x)) < 1e-24]
    return zeros[np.sort(np.unique(zeros.round(6), axis=0, return_index=True)[1])]


@PlainFunction(
    "perm",
    "Perm",
    r"\sum_{k=1}^{D} \left(\sum_{i=1}^{D} (i^k + 0.5)\left[(x_i / i)^k - 1\right]\right)^2",
    "The minimum (1, 2, …, D) lies on a wall of the box. Every reordering of it lies near another dip.",
    LAGUNA_MARTI,
    box=lambda dim: (-dim, dim),
    optima=partial(_perm_optima, _perm_terms),
    dims=range(2, 51),  # Much beyond this, the powers overflow.
)
def perm(x: Array) -> Array:
    return sphere(_perm_sums(_perm_terms, x))


@PlainFunction(
    "perm-0",
    "Perm 0",
    r"\sum_{k=1}^{D} \left(\sum_{i=1}^{D} (i + 10)\left(x_i^k - i^{-k}\right)\right)^2",
    "The minimum (1, 1/2, …, 1/D) lies in a flat floor between steep walls. Its reorderings lie near dips.",
    LAGUNA_MARTI,
    box=lambda dim: (-dim, dim),
    optima=partial(_perm_optima, _perm_0_terms),
    dims=range(2, 51),
)
def perm_0(x: Array) -> Array:
    return sphere(_perm_sums(_perm_0_terms, x))
