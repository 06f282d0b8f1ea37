"""One run of SciPy's SLSQP, watched so that it ends as soon as it is pointless."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from optlab.algorithms.auto.comparison import standing
from optlab.algorithms.auto.scaled_problem import Plan, Scaled
from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.search import Search

_TOLERANCE = 1e-14
_WINDOW = 8  # iterations over which progress is judged
_FLATTENED = 0.03  # by this fall in slope, the curvature that SLSQP has learnt is out of date
_MOST_RESCALES = 3
_MOST_REBUFFS = 4  # undefined points met in successive iterations; more, and it only creeps up to a wall
_RESCALED_REACH = 0.1
_MOST_DENSE_VARIABLES = 100  # an iteration of SLSQP takes cubic time


class _Interrupted(Exception):
    pass


class Descent:
    """Goes downhill from `start`, which must be finite. It is abandoned once it cannot beat `rival`."""

    def __init__(
        self,
        search: Search,
        start: Population,
        plan: Plan,
        rival: Population | None = None,
        on_step: Callable[[Population], None] | None = None,
    ) -> None:
        self.best = start
        self.abandoned = False
        #: It was abandoned because it was heading back to the rival.
        self.returned = False
        self._evaluate, self._plan, self._on_step = search.evaluate, plan, on_step
        self._limit = search.evaluate.spent + search.evaluate.remaining // 2
        self._scaled = scaled = Scaled(search, start, plan)
        self._recent: deque[tuple[float, float, Array]] = deque(maxlen=_WINDOW)
        self._rebuffs, self._rebuffed = 0, False
        self._rival_f, self._home, self._near = math.inf, scaled.unit, 0.0
        if rival is not None and rival.feasible[0]:
            self._rival_f, self._home = rival.f.item(), scaled.to_unit(rival)
            self._near = min(0.03 * self._from_home(), 3e-3)

    @property
    def last(self) -> Population:
        return self._scaled.point

    @property
    def end(self) -> Population:
        """Where to go on from: the best point, unless the last is lower and all but feasible."""
        return self.last if self.last.f[0] < self.best.f[0] and self.distance < 1e-3 else self.best

    @property
    def distance(self) -> float:
        """About how far the last point is from meeting its worst constraint, as a share of the box."""
        return -float(self._scaled.slack().min(initial=0.0))

    @property
    def coarse(self) -> bool:
        """Whether f has shrunk so much that its last digits were beyond the scale in use."""
        return 1e-9 * abs(self.last.f.item()) * self._scaled.objective_factor < _TOLERANCE

    def run(self) -> "Descent":
        reach = self._plan.reach
        for rescales in range(_MOST_RESCALES + 1):
            self._least_slope = _FLATTENED * reach if rescales < _MOST_RESCALES else 0.0
            try:
                self._minimize()
                break
            except _Interrupted:
                if self.abandoned:
                    break
            self._scaled.rescale(reach := _RESCALED_REACH)
        return self

    def _minimize(self) -> None:
        from scipy.optimize import minimize

        count = len(self._plan.free)
        options = {"ftol": _TOLERANCE, "maxiter": 100 + 20 * count}
        solver: dict[str, Any] = {"method": "SLSQP", "options": options}
        if self._scaled.constrained:
            solver["constraints"] = {"type": "ineq", "fun": self._slack, "jac": self._slack_slopes}
        elif count > _MOST_DENSE_VARIABLES:
            solver = {"method": "L-BFGS-B", "options": {**options, "gtol": 0}}
        minimize(self._objective, self._scaled.unit, jac=self._slope, bounds=[(0, 1)] * count, **solver)

    def _visit(self, unit: Array) -> Scaled:
        scaled = self._scaled
        if scaled.visit(unit):
            reached = standing(scaled.point)
            if reached < standing(self.best):
                self.best = scaled.point
            elif math.isinf(reached[0]):
                self._rebuffs, self._rebuffed = self._rebuffs + 1, True
        return scaled

    def _objective(self, unit: Array) -> float:
        return self._visit(unit).objective()

    def _slack(self, unit: Array) -> Array:
        return self._visit(unit).slack()

    def _slope(self, unit: Array) -> Array:
        return self._iterate(unit).objective_slope()

    def _slack_slopes(self, unit: Array) -> Array:
        return self._iterate(unit).slack_slopes()

    def _iterate(self, unit: Array) -> Scaled:
        """Slopes are asked for once a step has been accepted: the moment to judge, before paying for them."""
        scaled = self._visit(unit)
        if not scaled.has_slopes:
            if self._on_step:
                self._on_step(scaled.point)
            if self._pointless():
                self.abandoned = True
                raise _Interrupted
            scaled.differentiate()
            slope = scaled.objective_slope()
            if 0 < slope.dot(slope) < self._least_slope**2:
                raise _Interrupted
        return scaled

    def _pointless(self) -> bool:
        violation, f = standing(self.last)
        behind = violation > 0 or f > self._rival_f
        self.returned = bool(self._near) and behind and self._from_home() < self._near
        if self.returned or math.isinf(violation) or self._evaluate.spent >= self._limit:
            return True
        self._rebuffs, self._rebuffed = self._rebuffs if self._rebuffed else 0, False
        if self._rebuffs >= _MOST_REBUFFS:
            return True
        self._recent.append((violation, violation if self._plan.aim == "violation" else f, self._scaled.unit))
        return len(self._recent) == _WINDOW and self._stalled()

    def _stalled(self) -> bool:
        violations, values, units = zip(*self._recent, strict=True)
        moved, size = max(values) - min(values), abs(values[-1])
        if self._plan.aim != "problem":
            return moved < 1e-3 * size
        stuck_outside = min(violations) > 0.9 * max(violations) and (
            np.abs(units[-1] - units[0]).max() < max(self.distance, 1e-5)
        )
        converged = moved <= (1e-10 if self._plan.central else 1e-7) * size
        return stuck_outside or converged or moved < 0.05 * (min(values) - self._rival_f)

    def _from_home(self) -> float:
        return float(np.abs(self._scaled.unit - self._home).max())
