"""Whole numbers under constraints: a linear model of the problem, solved by SciPy's `milp`."""

import numpy as np

from optlab.algorithms.auto.comparison import gained, key
from optlab.algorithms.auto.region import Region
from optlab.core.arrays import Array
from optlab.core.gradients import all_values, differences
from optlab.core.population import EQUALITY_TOLERANCE, Population

_MOST_STEPS = 12
_FAR = 1e9  # scales; `milp` loses whole numbers not far beyond


class LinearModel:
    """f, g and h as planes through `point` and its neighbours: one unit away, or `share` of the scale."""

    def __init__(self, region: Region, point: Population, share: float) -> None:
        self._region, self._point = region, point
        self._evaluate = evaluate = region.box.evaluate
        x, free = point.x[0], np.flatnonzero(region.box.width)
        self._whole = np.isin(np.arange(len(x)), evaluate.integers)
        self._unit = np.where(self._whole, 1.0, np.minimum(region.scale(x), np.maximum(np.abs(x), 10.0)))
        steps = np.where(self._whole, 1.0, share * self._unit)
        steps[x + steps > region.upper] *= -1
        self._values = all_values(point)[0]
        self._slopes = np.zeros((len(self._values), len(x)))
        self._slopes[:, free] = differences(evaluate, point, free, steps[None, free])[0]
        #: What `milp` said last: 0 is optimal, 1 gave up, 2 infeasible.
        self.status = 1

    def explains(self, points: Population) -> bool:
        steps = points.x - self._point.x
        error = np.abs(self._values + steps @ self._slopes.T - all_values(points))
        return bool((error <= 1e-9 * (np.abs(self._values) + np.abs(steps) @ np.abs(self._slopes.T))).all())

    def solve(self, radius: Array | float, nodes: int) -> Population | None:
        """The evaluated optimum of the model within `radius` of its point, if it has one."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        region, x, unit = self._region, self._point.x[0], np.where(self._unit > 0, self._unit, 1.0)
        low, high = np.maximum(region.lower - x, -radius) / unit, np.minimum(region.upper - x, radius) / unit
        slopes = self._slopes * unit
        sizes = np.abs(slopes).max(axis=1)
        sizes[sizes == 0] = 1.0
        slopes, room = slopes / sizes[:, None], -self._values[1:] / sizes[1:]
        equality = np.arange(len(room)) >= self._point.g.shape[1]
        band = equality * 0.99 * EQUALITY_TOLERANCE * self._evaluate.band_given / sizes[1:]
        on_whole_numbers = ~equality & ~slopes[1:, ~self._whole].any(axis=1)
        for _ in range(2):
            rows = LinearConstraint(slopes[1:], np.where(equality, room - band, -np.inf), room + band)
            answer = milp(
                1e4 * slopes[0],  # it stops at an absolute gap of 1e-6
                integrality=self._whole,
                bounds=Bounds(low, high),
                constraints=rows if len(room) else None,
                options={"mip_rel_gap": 0, "node_limit": nodes},
            )
            self.status = answer.status
            if answer.x is None:
                return None
            found = self._evaluate(x + unit * answer.x)
            # `milp` forgives a millionth, which a strict inequality does not.
            missed = on_whole_numbers & (all_values(found)[0, 1:] > 0)
            if not missed.any() or not self.explains(found):
                break
            room = room - 1e-5 * missed
        return found


def solve_if_linear(region: Region, sample: Population) -> str | None:
    """Solve a problem that is linear wherever it is tested, and give the proof as words for the message."""
    evaluate = region.box.evaluate
    if not np.isfinite(sample.violation).all():
        return None
    corner = evaluate(np.clip(0.0, region.lower, region.upper))
    model = LinearModel(region, corner, 0.5)
    if not model.explains(sample):
        return None
    if evaluate.linear is None and not model.explains(
        evaluate(region.box.uniform(20 + 2 * len(corner.x[0])))
    ):
        return None
    found = model.solve(np.inf, 20_000)
    linear = "the problem is linear" + " at every point tried" * (evaluate.linear is None)
    if found is None and model.status == 2:
        return f"{linear}, and branch and bound shows that nothing meets its constraints"
    if found is None and region.is_open:
        near, far = model.solve(_FAR**0.5, 1000), model.solve(_FAR, 1000)
        if near is not None and far is not None and model.explains(far) and far.f[0] < near.f[0]:
            region.box.findings.unbounded = True
    if found is None or model.status or not model.explains(found):
        return None
    return f"{linear}, and branch and bound has solved it"


def whole_steps(region: Region, point: Population) -> Population:
    """Step along one whole-number variable after another, in doubling strides, until none gains."""
    evaluate, before = region.box.evaluate, None
    while point is not before and not region.escaped(point.x[0]):
        before = point
        for k in evaluate.integers:
            for stride in (1.0, -1.0):
                while region.lower[k] <= point.x[0, k] + stride <= region.upper[k]:
                    x = point.x.copy()
                    x[0, k] += stride
                    if not gained(key(tried := evaluate(x)), key(point), 0.0) or region.escaped(point.x[0]):
                        break
                    point, stride = tried, 2 * stride
    return point


def linear_steps(region: Region, start: Population, reach: float) -> tuple[Population, int]:
    """Follow one model's optimum after another in a trust region; give the end and the models solved."""
    radius, model = reach * region.scale(start.x[0]), LinearModel(region, start, 1e-6)
    whole, solved = region.box.evaluate.integers, 0
    while solved < _MOST_STEPS:
        radius[whole] = np.ceil(radius[whole])
        found, solved = model.solve(radius, 50), solved + 1
        if found is None:
            break
        if gained(key(found), key(start)):
            start, model = found, LinearModel(region, found, 1e-6)
        elif (moved := np.abs(found.x[0] - start.x[0]))[whole].max() <= 1:
            return (found if moved[whole].any() and len(whole) < len(radius) else start), solved
        else:
            radius = np.minimum(radius / 2, moved[whole].max() / 2 * radius / radius[whole].max())
    return start, solved
