"""Searches for a boundary as panels of the player: one by itself, or all four side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optlab.core.arrays import Array
from optlab.core.marks import Drawing, Layer
from optlab.core.population import Population
from optlab.core.trace import Approach, Frame, Section, Trace
from optlab.operators.boundary_search.bisection import Cut
from optlab.operators.boundary_search.drawing import (
    BRACKET,
    CUTS,
    FOUND,
    INSIDE,
    LATEST,
    OUTSIDE,
    PAIRS,
    STEPS,
)
from optlab.operators.boundary_search.gradient_projection import GradientStep
from optlab.operators.narration import counted
from optlab.operators.repair import Outcome
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane, frames_wanted
from optlab.ui.boundary_lab.geometry import number_text, pair_text
from optlab.ui.boundary_lab.search.steps import Attempt, Comparison

_PAIR = replace(PAIRS, name="the pair")
_FOUND = replace(FOUND, name="point reached")
#: A number is left out where it would be nearer to a later one than this share of the view.
_LABEL_GAP = 0.06
_SLOW_STEPS = 6
_IDEAS = {
    "BS": "Each cut halves the bracket round the boundary.",
    "BS-r": "Each cut divides the bracket at the ratio r.",
    "BS-G": "Each step follows the gradient to where a straight boundary would be.",
    "Adaptive": "Each cut aims where the values at the two ends put the boundary.",
}


def comparison_scene(plane: DrawnPlane, comparison: Comparison, upto: float | None = None) -> Scene:
    """With `upto`, it is a draft: each panel has only its frame at that many evaluations."""
    alone = len(comparison.attempts) == 1
    panels = [
        (attempt.title, Trace(_frames(plane, comparison, attempt, upto, alone), cast="a and b"))
        for attempt in comparison.attempts
    ]
    advice = "Drag a or b. Play goes through the steps."
    return plane.scene(panels, advice, profile=alone and comparison.attempts[0].cuts)


def _frames(
    plane: DrawnPlane, comparison: Comparison, attempt: Attempt, upto: float | None, alone: bool
) -> list[Frame]:
    """One for the start, one for each step that does not arrive, and one for the outcome."""
    target, result, members = comparison.target, attempt.result, plane.members(comparison.pair)
    ends = members.population.x
    points = plane.flatten(np.reshape([step.points.x for step in attempt.steps], (-1, plane.problem.dim)))
    on_the_way = [
        cost for step, cost in zip(attempt.steps, attempt.costs, strict=True) if not step.arrived[0]
    ]
    costs = [0, *on_the_way, int(result.costs[0])] if result else [0]
    approach = None
    if result and attempt.cuts and alone:
        values = [*target.values(comparison.pair).tolist(), *attempt.values.tolist()]
        approach = Approach(
            target.constraint, [*ends, *points], values, arrived=len(on_the_way) < len(points)
        )

    frames, gaps = [], np.ptp(plane.view, axis=1) * _LABEL_GAP * (1 if alone else 2.5)
    for number in frames_wanted(costs, upto):
        ended, drawing = result is not None and number == len(costs) - 1, Drawing()
        count = len(points) if ended else number
        if attempt.cuts:
            _draw_cuts(drawing, ends, points[:count], attempt.values[:count], result is not None, ended)
        else:
            drawing.points(OUTSIDE, ends[1])
            drawing.labels(OUTSIDE, ends[1], ["  b"])
            drawing.arrows(STEPS, np.vstack([ends[1], points])[:count], points[:count])
        _number(drawing, CUTS if attempt.cuts else STEPS, ends, points[:count], gaps)
        reached: Population = (
            attempt.steps[number - 1].points if 0 < number <= len(on_the_way) else comparison.pair[1]
        )
        if result and ended:
            reached = result.points
            drawing.points(_FOUND, plane.flatten(reached.x))
        frames.append(
            Frame(
                0,
                costs[number],
                members,
                plane.projected(reached),
                _caption(comparison, attempt, number, ended, alone),
                drawing.marks,
                target=target.constraint,
                inner=True,
                dwell=1.4 if number <= _SLOW_STEPS else 0.3,
                section=Section(approach, count) if approach else None,
            )
        )
    return frames


def _caption(comparison: Comparison, attempt: Attempt, number: int, ended: bool, alone: bool) -> str:
    symbol, result = comparison.target.symbol, attempt.result
    if result is None:
        return attempt.why_not
    if ended:
        remark = f" {comparison.remark}" if alone and comparison.remark else ""
        if not Outcome(result.outcomes[0]).succeeded:
            return f"It {attempt.ending}.{remark}"
        taken = counted(result.steps[0], "cut" if attempt.cuts else "step")
        place = pair_text(result.points.x, 5) if result.points.x.size == 2 else ""
        reading = number_text(comparison.target.values(result.points)[0], 2)
        if alone:
            where = place and f" at {place}"
            return f"{_IDEAS[attempt.name]} It takes {taken} to reach {symbol} = {reading}{where}.{remark}"
        return f"{taken}{place and f' to {place}'}: {symbol} = {reading}."
    if number:
        return _step_caption(symbol, attempt.steps[number - 1])
    at_a, at_b = map(number_text, comparison.target.values(comparison.pair))
    readings = f"{at_a} at a and {at_b} at b" if attempt.cuts else f"{at_b} at b. It needs no second point"
    return f"Start: {symbol} = {readings}."


def _step_caption(symbol: str, step: Cut | GradientStep) -> str:
    value = step.values[0]
    reading = f"{symbol} = {number_text(value)}" if np.isfinite(value) else "undefined"
    if isinstance(step, GradientStep):
        return f"Step {step.number}: {step.starts.size} probes and a move give {reading}."
    end = "a" if value <= 0 else "b"
    return f"Cut {step.number} at r = {step.ratios[0]:.2g}: {reading}, so it replaces {end}."


def _draw_cuts(
    drawing: Drawing, ends: Array, cuts: Array, values: Sequence[float] | Array, paired: bool, ended: bool
) -> None:
    """While it cuts, a and b close in. At the end they are where they began, to be dragged."""
    before, kept = ends, ends.copy()
    for cut, value in zip(cuts, values, strict=True):
        before = kept.copy()
        kept[int(value > 0)] = cut
    if paired:
        drawing.lines(_PAIR, ends)
    if paired and not ended:
        drawing.lines(BRACKET, kept)
    drawing.points(CUTS, cuts[:-1])
    for layer, name, point, start in zip(
        (INSIDE, OUTSIDE), "ab", ends if ended else before, ends, strict=True
    ):
        drawing.points(layer, point)
        if (point == start).all():
            drawing.labels(layer, point, [f"  {name}"])  # clear of the handle's ring
    if not ended:
        drawing.points(LATEST, cuts[-1:])


def _number(drawing: Drawing, layer: Layer, ends: Array, points: Array, gaps: Array) -> None:
    """Label the newest point, and the earliest ones that leave room."""
    if not len(points):
        return
    places = points / np.where(gaps > 0, gaps, 1)
    crowded = np.abs(places[:, None] - places).max(axis=2) < 1
    kept, free = [len(points) - 1], ~crowded[-1]
    while free.any():
        kept.append(int(free.argmax()))
        free &= ~crowded[kept[-1]]
    # Numbers go below a line that rises, or they would lie on it.
    layer = replace(layer, labels_below=bool(np.prod(points[-1] - ends[1]) > 0))
    drawing.labels(layer, points[kept], [str(row + 1) for row in kept], sizes=1.1 / layer.size)
