"""Bending a straight step back onto curved constraints: the second-order correction of SQP (Fletcher)."""

from collections.abc import Callable

import numpy as np

from optlab.algorithms.auto.local.scaled_problem import ScaledProblem
from optlab.core.arrays import Mask

_MOST_CORRECTIONS = 6
_LONGEST = 0.5  # of the step


class Correction:
    """For the steps from one point. Without it, a search only creeps along a curved constraint."""

    def __init__(self, scaled: ScaledProblem) -> None:
        self._scaled, self._from = scaled, scaled.unit
        self._slope = scaled.objective_slope()
        self._slack, self._normals = scaled.slack(), scaled.slack_slopes()
        self._active: Mask | None = None

    def apply(self, on_visit: Callable[[], None]) -> None:
        """Correct the step to the present point, if it is the constraints' curvature that spoils it."""
        scaled = self._scaled
        step = scaled.unit - self._from
        length, foreseen = np.abs(step).max(), self._slack + self._normals @ step
        if self._active is None:  # the first step is the full one, which lands on the active constraints
            self._active = np.abs(foreseen) < 1e-6 * length + 1e-14
        active, inside = self._active, ~scaled.at_wall
        if not active.any() or not inside.any() or not scaled.defined:
            return
        back = np.linalg.pinv(self._normals[active] * inside, rcond=1e-8)
        prices = self._slope @ back
        promise = np.abs(prices) @ np.maximum(-self._slack[active], 0) - self._slope @ step
        error = scaled.slack()[active] - foreseen[active]
        for _ in range(_MOST_CORRECTIONS):
            cost, move = np.abs(prices) @ np.abs(error), -back @ error
            if cost < 0.3 * promise or promise <= 0 or not 1e-15 < np.abs(move).max() < _LONGEST * length:
                return
            scaled.nudge(move)
            on_visit()
            before, error = error, scaled.slack()[active] - foreseen[active]
            if not error @ error < before @ before:
                return
            change = error - before
            back = back + np.outer(move - back @ change, change) / (change @ change)  # Broyden
