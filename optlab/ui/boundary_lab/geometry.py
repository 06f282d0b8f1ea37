"""A problem laid out for operators to work on by themselves, outside any run."""

import sys
from collections.abc import Mapping
from copy import copy
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.evaluator import RunEvaluator
from optlab.core.population import Population
from optlab.core.problem import Problem

Point = tuple[float, ...]

#: A view more drawn out than this is too thin to read with one scale on both axes.
_MOST_ASPECT = 4
#: A move of this many boxes comes from a gradient that is zero but for the length of the probe.
_FAR = 100
_MOST_NUMBERS = 3


def free_evaluator(problem: Problem) -> RunEvaluator:
    """One without a budget. Like a run, use it under `np.errstate(all="ignore")`."""
    return RunEvaluator(problem, sys.maxsize, several_objectives=True)


def evaluated(problem: Problem, points: ArrayLike) -> Population:
    with np.errstate(all="ignore"):
        return free_evaluator(problem)(np.array(points, dtype=float))


def opening_view(problem: Problem) -> Array:
    """A row (low, high) for each variable. With more than two, the box's middle: a plane has room there."""
    if problem.dim > 2:
        return problem.bounds @ np.array([[0.85, 0.15], [0.15, 0.85]])
    return np.array(problem.info.view or problem.bounds, dtype=float)


def squared(problem: Problem) -> tuple[Problem, bool]:
    """The problem with its opening view as square as its box allows, and whether angles can be true in it."""
    view, (low, high) = opening_view(problem), problem.bounds.T
    widths = np.minimum(np.ptp(view, axis=1).max(), high - low)
    if widths.max() > _MOST_ASPECT * widths.min():
        return problem, False
    x, y = (view.mean(axis=1) - widths / 2).clip(low, high - widths).tolist()
    shown = copy(problem)
    shown.info = replace(problem.info, view=((x, x + widths[0]), (y, y + widths[1])))
    return shown, True


def cell_centres(view: Array, side: int) -> Array:
    """(side², 2), row by row from the bottom."""
    across, up = view[:, :1] + np.ptp(view, axis=1, keepdims=True) * (np.arange(side) + 0.5) / side
    return np.column_stack([np.tile(across, side), np.repeat(up, side)])


def round_points(view: Array, count: int) -> Array:
    """Points scattered over a view, with few decimals so that they are easy to calculate with."""
    widths = np.ptp(view, axis=1)
    points = view[:, 0] + widths * np.random.default_rng(0).uniform(0.02, 0.98, (count, len(view)))
    return rounded(points, view).clip(*view.T)


def rounded(points: Array, view: Array) -> Array:
    widths = np.ptp(view, axis=1)
    decimals = np.ceil(-np.log10(np.where(widths > 0, widths, 1) / 20)).astype(int)
    return np.column_stack([points[:, j].round(decimals[j]) for j in range(len(view))]) + 0.0


def near_the_edge(points: Array, view: Array) -> Array:
    """From 0 well inside a view to 1 on its edge, and more beyond it."""
    widths = np.ptp(view, axis=1)
    offsets = np.abs(points - view.mean(axis=1)) / np.where(widths > 0, widths, 1)
    return np.maximum(offsets.max(axis=1) - 0.4, 0) * 10


def into_box(problem: Problem, name: str, point: Point) -> tuple[Point, str]:
    """The nearest point of the box, and a sentence if that is another point."""
    if len(point) != problem.dim:
        raise OptlabError(
            f"{name} needs a number for each of the {problem.dim} variables, and has {len(point)}."
        )
    inside = tuple(np.clip(point, *problem.bounds.T).tolist())
    if inside == point:
        return point, ""
    return inside, f"{name} lies outside the box, so the nearest point in it is used: {pair_text(inside)}."


def flat_remark(problem: Problem, vectors: Mapping[str, Array]) -> str:
    """A sentence if a violated constraint's feasibility vector is missing, or absurdly long."""
    for name, vector in vectors.items():
        if not vector.any():
            return f"The gradient of {name} is zero or undefined at this point, so it gives no direction."
        if np.abs(vector).max() > _FAR * np.ptp(problem.bounds, axis=1).max():
            return f"The gradient of {name} is all but zero at this point, so its move overshoots the box."
    return ""


def number_text(value: float, digits: int = 3) -> str:
    if not np.isfinite(value):
        return "undefined"
    digits_text, _, power = f"{value + 0.0:.{digits}g}".partition("e")
    return (f"{digits_text}e{int(power)}" if power else digits_text).replace("-", "−")


def pair_text(point: ArrayLike, digits: int = 6) -> str:
    numbers = [number_text(value, digits) for value in np.ravel(point)]
    return f"({', '.join(numbers[:_MOST_NUMBERS] + ['…'] * (len(numbers) > _MOST_NUMBERS))})"
