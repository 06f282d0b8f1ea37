"""A problem as SLSQP likes it: variables of size one, and slopes of length one."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from optlab.algorithms.auto.region import Region
from optlab.core.arrays import Array, Indices
from optlab.core.gradients import all_values, differences
from optlab.core.population import EQUALITY_TOLERANCE, Population

_BAND = EQUALITY_TOLERANCE - 1e-8
_UNDEFINED = 1e30  # makes a line search back away
_HAIR = 1e-13
_TRUSTED = 30.0  # scales from the origin


@dataclass(frozen=True)
class Settings:
    """Those of one SQP run. Lengths are shares of the variables' scale."""

    #: The variables that move.
    free: Indices
    #: What is minimised: f under the constraints, f alone, or the violation alone.
    aim: Literal["problem", "objective", "violation"] = "problem"
    #: The length of the first step.
    reach: float = 1.0
    probe: float = 1e-8
    central: bool = False
    #: Slopes come with the problem, and cost nothing.
    jacobian: bool = False
    #: SLSQP arrives from outside, so it aims this far inside the inequalities.
    margin: float = 1e-12
    #: Equalities may use up their tolerance.
    band: bool = True
    #: The scale of each variable, if not the region's.
    scale: Array | None = None


class ScaledProblem:
    """Values and slopes at one point, which `visit` moves; nothing is evaluated twice."""

    def __init__(self, region: Region, start: Population, settings: Settings) -> None:
        self.point, self._region, self._settings = start, region, settings
        self.constrained = settings.aim == "problem" and start.constrained
        self._evaluate = region.box.evaluate
        self._lower, self._upper = region.lower[settings.free], region.upper[settings.free]
        self._values = all_values(start)[0]
        self._first_h = 1 + start.g.shape[1]
        self.scale = self.scale_here()
        self._shift = np.zeros(len(self.scale))
        self.at_wall = self._shift != 0
        self.differentiate()
        self.rescale(settings.reach)

    def scale_here(self) -> Array:
        given = self._settings.scale
        return (self._region.scale(self.point.x[0]) if given is None else given)[self._settings.free]

    def rescale(self, reach: float) -> None:
        """Put the origin here, and give the slope of the objective the length `reach` and the others 1."""
        self.scale, self._origin = self.scale_here(), self.point.x[0, self._settings.free]
        self.unit = self._shift = self._kept_shift = np.zeros(len(self.scale))
        self.at_wall = self.unit != 0
        self._key = self.unit.tobytes()
        self._walls = (self._lower - self._origin) / self.scale, (self._upper - self._origin) / self.scale
        self.bounds = np.maximum(self._walls[0], -_TRUSTED), np.minimum(self._walls[1], _TRUSTED)
        self.objective_factor = 1.0
        self.steepness = math.hypot(*self.objective_slope())
        self.objective_factor = reach / (self.steepness if 1e-300 < self.steepness < math.inf else 1.0)
        self._choose_rows()

    def _choose_rows(self) -> None:
        """An equality becomes two inequalities if it may use its band, or if the others imply it."""
        slopes = self.slopes * self.scale
        lengths = np.sqrt(np.square(slopes).sum(axis=1))
        factors = 1 / np.where((lengths > 0) & (lengths < np.inf), lengths, 1.0)
        count = len(factors) if self.constrained else 1
        g, h = np.arange(1, min(count, self._first_h)), np.arange(self._first_h, count)
        self.exact = h[:0]
        if h.size and not self._settings.band:
            self.exact = h[_independent(slopes[h] * factors[h, None])]
            h = np.setdiff1d(h, self.exact)
        self._rows = np.concatenate([g, h, h, self.exact])
        sizes = [len(g), len(h), len(h), len(self.exact)]
        self._factors = factors[self._rows] * np.repeat([-1, -1, 1, 1], sizes)
        self._offsets = np.repeat([0, _BAND, _BAND, 0], sizes) * factors[self._rows]
        self._offsets[: len(g)] = -self._settings.margin
        #: The first so many entries of `slack` must not be negative, and the others must be zero.
        self.inequalities = len(self._rows) - len(self.exact)

    @property
    def outgrown(self) -> bool:
        """The point is so far from the origin that the scale no longer suits it."""
        if np.abs(self.unit).max() > _TRUSTED / 2:
            return True
        return bool(self._region.wide.any() and np.abs(np.log10(self.scale_here() / self.scale)).max() > 1)

    @property
    def astray(self) -> bool:
        """Corrections have brought the point to a bound that SLSQP believes to be some way off."""
        low, high = self._walls
        return bool((self.at_wall & (self.unit > low + 1e-9) & (self.unit < high - 1e-9)).any())

    def visit(self, unit: Array) -> bool:
        """Move to `unit`; true if that is a new point."""
        key = unit.tobytes()
        if key == self._key:
            return False
        self.unit, self._key, self._shift = unit.copy(), key, self._kept_shift
        self._move()
        return True

    def nudge(self, move: Array) -> None:
        """Move the point but not `unit`, so that SLSQP takes a corrected step for its own."""
        self._shift = self._shift + move
        self._move()

    def _move(self) -> None:
        free, shunned, unit = self._settings.free, self._region.undefined_at_bound, self.unit + self._shift
        # Rounding must not leave a variable a hair from its bound, unless it is undefined there.
        low = np.minimum(unit, self.unit) <= self._walls[0] + 1e-15
        high = np.maximum(unit, self.unit) >= self._walls[1] - 1e-15
        moved = np.where(low, self._lower, np.where(high, self._upper, self._origin + self.scale * unit))
        self.at_wall, self.has_slopes = low | high, False
        inward = np.subtract(low, high, dtype=float) * (_HAIR * self.scale + 1e-15 * np.abs(moved))
        x = self.point.x.copy()
        x[0, free] = moved + inward * shunned[free]
        self.point = self._evaluate(x)
        if not self.defined and inward[~shunned[free]].any():
            x[0, free] = moved + inward
            self.point = self._evaluate(x)
            shunned[free] |= self.at_wall & self.defined
        self._values = all_values(self.point)[0]
        if not self.defined:
            self._values[:] = _UNDEFINED

    @property
    def defined(self) -> bool:
        return math.isfinite(self.point.violation.item())

    def differentiate(self) -> None:
        """`slopes` gets a row each for f, g and h, in the problem's units."""
        settings, x = self._settings, self.point.x[0]
        self.has_slopes, self._kept_shift = True, np.where(self.at_wall, 0.0, self._shift)
        if settings.jacobian:
            self.slopes = self._evaluate.jacobian(x)[:, settings.free]
            if np.isfinite(self.slopes).all():
                return
        here = x[settings.free]
        # Far from the origin, a probe must be long enough to survive rounding.
        steps = np.maximum(settings.probe * self.scale, 1e-13 * np.abs(here))
        steps[here + steps > self._upper] *= -1
        measured = differences(self._evaluate, self.point, settings.free, steps[None], settings.central)[0]
        self.slopes = (
            np.where(np.isfinite(self.slopes), self.slopes, measured) if settings.jacobian else measured
        )

    def objective(self) -> float:
        if self._settings.aim == "violation":
            return float(np.square(self._excess()).sum()) * self.objective_factor
        return self._values[0] * self.objective_factor

    def objective_slope(self) -> Array:
        slope = 2 * self._excess() @ self.slopes[1:] if self._settings.aim == "violation" else self.slopes[0]
        return slope * self.scale * self.objective_factor

    def slack(self) -> Array:
        """For each constraint, about how far inside it the point is."""
        return self._values[self._rows] * self._factors + self._offsets

    def slack_slopes(self) -> Array:
        return self.slopes[self._rows] * self._factors[:, None] * self.scale

    def _excess(self) -> Array:
        values, split = self._values[1:], self._first_h - 1
        h = values[split:]
        return np.concatenate([np.maximum(values[:split], 0.0), h - h.clip(-_BAND, _BAND)])


def _independent(rows: Array) -> Indices:
    """As many rows as are linearly independent; SLSQP refuses equalities that are not."""
    from scipy.linalg import qr

    triangle, order = qr(rows.T, mode="r", pivoting=True, check_finite=False)
    return np.sort(order[: np.count_nonzero(np.abs(triangle.diagonal()) > 1e-6)])
