"""Hartmann's and Shekel's test functions: a few wells, placed by tables."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array
from optlab.problems.functions.define import LAGUNA_MARTI, PlainFunction

_HARTMANN_DEPTHS = np.array([1, 1.2, 3, 3.2])

_SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
_SHEKEL_CENTRES = np.array(
    [
        (4, 4, 4, 4),
        (1, 1, 1, 1),
        (8, 8, 8, 8),
        (6, 6, 6, 6),
        (3, 7, 3, 7),
        (2, 9, 2, 9),
        (5, 5, 3, 3),
        (8, 1, 8, 1),
        (6, 2, 6, 2),
        (7, 3.6, 7, 3.6),
    ]
)


def _hartmann(steepness: Array, centres: Array, x: Array) -> Array:
    distances = (steepness * (x[:, None] - centres) ** 2).sum(axis=2)
    return -(_HARTMANN_DEPTHS * np.exp(-distances)).sum(axis=1)


def _add_hartmann(steepness: ArrayLike, centres: ArrayLike, best_f: float, best_x: list[float]) -> None:
    dim = len(best_x)
    PlainFunction(
        f"hartmann-{dim}",
        f"Hartmann {dim}",
        rf"-\sum_{{k=1}}^{{4}} c_k \exp\left(-\sum_{{j=1}}^{{{dim}}} a_{{kj}} (x_j - p_{{kj}})^2\right)",
        "Four smooth wells, each stretched along other axes, overlap. A wide one draws many searches astray.",
        LAGUNA_MARTI,
        box=(0, 1),
        best_f=best_f,
        optima=best_x,
        dims=(dim,),
    )(partial(_hartmann, np.array(steepness), np.array(centres)))


def _shekel(wells: int, x: Array) -> Array:
    distances = ((x[:, None] - _SHEKEL_CENTRES[:wells]) ** 2).sum(axis=2)
    return -(1 / (distances + _SHEKEL_WIDTHS[:wells])).sum(axis=1)


def _add_shekel(wells: int, best_f: float, best_x: list[float]) -> None:
    PlainFunction(
        f"shekel-{wells}",
        f"Shekel, {wells} wells",
        rf"-\sum_{{k=1}}^{{{wells}}} \frac{{1}}{{\lVert x - a_k \rVert^2 + c_k}}",
        f"{wells} narrow wells are sunk in a level plain. From a distance, the deepest looks like the rest.",
        LAGUNA_MARTI,
        box=(0, 10),
        best_f=best_f,
        optima=best_x,
        dims=(4,),
    )(partial(_shekel, wells))


_add_hartmann(
    [(3, 10, 30), (0.1, 10, 35), (3, 10, 30), (0.1, 10, 35)],
    [(0.3689, 0.117, 0.2673), (0.4699, 0.4387, 0.747), (0.1091, 0.8732, 0.5547), (0.03815, 0.5743, 0.8828)],
    -3.8627821478207554,
    [0.114614339, 0.55564885, 0.852546954],
)
_add_hartmann(
    [
        (10, 3, 17, 3.5, 1.7, 8),
        (0.05, 10, 17, 0.1, 8, 14),
        (3, 3.5, 1.7, 10, 17, 8),
        (17, 8, 0.05, 10, 0.1, 14),
    ],
    [
        (0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886),
        (0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991),
        (0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665),
        (0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381),
    ],
    -3.322368011415515,
    [0.201689511, 0.150010692, 0.476873974, 0.27533243, 0.311651617, 0.657300534],
)
_add_shekel(5, -10.153199679058227, [4.000037153, 4.000133277, 4.000037153, 4.000133277])
_add_shekel(7, -10.40294056681866, [4.000572916, 4.000689366, 3.999489709, 3.999606159])
_add_shekel(10, -10.536409816692045, [4.000746532, 4.000592934, 3.999663398, 3.999509801])
