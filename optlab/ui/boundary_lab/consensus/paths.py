"""The consensus variants by themselves, from one starting point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from optlab.core.arrays import Array
from optlab.core.gradients import forward_differences
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.base import OPERATORS
from optlab.operators.constraint_consensus.iteration import ConsensusStep, seek_consensus
from optlab.operators.constraint_consensus.operators import Consensus
from optlab.operators.repair import Outcome, Repairs, feasibility_vectors
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane
from optlab.ui.boundary_lab.geometry import (
    Point,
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
FAILURES = {
    Outcome.OUT_OF_STEPS: "out of steps",
    Outcome.TOO_SHORT: "stalls",
    Outcome.STUCK: "stalls",
    Outcome.NO_GRADIENT: "no gradient",
}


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
        return FAILURES[self.outcome]


def consensus_operator(variant: str) -> type[Consensus]:
    operator = OPERATORS[variant]
    assert issubclass(operator, Consensus)
    return operator


def seek(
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
    result = seek(problem, start, variant, limits, steps.append)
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
    count = 400 if problem.dim < 5 else 1600 // problem.dim
    starts, widths = evaluated(problem, round_points(view, count)), np.ptp(view, axis=1).clip(1e-300)
    if problem.dim > 2 and starts.feasible.all():
        # Chance never comes near the two corners in which every variable is small, or large.
        corners = (problem.bounds @ shares for shares in ([[1, 0.97], [0, 0.03]], [[0.03, 0], [0.97, 1]]))
        starts = evaluated(problem, np.vstack([round_points(corner, count // 2) for corner in corners]))
    ends = np.array([seek(problem, starts, variant, Limits(steps=1)).points.x for variant in VARIANTS])
    moves = (ends - starts.x) / widths
    lengths = np.linalg.norm(moves, axis=2, keepdims=True)
    # The moves cut to one length, so that it is their directions that must differ.
    headings = moves / np.maximum(lengths, 0.2)
    spread = np.linalg.norm(headings[:, None] - headings, axis=3).clip(max=0.4).mean(axis=(0, 1))
    length = lengths[..., 0].clip(max=0.3).mean(axis=0)
    strays = np.max([near_the_edge(points, view) for points in (starts.x, *ends)], axis=0)
    merit = 3 * spread + 5 * length + _dispute(problem, starts, widths) - strays.clip(max=2)
    if problem.dim > 2:
        # Among many variables most starts are hopeless, and a first picture should show a repair.
        outcomes = seek(problem, starts, "cc-basic", Limits()).outcomes
        merit += 10 * np.isin(outcomes, [Outcome.ARRIVED, Outcome.NEAR])
    usable = ~starts.feasible & np.isfinite(starts.violation)
    return tuple(starts.x[np.where(usable, merit, -np.inf).argmax()].tolist())


@lru_cache(maxsize=32)
def plane_of_start(problem: Problem, anchors: tuple[Point, ...]) -> DrawnPlane:
    """It holds the start and where Basic ends, and as far as it can the first feasibility vectors."""
    path = repair(problem, evaluated(problem, anchors), "cc-basic", Limits())
    tips = [(path.path[0] + step.vectors[0]).clip(*problem.bounds.T) for step in path.steps[:1]]
    return DrawnPlane.through(problem, anchors, np.vstack([anchors, path.path[::-1], *tips]))


def _dispute(problem: Problem, starts: Population, widths: Array) -> Array:
    """High where three vectors and their consensus are long enough to see, and the votes disagree."""
    steps: list[ConsensusStep] = []
    seek(problem, starts, "cc-basic", Limits(steps=1), steps.append)
    merit = np.zeros(len(starts))
    for step in steps:
        votes = step.vectors / widths
        visible = 2 * np.linalg.norm(votes, axis=2).clip(max=0.1).sum(axis=1).clip(max=0.3)
        against = np.minimum(votes.max(axis=1), -votes.min(axis=1)).max(axis=1).clip(0, 0.1)
        agreed = 3 * np.linalg.norm(step.moves / widths, axis=1).clip(max=0.12)
        merit[step.rows] = 10 * (visible + against + agreed) + 2 * (votes.any(axis=2).sum(axis=1) >= 3)
    return merit
