"""Test functions of exactly two variables."""

import numpy as np
from numpy import pi

from optlab.core.arrays import Array
from optlab.problems.functions.define import LAGUNA_MARTI, PlainFunction, positions, square


@PlainFunction(
    "b2",
    "Bohachevsky (B2)",
    r"x_1^2 + 2 x_2^2 - 0.3\cos 3\pi x_1 - 0.4\cos 4\pi x_2 + 0.7",
    "From afar it is a plain bowl. Near the bottom, ripples make a score of small traps round the minimum.",
    LAGUNA_MARTI,
    box=(-50, 100),
    dims=(2,),
    view=square(-2, 2),
)
def b2(x: Array) -> Array:
    a, b = x.T
    return a * a + 2 * b * b + 0.3 * (1 - np.cos(3 * pi * a)) + 0.4 * (1 - np.cos(4 * pi * b))


@PlainFunction(
    "easom",
    "Easom",
    r"-\cos x_1 \cos x_2\, e^{-(x_1 - \pi)^2 - (x_2 - \pi)^2}",
    "One narrow hole in a vast plain. Away from it, f gives almost no hint of where to look.",
    LAGUNA_MARTI,
    box=(-100, 100),
    best_f=-1,
    optima=pi,
    dims=(2,),
    view=square(-5, 10),
)
def easom(x: Array) -> Array:
    a, b = x.T
    return -np.cos(a) * np.cos(b) * np.exp(-((a - pi) ** 2) - (b - pi) ** 2)


@PlainFunction(
    "goldstein-price",
    "Goldstein-Price",
    r"\begin{aligned} &\left[1 + (x_1 + x_2 + 1)^2"
    r" (19 - 14 x_1 + 3 x_1^2 - 14 x_2 + 6 x_1 x_2 + 3 x_2^2)\right] \\ \times &\left[30 + (2 x_1 - 3 x_2)^2"
    r" (18 - 32 x_1 + 12 x_1^2 + 48 x_2 - 36 x_1 x_2 + 27 x_2^2)\right] \end{aligned}",
    "Its values run from 3 to about a million. Three local minima lie in valleys that cross near the best.",
    LAGUNA_MARTI,
    box=(-2, 2),
    best_f=3,
    optima=[(0, -1)],
    dims=(2,),
)
def goldstein_price(x: Array) -> Array:
    s, d = x[:, 0] + x[:, 1], 2 * x[:, 0] - 3 * x[:, 1]
    return (1 + (s + 1) ** 2 * (19 - 14 * s + 3 * s * s)) * (30 + d * d * (18 - 16 * d + 3 * d * d))


def _shubert_optima(dim: int) -> list[tuple[float, float]]:
    """One factor at its lowest and the other at its highest; both repeat every 2π."""
    turns = 2 * pi * np.array([0, *range(1, 6), *range(-5, 0)])
    pairs = [(low, high) for low in turns - 1.425128428319761 for high in turns - 0.8003211004719731]
    return pairs + [(high, low) for low, high in pairs]


@PlainFunction(
    "shubert",
    "Shubert",
    r"\prod_{i=1}^{2} \sum_{k=1}^{5} k \cos\left((k + 1)\,x_i + k\right)",
    "Eighteen equally good minima stand in pairs among hundreds of poorer ones. Each is a narrow spike.",
    LAGUNA_MARTI,
    box=(-10, 10),
    best_f=-186.73090883102384,
    optima=_shubert_optima,
    dims=(2,),
)
def shubert(x: Array) -> Array:
    k = positions(5)
    factors = (k * np.cos((k + 1) * x[:, :, None] + k)).sum(axis=2)
    return factors[:, 0] * factors[:, 1]


@PlainFunction(
    "beale",
    "Beale",
    r"(1.5 - x_1 + x_1 x_2)^2 + (2.25 - x_1 + x_1 x_2^2)^2 + (2.625 - x_1 + x_1 x_2^3)^2",
    "Flat valleys run between steep corners. Only one leads to the minimum; another runs out of the box.",
    LAGUNA_MARTI,
    box=(-4.5, 4.5),
    optima=[(3, 0.5)],
    dims=(2,),
)
def beale(x: Array) -> Array:
    a, b = x.T
    return (1.5 - a + a * b) ** 2 + (2.25 - a + a * b * b) ** 2 + (2.625 - a + a * b * b * b) ** 2


@PlainFunction(
    "booth",
    "Booth",
    r"(x_1 + 2 x_2 - 7)^2 + (2 x_1 + x_2 - 5)^2",
    "A smooth bowl with one minimum. It is stretched at a slant, so the two variables depend on each other.",
    LAGUNA_MARTI,
    box=(-10, 10),
    optima=[(1, 3)],
    dims=(2,),
)
def booth(x: Array) -> Array:
    a, b = x.T
    return (a + 2 * b - 7) ** 2 + (2 * a + b - 5) ** 2


@PlainFunction(
    "matyas",
    "Matyas",
    r"0.26\,(x_1^2 + x_2^2) - 0.48\,x_1 x_2",
    "A shallow trough along the diagonal. Steps along one axis at a time make little headway in it.",
    LAGUNA_MARTI,
    box=(-5, 10),
    dims=(2,),
)
def matyas(x: Array) -> Array:
    a, b = x.T
    return 0.26 * (a * a + b * b) - 0.48 * a * b


@PlainFunction(
    "six-hump-camel",
    "Six-hump camel",
    r"4 x_1^2 - 2.1 x_1^4 + \frac{x_1^6}{3} + x_1 x_2 - 4 x_2^2 + 4 x_2^4",
    "Six minima lie close together at the bottom of a steep basin. Two of them are equally the best.",
    LAGUNA_MARTI,
    box=(-5, 5),
    best_f=-1.0316284534898774,
    optima=[(0.0898420131003, -0.7126564030207), (-0.0898420131003, 0.7126564030207)],
    dims=(2,),
    view=square(-2.2, 2.2),
)
def six_hump_camel(x: Array) -> Array:
    a, b = x.T
    a2, b2 = a * a, b * b
    return a2 * (4 + a2 * (a2 / 3 - 2.1)) + a * b + 4 * b2 * (b2 - 1)
