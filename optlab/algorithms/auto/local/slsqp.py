"""One run of SciPy's SLSQP, watched so that it ends as soon as it is pointless."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from optlab.algorithms.auto.comparison import key
from optlab.algorithms.auto.local.correction import Correction
from optlab.algorithms.auto.local.scaled_problem import ScaledProblem, Settings
from optlab.algorithms.auto.region import Region
from optlab.core.arrays import Array
from optlab.core.population import Population

_TOLERANCE = 1e-14
_PLAIN_STEPS = 5  # before any is corrected
_MOST_TRIALS = 10  # SLSQP then takes the step, however bad
_MOST_FAILED_STEPS = 3
_PATIENT_STEPS = 100
_WINDOW = 8  # iterations over which progress is judged
_FLATTENED = 0.03  # by this fall in slope, the curvature that SLSQP has learnt is out of date
_MOST_FLATTENINGS = 3
_MOST_RESCALES = 40
_MOST_REBUFFS = 4  # undefined points met in successive iterations; more, and it only creeps up to a wall
_RESCALED_REACH = 0.1
_MOST_DENSE_VARIABLES = 100  # an iteration of SLSQP takes cubic time


class _Ended(Exception):
    pass


class _Rescale(Exception):
    pass


class SqpRun:
    """Goes downhill from `start`, which must be finite.

    It is abandoned when it heads back to `rival` or, unless it is `patient`, cannot beat it.
    """

    def __init__(
        self,
        region: Region,
        start: Population,
        settings: Settings,
        rival: Population | None = None,
        on_step: Callable[[Population], None] | None = None,
        patient: bool = False,
    ) -> None:
        self.best, self.free = start, settings.free
        self.abandoned = False
        self._steps = self._trials = self._failed_steps = 0
        #: It was abandoned because it was heading back to the rival.
        self.returned = False
        self._region, self._settings, self._on_step, self._patient = region, settings, on_step, patient
        self._evaluate = evaluate = region.box.evaluate
        self._limit = evaluate.spent + evaluate.remaining // 2
        self.scaled = ScaledProblem(region, start, settings)
        #: The slope of f where the present scale was taken up, as a measure of what is much for f.
        self.steepness = self.scaled.steepness
        self._recent: deque[tuple[float, float, Array]] = deque(maxlen=_WINDOW)
        self._rebuffs, self._rebuffed, self._flattenings, self._idle = 0, False, 0, 0
        self._rival = rival if rival is not None and rival.feasible[0] else None
        self._rival_f = math.inf if self._rival is None else self._rival.f.item()
        self._near = 0.0 if self._rival is None else min(0.03 * self._from_rival(), 3e-3)

    @property
    def last(self) -> Population:
        return self.scaled.point

    @property
    def end(self) -> Population:
        """Where to go on from: the best point, unless the last is lower and all but feasible."""
        return self.last if self.last.f[0] < self.best.f[0] and self.distance < 1e-3 else self.best

    @property
    def distance(self) -> float:
        """About how far the last point is from meeting its worst constraint, as a share of the scale."""
        slack, split = self.scaled.slack(), self.scaled.inequalities
        return float(max(-slack[:split].min(initial=0.0), np.abs(slack[split:]).max(initial=0.0)))

    @property
    def coarse(self) -> bool:
        """Whether f has shrunk so much that its last digits were beyond the scale in use."""
        return 1e-9 * abs(self.last.f.item()) * self.scaled.objective_factor < _TOLERANCE

    @property
    def imbalance(self) -> float:
        """The slope of f that the active constraints and bounds do not balance: 0 at a smooth optimum."""
        from scipy.optimize import nnls

        scaled = self.scaled
        slope, (low, high) = scaled.objective_slope() / scaled.objective_factor, scaled.bounds
        at_low, at_high = scaled.unit <= low + 1e-7, scaled.unit >= high - 1e-7
        rows = scaled.slack_slopes()
        active = rows[scaled.slack() < 1e-6]
        if not len(active):
            return math.hypot(*np.where(np.where(slope > 0, at_low, at_high), 0.0, slope))
        walls = np.eye(len(slope))
        normals = np.concatenate([active, -rows[scaled.inequalities :], walls[at_low], -walls[at_high]])
        try:
            return float(nnls(normals.T, slope)[1])
        except (RuntimeError, ValueError):
            return math.inf

    def run(self) -> "SqpRun":
        reach, scaled = self._settings.reach, self.scaled
        if self._settings.central and scaled.constrained and self.distance < 1e-6 and scaled.steepness:
            # Near an optimum constraints bear nearly all of the slope, and only the rest makes a step.
            rest = self.imbalance / scaled.steepness
            if 1e-10 < rest < 0.01:
                scaled.rescale(reach * 0.01 / max(rest, 1e-7))
                self._follow(reach)
                if self.returned or not 0 < self.distance < 1e-3:
                    return self
                scaled.differentiate()  # so magnified, it does not land exactly
                scaled.rescale(reach)
                self._recent.clear()
                self.abandoned = False
        self._follow(reach)
        return self

    def _follow(self, reach: float) -> None:
        """SLSQP, begun afresh whenever the scales go out of date."""
        scaled = self.scaled
        for _ in range(_MOST_RESCALES):
            self._least_slope = _FLATTENED * reach if self._flattenings < _MOST_FLATTENINGS else 0.0
            self._iterate_at = scaled.unit if scaled.point.feasible[0] else None
            self._correction: Correction | None = None
            try:
                self._minimize()
                if not scaled.outgrown or math.isinf(scaled.point.violation[0]):
                    break
                scaled.differentiate()
            except _Ended:
                break
            except _Rescale:
                pass
            outgrown = scaled.outgrown
            scaled.rescale(reach := 1.0 if outgrown else _RESCALED_REACH)
            self._flattenings += not outgrown
            if outgrown:
                self.steepness, self._flattenings = scaled.steepness, 0

    def _minimize(self) -> None:
        from scipy.optimize import Bounds, minimize

        scaled, count = self.scaled, len(self._settings.free)
        options = {"ftol": _TOLERANCE, "maxiter": 100 + 20 * count}
        solver: dict[str, Any] = {"method": "SLSQP", "options": options}
        if scaled.constrained:
            parts = [("ineq", slice(scaled.inequalities))] * bool(scaled.inequalities)
            parts += [("eq", slice(scaled.inequalities, None))] * bool(scaled.exact.size)
            solver["constraints"] = [
                {"type": kind, "fun": self._slack, "jac": self._slack_slopes, "args": (rows,)}
                for kind, rows in parts
            ]
        elif count > _MOST_DENSE_VARIABLES:
            solver = {"method": "L-BFGS-B", "options": {**options, "gtol": 0}}
        minimize(self._objective, scaled.unit, jac=self._slope, bounds=Bounds(*scaled.bounds), **solver)

    def _visit(self, unit: Array) -> ScaledProblem:
        scaled = self.scaled
        if scaled.visit(unit):
            self._trials += 1
            if self._correction:
                self._note()
                self._correction.apply(self._note)
            reached = key(scaled.point)
            if reached < key(self.best):
                self.best, self._idle = scaled.point, 0
            elif math.isinf(reached[0]):
                self._rebuffs, self._rebuffed = self._rebuffs + 1, True
            elif self._iterate_at is not None:
                # Steps far shorter than a probe follow nothing but the error of the slopes.
                self._idle += np.abs(unit - self._iterate_at).max() < 0.01 * min(self._settings.probe, 1e-8)
                if self._idle > 1 and not reached[0]:
                    raise _Ended
        return scaled

    def _note(self) -> None:
        if key(self.last) < key(self.best):
            self.best, self._idle = self.last, 0

    def _objective(self, unit: Array) -> float:
        return self._visit(unit).objective()

    def _slack(self, unit: Array, rows: slice) -> Array:
        return self._visit(unit).slack()[rows]

    def _slope(self, unit: Array) -> Array:
        return self._iterate(unit).objective_slope()

    def _slack_slopes(self, unit: Array, rows: slice) -> Array:
        return self._iterate(unit).slack_slopes()[rows]

    def _iterate(self, unit: Array) -> ScaledProblem:
        """Slopes are asked for once a step has been accepted: the moment to judge, before paying for them."""
        scaled = self._visit(unit)
        if not scaled.has_slopes:
            if self._on_step:
                self._on_step(scaled.point)
            if self._pointless():
                self.abandoned = True
                raise _Ended
            self._iterate_at = scaled.unit if scaled.point.feasible[0] else None
            scaled.differentiate()
            slope = scaled.objective_slope()
            if 0 < slope.dot(slope) < self._least_slope**2 or scaled.outgrown or scaled.astray:
                raise _Rescale
            self._steps += 1
            if scaled.constrained and self._steps >= _PLAIN_STEPS:
                self._correction = Correction(scaled)
        return scaled

    def _pointless(self) -> bool:
        violation, f = key(self.last)
        behind = violation > 0 or f > self._rival_f
        self.returned = bool(self._near) and behind and self._from_rival() < self._near
        overdue = self._evaluate.spent >= self._limit and (behind or self.last.constrained)
        if self.returned or math.isinf(violation) or overdue:
            return True
        self._failed_steps, self._trials = (self._failed_steps + 1) * (self._trials >= _MOST_TRIALS), 0
        if self._failed_steps >= _MOST_FAILED_STEPS:
            return True
        self._rebuffs, self._rebuffed = self._rebuffs if self._rebuffed else 0, False
        if self._rebuffs >= _MOST_REBUFFS or self._region.escaped(self.last.x[0]):
            return True
        value = violation if self._settings.aim == "violation" else f
        self._recent.append((violation, value, self.last.x[0]))
        return len(self._recent) == _WINDOW and self._stalled()

    def _stalled(self) -> bool:
        violations, values, places = zip(*self._recent, strict=True)
        moved, size = max(values) - min(values), abs(values[-1])
        if self._settings.aim != "problem":
            return moved < 1e-3 * size
        if min(violations) > 0.9 * max(violations):
            travelled = np.abs((places[-1] - places[0])[self._settings.free] / self.scaled.scale).max()
            if travelled < max(self.distance, 1e-5):
                return True
        if moved <= (1e-13 if self._settings.central else 1e-7) * size:
            return True
        return moved < (1e-4 if self._patient and self._steps < _PATIENT_STEPS else 0.05) * (
            min(values) - self._rival_f
        )

    def _from_rival(self) -> float:
        assert self._rival is not None
        apart = np.abs(self.last.x[0] - self._rival.x[0])
        if self._evaluate.integers.size and apart[self._evaluate.integers].any():
            return math.inf
        free = self._settings.free
        return float((apart[free] / self._region.scale(self._rival.x[0])[free]).max())
