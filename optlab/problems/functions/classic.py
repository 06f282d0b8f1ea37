"""The four functions on which every method is first shown."""

import numpy as np
from numpy import pi

from optlab.core.arrays import Array
from optlab.problems.functions.define import TWO_OR_MORE, PlainFunction, square

FAMILY = "Classic four"

#: Where x sin √|x| peaks in [-500, 500], and its height there.
SCHWEFEL_X = 420.9687463599821
SCHWEFEL_PEAK = 418.9828872724338


@PlainFunction(
    "branin",
    "Branin",
    r"\left(x_2 - \frac{5 x_1^2}{4\pi^2} + \frac{5 x_1}{\pi} - 6\right)^2"
    r" + 10\left(1 - \frac{1}{8\pi}\right)\cos x_1 + 10",
    "Three equally good minima lie along one curved valley. "
    "Each is easy to reach, but a population that splits between them is slow to settle.",
    "F. H. Branin (1972), in the form of M. Laguna and R. Martí (2005), with 5 in place of 5.1.",
    box=(-5, 15),
    best_f=5 / (4 * pi),
    optima=[(k * pi, 1.25 * k * k - 5 * k + 6) for k in (1, -1, 3, -3, 5, 7)],
    dims=(2,),
    family=FAMILY,
)
def branin(x: Array) -> Array:
    a, b = x.T
    valley = b + a * (5 / pi - 5 / (4 * pi**2) * a) - 6
    return valley * valley + 10 * (1 - 1 / (8 * pi)) * np.cos(a) + 10


@PlainFunction(
    "schwefel",
    "Schwefel",
    r"418.9829\,D - \sum_{i=1}^{D} x_i \sin\sqrt{|x_i|}",
    "The deepest of many wells lies near a corner of the box, far from the next best. "
    "Nothing in the middle points the way, so a search that settles early settles wrongly.",
    "H.-P. Schwefel (1981), Numerical optimization of computer models.",
    box=(-500, 500),
    optima=SCHWEFEL_X,
    falls_outside=True,
    family=FAMILY,
)
def schwefel(x: Array) -> Array:
    return (SCHWEFEL_PEAK - x * np.sin(np.sqrt(np.abs(x)))).sum(axis=1)


@PlainFunction(
    "space-paper",
    "Space-Paper",
    r"\sum_{i=1}^{D} \left(x_i^4 - 16 x_i^2 + 0.5 x_i\right)",
    "Each variable has two wells of almost the same depth, which makes four in the plane. "
    "They fill a tiny part of a box whose walls rise into the millions.",
    "Y.-T. Hsiao and others (2005), the paper that introduced space gravitational optimisation.",
    box=(-50, 50),
    best_f=lambda dim: -65.41616132216453 * dim,
    optima=-2.836207492245858,
    view=square(-6, 6),
    family=FAMILY,
)
def space_paper(x: Array) -> Array:
    squares = x * x
    return (squares * (squares - 16) + 0.5 * x).sum(axis=1)


@PlainFunction(
    "rosenbrock",
    "Rosenbrock",
    r"\sum_{i=1}^{D-1} \left[100\,(x_{i+1} - x_i^2)^2 + (x_i - 1)^2\right]",
    "The minimum lies in a narrow, curved valley with a nearly flat floor. "
    "Finding the valley is easy; following it needs steps that change all variables together.",
    "H. H. Rosenbrock (1960), An automatic method for finding the greatest or least value of a function.",
    box=(-10, 10),
    optima=1.0,
    dims=TWO_OR_MORE,
    view=((-2.5, 2.5), (-1.5, 3.5)),
    family=FAMILY,
)
def rosenbrock(x: Array) -> Array:
    # One contiguous row per variable is much quicker to slice and sum than short columns.
    rows = x.T.copy()
    head = rows[:-1]
    valley = rows[1:] - head * head
    head -= 1
    return (100 * valley * valley + head * head).sum(axis=0)
