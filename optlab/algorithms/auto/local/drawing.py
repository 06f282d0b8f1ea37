"""Showing the local part at work."""

import math

from optlab.core.marks import Layer
from optlab.core.population import Population
from optlab.core.sketch import Sketch

JUMP = Layer("jump from the best", "green", dashed=True)
PATH = Layer("local search", "red", size=1.5)
ITERATE = Layer("local search", "red", "square")

_FIRST_FRAMES = 6  # later steps are mostly too short to see


class PathPicture:
    """The path of one local search, with a frame for its start, its first steps and a few later ones."""

    def __init__(self, sketch: Sketch, start: Population, origin: str, leaving: Population | None) -> None:
        self._sketch, self._leaving = sketch, leaving
        self._corners = [start.x[0]]
        self._draw()
        sketch.step(f"Local phase: a search starts {origin}; {_state(start)}.")

    def step(self, point: Population) -> None:
        self._corners.append(point.x[0])
        steps = len(self._corners) - 1
        if steps <= _FIRST_FRAMES or steps.bit_count() == 1:
            self._draw()
            self._sketch.step(
                f"Local phase: step {steps} follows the measured slopes; {_state(point)}.", dwell=0.6
            )

    def finish(self, end: Population, gain: bool) -> None:
        steps = len(self._corners) - 1
        self._corners.append(end.x[0])
        self._draw()
        self._sketch.say(
            f"Local phase: the search ends after {steps} step{'' if steps == 1 else 's'}, "
            f"{'with a new best' if gain else 'with no gain'}; {_state(end)}."
        )

    def _draw(self) -> None:
        if self._leaving is not None:
            self._sketch.arrows(JUMP, self._leaving.x, self._corners[0])
        if len(self._corners) > 1:
            self._sketch.lines(PATH, self._corners)
        self._sketch.points(ITERATE, self._corners[-1])


def _state(point: Population) -> str:
    violation = point.violation.item()
    if math.isinf(violation):
        return "the problem is undefined there"
    return f"f = {point.f[0]:.6g}" + (f", violation {violation:.2g}" if violation else "")
