"""What cuts, gradient steps and consensus share: many points on their way, each to its own end."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.evaluator import Evaluator
from optlab.core.gradients import PROBE
from optlab.core.parameters import param
from optlab.core.population import Population

PROBE_LENGTH = param(
    PROBE,
    1e-12,
    0.5,
    slider=(1e-9, 0.1),
    log=True,
    label="Probe, as a share of the box",
    help="How far apart the points are that measure a gradient. Higher smooths over ripples.",
)


class Outcome(IntEnum):
    """How a point's repair ended."""

    OUT_OF_STEPS = 0
    ARRIVED = 1
    NEAR = 2
    STUCK = 3
    NO_GRADIENT = 4
    TOO_SHORT = 5
    NO_BETTER = 6

    @property
    def succeeded(self) -> bool:
        return self in (Outcome.ARRIVED, Outcome.NEAR)

    @property
    def words(self) -> str:
        """What follows "the point"."""
        return {
            Outcome.OUT_OF_STEPS: "runs out of steps",
            Outcome.ARRIVED: "arrives",
            Outcome.NEAR: "stops just outside, within the tolerance",
            Outcome.STUCK: "can move no further",
            Outcome.NO_GRADIENT: "has no slope to follow, as the gradient is zero or undefined",
            Outcome.TOO_SHORT: "stops, as the consensus vector is too short",
            Outcome.NO_BETTER: "stops, as the last step was no better",
        }[self]


@dataclass(eq=False)
class Repairs:
    """Per starting point: where it ended, its `Outcome`, its steps, and its cost in evaluations."""

    points: Population
    outcomes: Indices
    steps: Indices
    costs: Indices
    #: How many gradients of single constraints were used in all.
    gradients: int = 0

    @classmethod
    def starting_at(cls, points: Population) -> "Repairs":
        return cls(points.copy(), *np.zeros((3, len(points)), dtype=np.intp))

    def count_step(self, rows: Indices) -> None:
        self.steps[rows] += 1
        self.costs[rows] += 1

    def extend(self, rows: Indices, sequel: "Repairs") -> None:
        """Add the repairs that carried on from where `rows` ended."""
        self.points.put(rows, sequel.points)
        self.outcomes[rows] = sequel.outcomes
        self.steps[rows] += sequel.steps
        self.costs[rows] += sequel.costs
        self.gradients += sequel.gradients

    def stop(self, rows: Indices, ended: Mask, outcome: Outcome) -> Mask:
        """End the repairs of `rows` where `ended`, unless they already have; say which of them go on."""
        going = self.outcomes[rows] == Outcome.OUT_OF_STEPS.value
        self.outcomes[rows[ended & going]] = outcome.value
        return going & ~ended


def landing(evaluate: Evaluator, x: Array) -> Array:
    """Where the evaluator would put these points, so that a move to the same place need not be paid for."""
    x = np.fmin(np.fmax(x, evaluate.lower), evaluate.upper)
    if evaluate.integers.size:
        x[:, evaluate.integers] = np.rint(x[:, evaluate.integers])
    return x


def feasibility_vectors(values: Array, gradients: Array) -> Array:
    """-c ∇c / |∇c|²: the shortest move to c = 0 if c were linear. It is zero where there is no such move."""
    with np.errstate(all="ignore"):
        vectors = (-values / (gradients**2).sum(axis=-1))[..., None] * gradients
    return np.where(np.isfinite(vectors).all(axis=-1, keepdims=True), vectors, 0.0)
