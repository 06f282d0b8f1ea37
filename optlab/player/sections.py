"""A constraint's values along each search for its boundary, and on a plane that holds the search.

assets/player/boundary/ draws them. They are sampled after the run, so they cost it no evaluation.
"""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.evaluator import RunEvaluator
from optlab.core.gradients import forward_differences
from optlab.core.trace import Approach, Frame
from optlab.operators.boundary_search.target import Target
from optlab.player.oblique import ObliquePlane, steepest_across
from optlab.player.packing import packed
from optlab.player.plane import FULL_SIDE, Plane

#: The part of a plane that is drawn. A pair runs from (0, 0) to (1, 0).
_PAIR_SPAN, _STEPS_SPAN = np.array([-0.1, 1.1, -0.4, 0.4]), np.array([-0.1, 1.1, -0.55, 0.55])
#: Nodes along a side of a plane. A profile has three times as many.
_FULL_SIDE, _LEAST_SIDE = 65, 9
_MOST_NODES = 38_000
#: A grid with fewer nodes than this between two crossings shows only noise.
_NODES_A_CROSSING = 7
#: The first searches are watched cut by cut, and get this many times the nodes of a later one.
_FIRST, _FIRST_WEIGHT = 3, 6


def pack_sections(frames: Sequence[Frame], plane: Plane, share: float = 1) -> dict[str, Any] | None:
    """`share` is this panel's part of the room in the scene."""
    problem = plane.problem
    approaches = list(dict.fromkeys(frame.section.approach for frame in frames if frame.section))
    flat = problem.dim <= 2
    # On a plane of two variables the landscape itself shows gradient steps.
    approaches = [each for each in approaches if each.bracketed or (each.steps and not flat)]
    if not approaches:
        return None
    # A slow function gets coarser planes, and only for its first searches.
    nodes = int(share * (_MOST_NODES if flat or plane.side > FULL_SIDE / 2 else 5 * plane.side**2))
    approaches = approaches[: nodes // _LEAST_SIDE**2]
    weights = np.where(np.arange(len(approaches)) < _FIRST, _FIRST_WEIGHT, 1)
    sides = np.sqrt(nodes * weights / weights.sum()).clip(_LEAST_SIDE, _FULL_SIDE).astype(int) | 1
    number = {approach: i for i, approach in enumerate(approaches)}
    evaluate = RunEvaluator(problem, sys.maxsize, several_objectives=True)
    with np.errstate(all="ignore"):
        searches = [
            _describe(each, evaluate, problem.bounds, n)
            for each, n in zip(approaches, sides.tolist(), strict=True)
        ]
    shown = [frame.section for frame in frames]
    return {
        "searches": searches,
        "search": packed([number.get(each.approach, -1) if each else -1 for each in shown], "i4"),
        "steps": packed([each.steps if each else 0 for each in shown], "u2"),
    }


def _describe(approach: Approach, evaluate: RunEvaluator, bounds: Array, side: int) -> dict[str, Any]:
    points = np.array(approach.points)
    middle = evaluate(points[:2].mean(axis=0))
    target = Target() if approach.constraint is None else Target.of(middle, approach.constraint)
    gradient = np.zeros(len(bounds))
    if len(bounds) > 2 and approach.bracketed:
        column = (
            int(np.hstack([middle.g, np.abs(middle.h)]).argmax())
            if target.constraint is None
            else target.constraint
        )
        gradient = forward_differences(evaluate, middle).constraints[0, column]
    plane = (
        _plane_of_pair(bounds, points, gradient) if approach.bracketed else _plane_of_steps(bounds, points)
    )

    def sample(s: Array, t: Array) -> Array:
        values = target.values(evaluate(plane.lift(np.column_stack([s, t]))))
        return np.where(np.isfinite(values), values, np.nan)

    s, t = plane.flatten(points).T
    described: dict[str, Any] = {
        "name": target.symbol,
        "equality": target.equality,
        "bracketed": approach.bracketed,
        "arrived": approach.arrived,
        "s": packed(s, "f8"),
        "values": packed(approach.values),
    }
    span = _STEPS_SPAN
    if approach.bracketed:
        (low, high), places, values = _resolved(sample, s, approach.values, side)
        span = _PAIR_SPAN * (high - low) + [low, low, 0, 0]
        described |= {"places": packed(places, origin=low), "profile": packed(values)}
    if len(bounds) > 2:
        # Row by row from the bottom. The side is odd, so that the middle row lies on the segment.
        across, up = np.linspace(span[::2], span[1::2], side).T
        described |= {"grid": packed(sample(np.tile(across, side), np.repeat(up, side))), "side": side}
        described |= {"t": packed(t), "outline": packed(plane.outline(span), "f8")}
    return described | {"span": span.tolist()}


def _resolved(
    sample: Callable[[Array, Array], Array], cuts: Array, readings: Sequence[float], side: int
) -> tuple[list[float], Array, Array]:
    """The widest bracket in which the grid can follow the boundary, and the profile's places and values."""
    bracket, places, values = [0.0, 1.0], [], []
    for first in range(2, len(cuts) + 1, 3):
        places.append(np.linspace(bracket[0], bracket[1], 3 * side))
        values.append(sample(places[-1], np.zeros(3 * side)))
        crossings = np.count_nonzero(np.diff(values[-1] <= 0))
        if crossings <= max(3, side / _NODES_A_CROSSING) or first + 3 > len(cuts):
            break
        for cut, reading in zip(cuts[first : first + 3].tolist(), readings[first:], strict=False):
            bracket[reading > 0] = cut
    return (
        (bracket if bracket[0] < bracket[1] else [0.0, 1.0]),
        np.concatenate(places),
        np.concatenate(values),
    )


def _plane_of_pair(bounds: Array, points: Array, gradient: Array) -> ObliquePlane:
    a, b = points[:2]
    return ObliquePlane.holding(bounds, a, b, steepest_across(bounds, a, b, gradient))


def _plane_of_steps(bounds: Array, points: Array) -> ObliquePlane:
    """It holds the start and the end, with room beyond the end."""
    plane = ObliquePlane.fitted(bounds, points[0], points[-1], points)
    s, t = plane.flatten(points).T
    size = max(np.ptp(s) / 0.75, np.ptp(t) / 0.35, 1.0)
    corner = plane.lift([s.min() - 0.05 * size, (t.min() + t.max()) / 2])
    return ObliquePlane(bounds, corner, plane.basis * size)
