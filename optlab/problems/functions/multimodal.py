"""Test functions of any dimension with very many local minima."""

from dataclasses import replace

import numpy as np
from numpy import pi

from optlab.core.arrays import Array
from optlab.problems.functions.classic import SCHWEFEL_PEAK, SCHWEFEL_X
from optlab.problems.functions.define import LAGUNA_MARTI, VILLELA, PlainFunction, positions, square

_RASTRIGIN = PlainFunction(
    "rastrigin",
    "Rastrigin",
    r"10\,D + \sum_{i=1}^{D} \left(x_i^2 - 10\cos 2\pi x_i\right)",
    "A bowl lined like an egg box, with a trap near every point whose coordinates are whole. "
    "The traps next to the minimum are almost as deep as it is.",
    LAGUNA_MARTI,
    box=(-5.12, 5.12),
)
_GRIEWANK = PlainFunction(
    "griewank",
    "Griewank",
    r"1 + \sum_{i=1}^{D} \frac{x_i^2}{4000} - \prod_{i=1}^{D} \cos\frac{x_i}{\sqrt{i}}",
    "A very wide bowl covered in fine ripples. Near the bottom, the ripples hide the slope.",
    LAGUNA_MARTI,
    box=(-300, 600),
    view=square(-30, 30),
)
_ACKLEY = PlainFunction(
    "ackley",
    "Ackley",
    r"20 + e - 20\exp\left(-0.2\sqrt{\frac{1}{D}\sum_{i=1}^{D} x_i^2}\right)"
    r" - \exp\left(\frac{1}{D}\sum_{i=1}^{D} \cos 2\pi x_i\right)",
    "One deep funnel in a nearly level plain. Small pits all over it stop any search with short steps.",
    LAGUNA_MARTI,
    box=(-15, 30),
    view=square(-8, 8),
)


@replace(
    _RASTRIGIN,
    name="rastrigin-wide",
    title="Rastrigin on ±600",
    citation=VILLELA,
    box=(-600, 600),
    view=square(-5.12, 5.12),
)
@_RASTRIGIN
def rastrigin(x: Array) -> Array:
    return (x * x + 10 * (1 - np.cos(2 * pi * x))).sum(axis=1)


@replace(_GRIEWANK, name="griewank-centred", title="Griewank on ±600", citation=VILLELA, box=(-600, 600))
@_GRIEWANK
def griewank(x: Array) -> Array:
    return (x * x).sum(axis=1) / 4000 + (1 - np.cos(x / np.sqrt(positions(x.shape[1]))).prod(axis=1))


@replace(_ACKLEY, name="ackley-centred", title="Ackley on ±32", citation=VILLELA, box=(-32, 32))
@_ACKLEY
def ackley(x: Array) -> Array:
    dim = x.shape[1]
    funnel = np.expm1(-0.2 * np.sqrt((x * x).sum(axis=1) / dim))
    pits = np.expm1(np.cos(2 * pi * x).sum(axis=1) / dim - 1)
    return 0.0 - 20 * funnel - np.e * pits


@PlainFunction(
    "levy",
    "Levy",
    r"\begin{aligned} &\sin^2 \pi z_1 + \sum_{i=1}^{D-1} (z_i - 1)^2 \left[1 + 10\sin^2(\pi z_i + 1)\right]"
    r" \\ &+ (z_D - 1)^2 \left(1 + \sin^2 2\pi z_D\right),\quad z_i = \frac{x_i + 3}{4} \end{aligned}",
    "Ridges that grow with the distance from the minimum cut the bowl into strips. Each strip is a trap.",
    LAGUNA_MARTI,
    box=(-10, 10),
    optima=1.0,
)
def levy(x: Array) -> Array:
    w = (x - 1) / 4
    head, last = w[:, :-1], w[:, -1]
    ridges = (head * head * (1 + 10 * np.sin(pi * head + 1) ** 2)).sum(axis=1)
    return np.sin(pi * w[:, 0]) ** 2 + ridges + last * last * (1 + np.sin(2 * pi * last) ** 2)


@PlainFunction(
    "schwefel-2-26",
    "Schwefel 2.26",
    r"\sum_{i=1}^{D} x_i \sin\sqrt{|x_i|}",
    "Schwefel's function mirrored and without its constant. The deepest well is far from the next best.",
    VILLELA,
    box=(-500, 500),
    best_f=lambda dim: -SCHWEFEL_PEAK * dim,
    optima=-SCHWEFEL_X,
    falls_outside=True,
)
def schwefel_2_26(x: Array) -> Array:
    return (x * np.sin(np.sqrt(np.abs(x)))).sum(axis=1)


def _excess_squared(x: Array, limit: float) -> Array:
    return np.maximum(np.abs(x) - limit, 0) ** 2


@PlainFunction(
    "penalised-1",
    "Penalised 1",
    r"\begin{aligned} &\frac{\pi}{D}\left[10 q_1 + \sum_{i=1}^{D-1} \frac{(x_i - 1)^2}{8} (1 + 10 q_{i+1})"
    r" + \frac{(x_D - 1)^2}{8}\right] \\ &+ 100\sum_{i=1}^{D} \max(0, |x_i| - 10)^2,"
    r"\quad q_i = \sin^2\frac{\pi (x_i - 1)}{4} \end{aligned}",
    "Steep walls rise beyond ±10. Inside them, ridges leave a trap every four units along each axis.",
    VILLELA,
    box=(-50, 50),
    optima=1.0,
    view=square(-12, 12),
)
def penalised_1(x: Array) -> Array:
    squares, q = (x - 1) ** 2 / 8, np.sin(pi / 4 * (x - 1)) ** 2
    ridges = 10 * q[:, 0] + (squares[:, :-1] * (1 + 10 * q[:, 1:])).sum(axis=1) + squares[:, -1]
    return pi / x.shape[1] * ridges + 100 * _excess_squared(x, 10).sum(axis=1)


@PlainFunction(
    "penalised-2",
    "Penalised 2",
    r"\begin{aligned} &0.1\left[\sin^2 3\pi x_1 + \sum_{i=1}^{D-1} (x_i - 1)^2 (1 + \sin^2 3\pi x_{i+1})"
    r" + (x_D - 1)^2 (1 + \sin^2 2\pi x_D)\right] \\ &+ 100\sum_{i=1}^{D} \max(0, |x_i| - 5)^4 \end{aligned}",
    "Steep walls rise beyond ±5. Inside them, fine ripples leave three traps in every unit along each axis.",
    VILLELA,
    box=(-50, 50),
    optima=1.0,
    view=square(-5, 5),
)
def penalised_2(x: Array) -> Array:
    w = x - 1
    squares, q = w * w, np.sin(3 * pi * w) ** 2
    last = squares[:, -1] * (1 + np.sin(2 * pi * w[:, -1]) ** 2)
    ripples = q[:, 0] + (squares[:, :-1] * (1 + q[:, 1:])).sum(axis=1) + last
    return 0.1 * ripples + 100 * (_excess_squared(x, 5) ** 2).sum(axis=1)
