"""Four searches for a boundary as four panels of the player."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optlab.core.arrays import Array
from optlab.core.marks import Drawing, Layer
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.trace import Frame, Trace
from optlab.operators.boundary_search.bisection import Cut
from optlab.operators.boundary_search.gradient_projection import GradientStep
from optlab.operators.narration import counted
from optlab.operators.repair import Outcome
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.geometry import number_text, opening_view, pair_text, standing_still
from optlab.ui.boundary_lab.search.steps import Attempt, Comparison

INSIDE = Layer("end a", "green", "square", size=1.3)
OUTSIDE = Layer("end b", "red", "triangle", size=1.4)
BRACKET = Layer("bracket", "ink", size=2.0)
DISCARDED = Layer("discarded", "ink", size=0.6, dashed=True)
CUTS = Layer("numbered cuts", "ink", size=0.7)
STEPS = Layer("gradient steps", "ink", size=1.3)
FOUND = Layer("point reached", "yellow", "diamond", size=1.6)
MAGNIFIED = Layer("bracket, magnified", "ink", size=1.5, plane="inset")
_EDGE = Layer("boundary", "pink", size=1.8)
#: A number is left out where it would be nearer to a later one than this share of the view.
_LABEL_GAP = 0.07
_SLOW_STEPS = 6

#: A frame's marks, caption and cost so far, and the point that it is about.
_Shot = tuple[Drawing, str, int, Population]


def comparison_scene(problem: Problem, comparison: Comparison) -> Scene:
    members, widths = standing_still(comparison.pair), np.ptp(opening_view(problem), axis=1)
    panels = []
    for attempt in comparison.attempts:
        frames = [
            Frame(
                0,
                cost,
                members,
                point,
                caption,
                drawing.marks,
                target=comparison.target.constraint,
                inner=True,
                dwell=1.4 if number <= _SLOW_STEPS else 0.3,
            )
            for number, (drawing, caption, cost, point) in enumerate(_shots(comparison, attempt, widths))
        ]
        panels.append((attempt.title, Trace(frames, cast="start")))
    return Scene(problem, panels)


def _shots(comparison: Comparison, attempt: Attempt, widths: Array) -> Iterator[_Shot]:
    result, symbol, (a, b) = attempt.result, comparison.target.symbol, comparison.pair.x
    by_gradient = attempt.name == "BS-G"
    drawing = Drawing()
    if by_gradient:
        _end(drawing, OUTSIDE, b, "b")
    else:
        _bracket(drawing, a, b, joined=result is not None)
    if result is None:
        yield drawing, attempt.why_not, 0, comparison.pair[1]
        return
    at_a, at_b = map(number_text, comparison.target.values(comparison.pair))
    readings = f"{at_b} at b. It needs no second point" if by_gradient else f"{at_a} at a and {at_b} at b"
    yield drawing, f"Start: {symbol} = {readings}.", 0, comparison.pair[1]

    for step, cost in zip(attempt.steps, attempt.costs, strict=True):
        if not step.arrived[0]:
            yield (
                _so_far(comparison, attempt, step.number, widths),
                _caption(comparison, step),
                cost,
                step.points,
            )
    drawing = _so_far(comparison, attempt, len(attempt.steps), widths, ended=True)
    drawing.points(FOUND, result.points.x)
    caption = f"It {attempt.ending}."
    if Outcome(result.outcomes[0]).succeeded:
        taken = counted(result.steps[0], "step" if by_gradient else "cut")
        value = number_text(comparison.target.values(result.points)[0], 2)
        caption = f"{taken} to {pair_text(result.points.x, 5)}: {symbol} = {value}."
    yield drawing, caption, int(result.costs[0]), result.points


def _caption(comparison: Comparison, step: Cut | GradientStep) -> str:
    value = step.values[0]
    reading = f"{comparison.target.symbol} = {number_text(value)}" if np.isfinite(value) else "undefined"
    if isinstance(step, GradientStep):
        return f"Step {step.number}: two probes and a move give {reading}."
    replaced = "a" if value <= 0 else "b"
    return f"Cut {step.number} at r = {step.ratios[0]:.2g}: {reading}, so it replaces {replaced}."


def _so_far(
    comparison: Comparison, attempt: Attempt, count: int, widths: Array, ended: bool = False
) -> Drawing:
    """The picture after `count` steps."""
    drawing, steps = Drawing(), attempt.steps[:count]
    points = np.array([step.points.x[0] for step in steps]).reshape(-1, 2)
    if steps and isinstance(last := steps[-1], Cut):
        drawing.lines(DISCARDED, comparison.pair.x)
        if not ended:
            a, b = (points[-1], last.b[0]) if last.values[0] <= 0 else (last.a[0], points[-1])
            _bracket(drawing, a, b, named=False)
            _magnify(drawing, last, attempt, comparison)
        drawing.points(CUTS, points)
        _number(drawing, CUTS, comparison.pair.x[1], points, widths)
    else:
        _end(drawing, OUTSIDE, comparison.pair.x[1], "b")
        if steps:
            drawing.arrows(STEPS, np.vstack([comparison.pair.x[1], points[:-1]]), points)
            _number(drawing, STEPS, comparison.pair.x[1], points, widths)
    return drawing


def _bracket(drawing: Drawing, a: Array, b: Array, joined: bool = True, named: bool = True) -> None:
    _end(drawing, INSIDE, a, "a" * named)
    _end(drawing, OUTSIDE, b, "b" * named)
    if joined:
        drawing.segments(BRACKET, a, b)


def _magnify(drawing: Drawing, cut: Cut, attempt: Attempt, comparison: Comparison) -> None:
    """The bracket that was cut, always at one length, since on the landscape it soon shrinks to a dot."""
    a, b = cut.a[0], cut.b[0]
    length = np.linalg.norm(b - a)

    def place(point: Array, height: float = 0.3) -> list[float]:
        return [0.08 + 0.84 * float(np.linalg.norm(point - a) / length), height]

    def inset(layer: Layer) -> Layer:
        return replace(layer, name=MAGNIFIED.name, plane="inset")

    x = cut.points.x[0]
    kept, discarded = (b, a) if cut.values[0] <= 0 else (a, b)
    drawing.segments(MAGNIFIED, place(x), place(kept))
    drawing.segments(inset(DISCARDED), place(x), place(discarded))
    if attempt.result and attempt.steps[-1].arrived[0]:
        edge = attempt.result.points.x[0]
        drawing.segments(inset(_EDGE), place(edge, 0.08), place(edge, 0.52))
    drawing.points(inset(INSIDE), place(a))
    drawing.points(inset(OUTSIDE), place(b))
    drawing.points(inset(CUTS), place(x), sizes=1.4)
    times = float(np.linalg.norm(comparison.pair.x[1] - comparison.pair.x[0]) / length)
    power = f"{times:,.0f}" if 10 <= times < 1e6 else number_text(times, 2)
    drawing.labels(MAGNIFIED, [0, 0.52], [f"cut {cut.number}, magnified ×{power}"], sizes=0.57)


def _end(drawing: Drawing, layer: Layer, point: Array, name: str) -> None:
    drawing.points(layer, point)
    if name:
        drawing.labels(layer, point, [name])


def _number(drawing: Drawing, layer: Layer, origin: Array, points: Array, widths: Array) -> None:
    """Label the newest point, and the earliest ones that leave room."""
    places = points / np.where(widths > 0, widths, 1)
    crowded = np.abs(places[:, None] - places).max(axis=2) < _LABEL_GAP
    kept, free = [len(points) - 1], ~crowded[-1]
    while free.any():
        kept.append(int(free.argmax()))
        free &= ~crowded[kept[-1]]
    # Numbers go below a line that rises, or they would lie on it.
    layer = replace(layer, labels_below=bool(np.prod(points[-1] - origin) > 0))
    drawing.labels(layer, points[kept], [str(row + 1) for row in kept], sizes=1 / layer.size)
