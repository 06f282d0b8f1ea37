"""A problem as SLSQP likes it: in the unit box, with slopes of length one and inequalities only."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.population import EQUALITY_TOLERANCE, Population
from optlab.core.search import Search

#: Each equality becomes two inequalities, because the best points often use up the tolerance.
_BAND = EQUALITY_TOLERANCE - 1e-8
_UNDEFINED = 1e30  # makes a line search back away


@dataclass(frozen=True)
class Plan:
    """The settings of one descent. Lengths are shares of the box."""

    #: The variables that move.
    free: Indices
    #: What is minimised: f under the constraints, f alone, or the violation alone.
    aim: Literal["problem", "objective", "violation"] = "problem"
    #: The length of the first step.
    reach: float = 1.0
    probe: float = 1e-8
    central: bool = False
    #: SLSQP arrives from outside, so it aims this far inside the inequalities.
    margin: float = 1e-12


class Scaled:
    """Values and slopes at one point, which `visit` moves; nothing is evaluated twice.

    Entry 0 of both is what is minimised, and the others are what must not be positive.
    """

    def __init__(self, search: Search, start: Population, plan: Plan) -> None:
        self.point = start
        self.constrained = plan.aim == "problem" and start.constrained
        self._evaluate, self._plan = search.evaluate, plan
        self._lower, self._upper = search.lower[plan.free], search.upper[plan.free]
        self._width = self._upper - self._lower
        # Far from the origin, a probe must be long enough to survive rounding.
        far = np.maximum(np.abs(self._lower), np.abs(self._upper))
        self._probe = np.maximum(plan.probe * self._width, 1e-13 * far)
        self._rows = np.arange(len(plan.free))
        self.unit = self.to_unit(start)
        self._key = self.unit.tobytes()
        self._values = self._measure(start)[0]
        self._margin = np.zeros(len(self._values) - 1)
        self._margin[: start.g.shape[1]] = plan.margin
        self.differentiate()
        self.rescale(plan.reach)

    def to_unit(self, point: Population) -> Array:
        return (point.x[0, self._plan.free] - self._lower) / self._width

    def visit(self, unit: Array) -> bool:
        """Move to `unit`; true if that is a new point."""
        key = unit.tobytes()
        if key == self._key:
            return False
        x = self.point.x.copy()
        x[0, self._plan.free] = self._lower + self._width * unit
        self.point = self._evaluate(x)
        self.unit, self._key, self.has_slopes = unit.copy(), key, False
        self._values = self._measure(self.point)[0]
        if math.isinf(self.point.violation.item()):
            self._values = np.full(len(self._values), _UNDEFINED)
        return True

    def differentiate(self) -> None:
        """Measure all slopes with one batch of probes, which go backwards at an upper bound."""
        free, rows, central = self._plan.free, self._rows, self._plan.central
        count, here = len(free), self.point.x[0, free]
        ahead = here + self._probe
        ahead = np.where(ahead > self._upper, np.maximum(here - self._probe, self._lower), ahead)
        probes = self.point.x.repeat(2 * count if central else count, axis=0)
        probes[rows, free] = ahead
        if central:
            probes[rows + count, free] = here = np.clip(2 * here - ahead, self._lower, self._upper)
        values = self._measure(self._evaluate(probes))
        rises = values[:count] - (values[count:] if central else self._values)
        self._slopes = rises.T * (self._width / (ahead - here))
        self._slopes[~np.isfinite(self._slopes)] = 0.0
        self.has_slopes = True

    def rescale(self, reach: float) -> None:
        """Give the present slope of the objective the length `reach`, and those of the constraints 1."""
        lengths = np.sqrt(np.square(self._slopes).sum(axis=1))
        factors = 1 / np.where((lengths > 0) & (lengths < np.inf), lengths, 1.0)
        self.objective_factor, self._slack_factors = reach * float(factors[0]), -factors[1:]

    def objective(self) -> float:
        return self._values[0] * self.objective_factor

    def objective_slope(self) -> Array:
        return self._slopes[0] * self.objective_factor

    def slack(self) -> Array:
        """For each constraint, about how far inside it the point is."""
        return self._values[1:] * self._slack_factors - self._margin

    def slack_slopes(self) -> Array:
        return self._slopes[1:] * self._slack_factors[:, None]

    def _measure(self, points: Population) -> Array:
        if self._plan.aim == "violation":
            return np.square(points.violations).sum(axis=1, keepdims=True)
        f = points.f[:, None]
        if not self.constrained:
            return f
        if not points.h.shape[1]:
            return np.concatenate([f, points.g], axis=1)
        return np.concatenate([f, points.g, points.h - _BAND, -_BAND - points.h], axis=1)
