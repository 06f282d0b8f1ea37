"""The consensus variants by themselves: from one starting point, and from every point of a map."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.gradients import forward_differences
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.base import OPERATORS
from optlab.operators.constraint_consensus.iteration import ConsensusStep, seek_consensus
from optlab.operators.constraint_consensus.operators import Consensus
from optlab.operators.repair import Outcome, Repairs, feasibility_vectors
from optlab.player.backdrop import Backdrop, Patch
from optlab.ui.boundary_lab.geometry import (
    Point,
    cell_centres,
    evaluated,
    flat_remark,
    free_evaluator,
    near_the_edge,
    opening_view,
    round_points,
)

#: Operator id -> the short name that the literature uses.
VARIANTS = {
    "cc-basic": "Basic",
    "cc-sum": "SUM",
    "cc-dbmax": "DBmax",
    "cc-fdnear": "FDnear",
    "cc-rv": "R+V",
    "cc-fdfar": "FDfar",
    "cc-dbavg": "DBavg",
    "cc-dbbnd": "DBbnd",
    "cc-augmented": "Augmented",
}
#: The most steps of each class on the map; the last class takes the rest.
_STEP_CLASSES = (1, 2, 3, 5, 8, 12)
_FAILURES = {
    Outcome.OUT_OF_STEPS: Patch("out of steps", pattern="stripes"),
    Outcome.TOO_SHORT: Patch("stalls", pattern="dots"),
    Outcome.STUCK: Patch("stalls", pattern="dots"),
    Outcome.NO_GRADIENT: Patch("no gradient", pattern="crosses"),
}
_MAP_SIDE, _SURVEY_SIDE = 96, 24
#: A map has at most this many cells times constraints, which bounds its time and memory.
_MAP_WORK = 40_000

#: Called between steps of long work, with the share that is done.
Pause = Callable[[float], None]


@dataclass(frozen=True)
class Limits:
    """When a variant stops; the parameters of the consensus operators."""

    steps: int = 20
    alpha: float = 0.01
    beta: float = 0.001


@dataclass(frozen=True)
class ConsensusPath:
    """One variant's way from one point."""

    variant: str
    steps: list[ConsensusStep]
    result: Repairs
    #: The start, and the point after each step.
    path: Array

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.result.outcomes[0])

    @property
    def verdict(self) -> str:
        if self.outcome.succeeded:
            return "feasible" if self.outcome == Outcome.ARRIVED else "within α"
        return _FAILURES[self.outcome].label


def consensus_operator(variant: str) -> type[Consensus]:
    operator = OPERATORS[variant]
    assert issubclass(operator, Consensus)
    return operator


def _seek(
    problem: Problem,
    starts: Population,
    variant: str,
    limits: Limits,
    watch: Callable[[ConsensusStep], None] | None = None,
) -> Repairs:
    with np.errstate(all="ignore"):
        return seek_consensus(
            free_evaluator(problem),
            starts,
            consensus_operator(variant).variant,
            most=limits.steps,
            alpha=limits.alpha,
            beta=limits.beta,
            watch=watch,
        )


def repair(problem: Problem, start: Population, variant: str, limits: Limits) -> ConsensusPath:
    steps: list[ConsensusStep] = []
    result = _seek(problem, start, variant, limits, steps.append)
    return ConsensusPath(
        variant, steps, result, np.vstack([start.x, *(b.points.x for b in steps if b.moved[0])])
    )


def why_no_repair(start: Population) -> str:
    """A sentence if there is nothing to do from this point."""
    if np.isinf(start.violation[0]):
        return "The problem is undefined at this point, so there is no gradient to follow. Choose another."
    return (
        "This point is feasible already, so no constraint votes. Choose another." if start.feasible[0] else ""
    )


def gradient_remark(problem: Problem, start: Population) -> str:
    with np.errstate(all="ignore"):
        gradients = forward_differences(free_evaluator(problem), start).constraints
    vectors, violated = (
        feasibility_vectors(start.constraints, gradients)[0],
        np.flatnonzero(start.violations[0]),
    )
    return flat_remark(problem, {start.constraint_name(k): vectors[k] for k in violated.tolist()})


def telling_start(problem: Problem) -> Point:
    """An infeasible point in view from which the variants' first moves are long and differ most."""
    view = opening_view(problem)
    starts, widths = evaluated(problem, round_points(view, 400)), np.ptp(view, axis=1).clip(1e-300)
    ends = np.array([_seek(problem, starts, variant, Limits(steps=1)).points.x for variant in VARIANTS])
    moves = (ends - starts.x) / widths
    lengths = np.linalg.norm(moves, axis=2, keepdims=True)
    # The moves cut to one length, so that it is their directions that must differ.
    headings = moves / np.maximum(lengths, 0.2)
    spread = np.linalg.norm(headings[:, None] - headings, axis=3).clip(max=0.4).mean(axis=(0, 1))
    length = lengths[..., 0].clip(max=0.3).mean(axis=0)
    strays = np.max([near_the_edge(points, view) for points in (starts.x, *ends)], axis=0)
    merit = 3 * spread + 5 * length + _dispute(problem, starts, widths) - strays.clip(max=2)
    x, y = starts.x[np.where(starts.feasible | np.isinf(starts.violation), -np.inf, merit).argmax()].tolist()
    return x, y


def _dispute(problem: Problem, starts: Population, widths: Array) -> Array:
    """High where three vectors and their consensus are long enough to see, and the votes disagree."""
    steps: list[ConsensusStep] = []
    _seek(problem, starts, "cc-basic", Limits(steps=1), steps.append)
    merit = np.zeros(len(starts))
    for step in steps:
        votes = step.vectors / widths
        visible = 2 * np.linalg.norm(votes, axis=2).clip(max=0.1).sum(axis=1).clip(max=0.3)
        against = np.minimum(votes.max(axis=1), -votes.min(axis=1)).max(axis=1).clip(0, 0.1)
        agreed = 3 * np.linalg.norm(step.moves / widths, axis=1).clip(max=0.12)
        merit[step.rows] = 10 * (visible + against + agreed) + 2 * (votes.any(axis=2).sum(axis=1) >= 3)
    return merit


def _side(problem: Problem, most: int) -> int:
    return min(most, int(np.sqrt(_MAP_WORK / (problem.n_ineq + problem.n_eq))))


def start_map(problem: Problem, variant: str, limits: Limits, pause: Pause) -> Backdrop:
    """Every starting point in view, and more coarsely in the rest of the box, by the steps that it needs."""
    patches = [Patch("feasible"), *_step_patches(limits.steps), *dict.fromkeys(_FAILURES.values())]
    view, side = opening_view(problem), _side(problem, _MAP_SIDE)
    whole = [] if np.array_equal(view, problem.bounds) else [(problem.bounds, 2 * side // 3)]
    grids = []
    for span, cells in [*whole, (view, side)]:
        starts = evaluated(problem, cell_centres(span, cells))
        repairs = _seek(problem, starts, variant, limits, lambda step: pause(step.number / limits.steps))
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
    for outcome, patch in _FAILURES.items():
        classes[repairs.outcomes == outcome] = patches.index(patch)
    classes[np.isinf(starts.violation)] = patches.index(_FAILURES[Outcome.NO_GRADIENT])
    classes[starts.feasible] = 0
    return classes


def survey(problem: Problem, limits: Limits, pause: Pause) -> dict[str, tuple[float, float]]:
    """Per variant, over infeasible points in view: the share that it repairs, and their median steps."""
    starts = evaluated(problem, cell_centres(opening_view(problem), _side(problem, _SURVEY_SIDE)))
    starts = starts[~starts.feasible & np.isfinite(starts.violation)]
    found: dict[str, tuple[float, float]] = {}
    for variant in VARIANTS if len(starts) else ():
        repairs = _seek(problem, starts, variant, limits, lambda _: pause(len(found) / len(VARIANTS)))
        repaired = np.isin(repairs.outcomes, [Outcome.ARRIVED, Outcome.NEAR])
        found[variant] = (
            float(repaired.mean()),
            float(np.median(repairs.steps[repaired])) if repaired.any() else np.nan,
        )
    return found
