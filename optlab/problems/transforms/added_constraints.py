"""Constraints that can be laid over any test function."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.parameters import Part, param
from optlab.core.population import EQUALITY_TOLERANCE
from optlab.core.problem import Problem, Values, batch_problem, values
from optlab.core.registry import PartRegistry
from optlab.problems.transforms.plane_optimum import Path, plane_optima

#: How far inside the feasible region its edges are traced, so that rounding leaves them feasible.
INSET = 1e-13


@dataclass(frozen=True, eq=False)
class Frame:
    """The opening view, in which (u, v) runs from (0, 0) at the lower left to (1, 1)."""

    corner: Array
    size: Array

    @classmethod
    def of(cls, problem: Problem) -> "Frame":
        view = np.array(problem.info.view or problem.bounds[:2], dtype=float)
        return cls(view[:, 0], view[:, 1] - view[:, 0])

    def fractions(self, x: Array) -> tuple[Array, Array]:
        return (x[:, 0] - self.corner[0]) / self.size[0], (x[:, 1] - self.corner[1]) / self.size[1]

    def latex(self, axis: int, origin: float) -> str:
        """u or v less `origin`, written in the problem's own variable."""
        at = round(self.corner[axis] + origin * self.size[axis], 9)
        offset = f" {-at:+.5g}" if at else ""
        return rf"\frac{{x_{axis + 1}{offset}}}{{{self.size[axis]:.5g}}}"


class Shape(Part):
    """A constraint on the first two variables, measured in fractions of the opening view."""

    equality = False

    def columns(self, u: Array, v: Array) -> list[Array]:
        """The value of each constraint."""
        raise NotImplementedError

    def edges(self, reach: float) -> list[Path]:
        """The edges of the feasible region, as far as `reach` from the middle of the view."""
        raise NotImplementedError

    def formula(self, frame: Frame) -> list[str]:
        raise NotImplementedError


SHAPES: PartRegistry[Shape] = PartRegistry("constraint")


def _slider(default: float, low: float, high: float, label: str, help: str) -> Any:
    return param(default, low, high, label=label, help=help, slider=(low, high), main=True)


def _centre_x() -> Any:
    return _slider(0.5, 0, 1, "Centre, across", "0 is the left edge of the opening view and 1 the right.")


def _centre_y(default: float) -> Any:
    return _slider(default, 0, 1, "Centre, up", "0 is the bottom of the opening view and 1 the top.")


class Round(Shape):
    centre_x: float
    centre_y: float

    def distance(self, u: Array, v: Array) -> Array:
        return np.sqrt((u - self.centre_x) ** 2 + (v - self.centre_y) ** 2)

    def circle(self, radius: float, t: Array) -> tuple[Array, Array]:
        angle = 2 * np.pi * t
        return self.centre_x + radius * np.cos(angle), self.centre_y + radius * np.sin(angle)

    def distance_latex(self, frame: Frame) -> str:
        across, up = frame.latex(0, self.centre_x), frame.latex(1, self.centre_y)
        return rf"\sqrt{{\left({across}\right)^2 + \left({up}\right)^2}}"


@SHAPES.register
class Disc(Round):
    name = "disc"
    title = "Disc"
    about = "Only points inside the disc are feasible."

    centre_x: float = _centre_x()
    centre_y: float = _centre_y(0.65)
    radius: float = _slider(0.2, 0.01, 1, "Radius", "As a share of the opening view's width.")

    def columns(self, u: Array, v: Array) -> list[Array]:
        return [self.distance(u, v) - self.radius]

    def edges(self, reach: float) -> list[Path]:
        return [partial(self.circle, self.radius - INSET)]

    def formula(self, frame: Frame) -> list[str]:
        return [rf"g_1(x) = {self.distance_latex(frame)} - {self.radius:.5g} \le 0"]


@SHAPES.register
class HalfPlane(Shape):
    name = "half-plane"
    title = "Half-plane"
    about = "Only points on one side of a straight line are feasible."

    angle: float = _slider(
        315.0, 0, 360, "Direction", "Where the feasible side lies, in degrees: 0 is to the right, 90 is up."
    )
    offset: float = _slider(
        0.35, -0.5, 0.5, "Offset", "How far the line lies from the middle of the view; more leaves less room."
    )

    @property
    def normal(self) -> tuple[float, float]:
        angle = math.radians(self.angle)
        return round(math.cos(angle), 15), round(math.sin(angle), 15)

    def columns(self, u: Array, v: Array) -> list[Array]:
        across, up = self.normal
        return [self.offset - across * (u - 0.5) - up * (v - 0.5)]

    def edges(self, reach: float) -> list[Path]:
        across, up = self.normal
        offset = self.offset + INSET

        def line(t: Array) -> tuple[Array, Array]:
            along = reach * (2 * t - 1)
            return 0.5 + offset * across - along * up, 0.5 + offset * up + along * across

        return [line]

    def formula(self, frame: Frame) -> list[str]:
        terms = [rf"{-weight:+.4g}\,{frame.latex(i, 0.5)}" for i, weight in enumerate(self.normal) if weight]
        return [rf"g_1(x) = {self.offset:.5g} {' '.join(terms)} \le 0"]


@SHAPES.register
class Ring(Round):
    name = "ring"
    title = "Ring"
    about = "Only points between two circles are feasible."

    centre_x: float = _centre_x()
    centre_y: float = _centre_y(0.5)
    radius: float = _slider(0.45, 0.05, 0.7, "Outer radius", "As a share of the opening view's width.")
    thickness: float = _slider(0.22, 0.01, 0.95, "Thickness", "As a share of the outer radius.")

    @property
    def hole(self) -> float:
        return self.radius * (1 - self.thickness)

    def columns(self, u: Array, v: Array) -> list[Array]:
        distance = self.distance(u, v)
        return [distance - self.radius, self.hole - distance]

    def edges(self, reach: float) -> list[Path]:
        return [partial(self.circle, self.radius - INSET), partial(self.circle, self.hole + INSET)]

    def formula(self, frame: Frame) -> list[str]:
        distance = self.distance_latex(frame)
        return [
            rf"g_1(x) = {distance} - {self.radius:.5g} \le 0",
            rf"g_2(x) = {self.hole:.5g} - {distance} \le 0",
        ]


@SHAPES.register
class Curve(Shape):
    name = "curve"
    title = "Curve (an equality)"
    about = "Only points on a wavy line are feasible."
    equality = True

    height: float = _slider(0.6, 0, 1, "Height", "0 is the bottom of the opening view and 1 the top.")
    amplitude: float = _slider(0.15, 0, 0.5, "Amplitude", "As a share of the view's height; 0 is straight.")
    waves: float = _slider(1.0, 0.25, 4, "Waves", "How many waves fit across the opening view.")

    def wave(self, u: Array) -> Array:
        return self.height + self.amplitude * np.sin(2 * np.pi * self.waves * u)

    def columns(self, u: Array, v: Array) -> list[Array]:
        return [v - self.wave(u)]

    def edges(self, reach: float) -> list[Path]:
        def side(gap: float, t: Array) -> tuple[Array, Array]:
            u = 0.5 + reach * (2 * t - 1)
            return u, self.wave(u) + gap

        # The tolerance makes the curve a thin band, and runs find the best point of the band.
        return [partial(side, sign * (EQUALITY_TOLERANCE - INSET)) for sign in (-1, 1)]

    def formula(self, frame: Frame) -> list[str]:
        wave = rf"{self.amplitude:.5g} \sin\left({2 * self.waves:.5g}\pi\,{frame.latex(0, 0)}\right)"
        return [f"h_1(x) = {frame.latex(1, self.height)} - {wave} = 0"]


def with_shape(problem: Problem, shape: Shape) -> Problem:
    """A function without constraints under the constraint `shape`."""
    if problem.dim < 2:
        raise OptlabError(f"The constraint {shape.name} acts on two variables; set dim to 2 or more.")
    view = np.array(problem.info.view or problem.bounds[:2], dtype=float)
    frame = Frame.of(problem)

    def batch(x: Array) -> Values:
        f, columns = problem.batch(x)[0], shape.columns(*frame.fractions(x))
        return values(f, h=columns) if shape.equality else values(f, columns)

    result = batch_problem(batch, problem.bounds, problem.info)
    known = np.reshape(np.array(problem.info.optima, dtype=float), (-1, problem.dim))
    best_f, optima = problem.best_f, known[result.evaluate(known).feasible]
    if not len(optima) and problem.dim == 2:
        reach = np.hypot(*np.abs((problem.bounds - view.mean(axis=1)[:, None]).T / frame.size).max(axis=0))
        best_f, optima = plane_optima(result, view, shape.edges(reach))
    result.info = replace(
        problem.info,
        title=f"{problem.info.title}, with a {shape.name}",
        formula=(*problem.info.formula, *shape.formula(frame)),
        about=f"{problem.info.about} {shape.about}",
        best_f=best_f if len(optima) else None,
        optima=optima.tolist(),
    )
    return result
