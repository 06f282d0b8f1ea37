"""The consensus variants from every point of the picture."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from optlab.core.arrays import Indices
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.repair import Outcome, Repairs
from optlab.player.backdrop import Backdrop, Patch
from optlab.ui.boundary_lab.consensus.paths import FAILURES, VARIANTS, Limits, seek
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane
from optlab.ui.boundary_lab.geometry import cell_centres, evaluated

#: The most steps of each class on the map; the last class takes the rest.
_STEP_CLASSES = (1, 2, 3, 5, 8, 12)
_PATTERNS: dict[Outcome, Literal["stripes", "dots", "crosses"]] = {
    Outcome.OUT_OF_STEPS: "stripes",
    Outcome.TOO_SHORT: "dots",
    Outcome.STUCK: "dots",
    Outcome.NO_GRADIENT: "crosses",
}
_PATCHES = {outcome: Patch(FAILURES[outcome], pattern=pattern) for outcome, pattern in _PATTERNS.items()}
_MAP_SIDE, _SURVEY_SIDE = 96, 24
#: A map has at most this many cells times constraints times probes, which bounds its time and memory.
_MAP_WORK = 80_000

#: Called between steps of long work, with the share that is done.
Pause = Callable[[float], None]


def _side(problem: Problem, most: int) -> int:
    return min(most, int(np.sqrt(_MAP_WORK / (problem.n_ineq + problem.n_eq) / problem.dim)))


def start_map(
    plane: DrawnPlane, variant: str, limits: Limits, pause: Pause, most: int = _MAP_SIDE
) -> Backdrop:
    """Every starting point in view, and more coarsely in the rest of the box, by the steps that it needs."""
    patches = [Patch("feasible"), *_step_patches(limits.steps), *dict.fromkeys(_PATCHES.values())]
    problem, view, box = plane.problem, plane.view, plane.shown.bounds
    side = _side(problem, most)
    whole = [] if np.array_equal(view, box) else [(box, 2 * side // 3)]
    grids = []
    for span, cells in [*whole, (view, side)]:
        starts = evaluated(problem, plane.lift(cell_centres(span, cells)))
        repairs = seek(problem, starts, variant, limits, lambda step: pause(step.number / limits.steps))
        grids.append((span.ravel(), _classes(starts, repairs, patches).reshape(cells, cells)))
    return Backdrop(f"Steps that {VARIANTS[variant]} needs from each point", patches, grids)


def _step_patches(most: int) -> list[Patch]:
    highs = [*(high for high in _STEP_CLASSES if high < most), most]
    return [
        Patch(f"{low + 1}–{high}" if high > low + 1 else str(high), place / len(_STEP_CLASSES))
        for place, (low, high) in enumerate(zip([0, *highs], highs, strict=False))
    ]


def _classes(starts: Population, repairs: Repairs, patches: Sequence[Patch]) -> Indices:
    classes = 1 + np.searchsorted(_STEP_CLASSES, repairs.steps)
    for outcome, patch in _PATCHES.items():
        classes[repairs.outcomes == outcome] = patches.index(patch)
    classes[np.isinf(starts.violation)] = patches.index(_PATCHES[Outcome.NO_GRADIENT])
    classes[starts.feasible] = 0
    return classes


def survey(plane: DrawnPlane, limits: Limits, pause: Pause) -> dict[str, tuple[float, float]]:
    """Per variant, over infeasible points in view: the share that it repairs, and their median steps."""
    problem = plane.problem
    cells = plane.lift(
        cell_centres(plane.view, _side(problem, _SURVEY_SIDE if problem.dim < 5 else _SURVEY_SIDE // 2))
    )
    starts = evaluated(problem, cells)
    in_box = (cells == cells.clip(*problem.bounds.T)).all(axis=1)
    starts = starts[in_box & ~starts.feasible & np.isfinite(starts.violation)]
    found: dict[str, tuple[float, float]] = {}
    for variant in VARIANTS if len(starts) else ():
        repairs = seek(problem, starts, variant, limits, lambda _: pause(len(found) / len(VARIANTS)))
        repaired = np.isin(repairs.outcomes, [Outcome.ARRIVED, Outcome.NEAR])
        found[variant] = (
            float(repaired.mean()),
            float(np.median(repairs.steps[repaired])) if repaired.any() else np.nan,
        )
    return found
