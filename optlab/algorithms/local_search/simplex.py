"""Nelder and Mead's moves, for the method alone and as a stage after SGO."""

from collections.abc import Generator
from typing import Any

import numpy as np

from optlab.algorithms.gravitational.hybrids.base import offer, up_to
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search

SIMPLEX = Layer("simplex", "green", size=1.3, filled=True)
BEFORE = Layer("simplex", "grey", dashed=True)
LINE = Layer("trials", "orange", dashed=True)
REFUSED = Layer("trials", "red", "cross")

NELDER_MEAD = "J. A. Nelder and R. Mead (1965), A simplex method for function minimization"


def size_parameter(default: float) -> Any:
    return param(
        default,
        1e-9,
        0.5,
        slider=(0.001, 0.5),
        log=True,
        main=True,
        label="Size of a new simplex",
        help="Its edges along the axes, as a share of the box. Higher looks past small wells.",
    )


def tolerance_parameter(main: bool = False) -> Any:
    return param(
        1e-10,
        0,
        0.1,
        slider=(1e-12, 0.01),
        log=True,
        main=main,
        label="Collapsed size",
        help="A simplex below this share of the box is finished. Higher stops sooner, with fewer digits.",
    )


def corners_round(search: Search, point: Array, size: float) -> Array:
    """`point`, and one step from it along each axis that is not fixed."""
    step, whole = size * search.width, search.evaluate.integers
    step[whole] = np.ceil(step[whole])
    step[point + step > search.upper] *= -1
    corners = np.vstack([point, point + np.diag(step)[search.width > 0]])
    return np.asarray(np.clip(corners, search.lower, search.upper))


class Simplex:
    """`corners` are kept apart from the evaluated `vertices`, whose integer variables are rounded."""

    def __init__(self, search: Search, corners: Array, vertices: Population | None = None) -> None:
        self.search = search
        self.corners = corners.copy()
        self.vertices = search.evaluate(corners) if vertices is None else vertices

    def crawl(self, tolerance: float, iterations: int = 0) -> Generator[Population, Indices, str]:
        """Show the simplex, then move it until it has collapsed; give the reason for stopping."""
        search = self.search
        # Far from the origin, neighbouring floats can be further apart than the tolerance.
        finest = tolerance * search.width + 4 * np.spacing(np.abs(search.lower) + search.width)
        yield from self._show()
        for done in up_to(iterations):
            if (np.abs(self.corners - self.corners[0]) <= finest).all():
                return f"The simplex collapsed to a point after {done - 1:,} steps."
            self.step()
            yield from self._show()
        return f"The simplex took its {iterations:,} steps."

    def step(self) -> None:
        search, better = self.search, self.search.handler.better
        order = search.handler.sort(self.vertices)
        best, second_worst, worst = order[0], order[-2], order[-1]
        before = self.corners.copy()
        centre = np.add.reduce(before[order[:-1]]) / (len(order) - 1)
        tried = [before[worst]]

        def trial(factor: float) -> tuple[Array, Population]:
            point = centre + factor * (centre - before[worst])
            tried.append(np.minimum(np.maximum(point, search.lower), search.upper))
            return tried[-1], search.evaluate(tried[-1])

        point, value = trial(1)
        move = "Reflection: the worst corner flips through the centre of the others"
        accepted = True
        if better(value, self.vertices[best])[0]:
            further, further_value = trial(2)
            if better(further_value, value)[0]:
                point, value = further, further_value
                move = "Expansion: the flip beats every corner, and twice as far is better still"
        elif not better(value, self.vertices[second_worst])[0]:
            reflected, worst_value = value, self.vertices[worst]
            if better(reflected, worst_value)[0]:
                point, value = trial(0.5)
                move = "Outside contraction: the flip gains little, so the corner goes half as far"
                accepted = not better(reflected, value)[0]
            else:
                point, value = trial(-0.5)
                move = "Inside contraction: the flip is no better, so the corner moves halfway in"
                accepted = bool(better(value, worst_value)[0])

        moved = order[-1:] if accepted else order[1:]
        if not accepted:
            point = (before[moved] + before[best]) / 2
            value = search.evaluate(point)
            move = "Shrink: no trial helps, so every corner moves halfway to the best"
        self.corners[moved] = point
        self.vertices.put(moved, value)
        if sketch := search.sketch:
            sketch.jumped(moved)
            sketch.lines(BEFORE, _closed(before))
            sketch.lines(LINE, tried)
            sketch.points(REFUSED, [each for each in tried[1:] if each is not point])
            f = value.f[0]
            sketch.say(f"{move}; f = {f:.6g} there." if accepted and np.isfinite(f) else f"{move}.")

    def _show(self) -> Generator[Population, Indices, None]:
        if self.search.sketch:
            self.search.sketch.lines(SIMPLEX, _closed(self.corners))
        improved = yield from offer(self.search, self.vertices)
        if improved.size:
            self.corners[improved] = self.vertices.x[improved]


def _closed(corners: Array) -> Array:
    return np.vstack([corners, corners[0]])
