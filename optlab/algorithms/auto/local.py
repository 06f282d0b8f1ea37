"""The local part: where its searches start, and how each is followed through."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far, gained, standing
from optlab.algorithms.auto.drawing import PathPicture
from optlab.algorithms.auto.scaled_problem import Plan
from optlab.algorithms.auto.slsqp import Descent
from optlab.core.arrays import Array, Indices
from optlab.core.population import Population
from optlab.core.search import Search

_SHORT_REACH = 0.01
_CLIFF_PROBE = 1e-3


class LocalPart:
    """Each move is one local search. Integer variables change only where a search starts."""

    def __init__(self, search: Search) -> None:
        self._search = search
        movable = search.width > 0
        movable[search.evaluate.integers] = False
        self.plan = Plan(np.flatnonzero(movable))
        self._undragged: list[int] = []
        self._polished = (math.inf, math.inf)
        self._picture: PathPicture | None = None

    def measure_noise(self, sample: Population) -> None:
        """Evaluate the best point again. If its values differ, slopes need probes that outreach the noise."""
        best = best_so_far(self._search)
        points = Population.join(best, self._search.evaluate(best.x), sample)
        values = np.column_stack([points.f, points.g, points.h])[np.isfinite(points.violation)]
        if len(values) > 2:
            noise = np.abs(values[0] - values[1])
            noisy = noise > 1e-12 * np.abs(values).max(axis=0)
            if noisy.any():
                # The error of a central difference is least at the cube root of the relative noise.
                share = float((noise[noisy] / np.ptp(values[:, noisy], axis=0)).max())
                self.plan = replace(self.plan, probe=0.3 * share ** (1 / 3), central=True)

    def refine(self, start: Population, origin: str, reach: float = 1.0) -> None:
        if self._begin(start, origin):
            self._solve(start, reach)

    def restart(self) -> None:
        self.refine(self._random_point(), "at a random point")

    def objective_first(self) -> None:
        """Without its constraints, a search passes walls that would stop it."""
        start = self._random_point()
        if self._begin(start, "at a random point, at first ignoring the constraints"):
            for again in range(4):
                descent = self._descend(start, aim="objective", central=again > 1)
                start = descent.last if math.isfinite(descent.last.violation[0]) else descent.best
                if not descent.coarse:
                    break
            self._solve(start, _SHORT_REACH)

    def constraints_first(self) -> None:
        start = self._random_point()
        if self._begin(start, "at a random point, at first ignoring f"):
            for _ in range(4):
                before, start = start, self._descend(start, aim="violation").best
                if not 0 < start.violation[0] < 0.5 * before.violation[0]:
                    break
            self._solve(start, _SHORT_REACH)

    def hop(self) -> None:
        """Basin hopping: disturb the best point in all its variables or, more often, in a few."""
        search, rng = self._search, self._search.rng
        count = search.dim if rng.random() < 0.3 else min(search.dim, rng.geometric(0.5))
        chosen = rng.permutation(search.dim)[:count]
        x, length = self._best_x(), self._length()
        if count < search.dim and rng.random() < 0.4:
            x[chosen], length = search.uniform(1)[0, chosen], 0.3
        else:
            x[chosen] += length * search.width[chosen] * rng.standard_normal(count)
        self._jump(x, "a random hop from the best point", length)

    def slide(self) -> None:
        """Variables of one kind often have to rise or fall together, which a random hop never does."""
        search, rng, length = self._search, self._search.rng, self._length()
        step = rng.choice([-length, length]) * search.width * np.abs(rng.standard_normal(search.dim))
        self._jump(self._best_x() + step, "at the best point with all variables pushed one way", length)

    def drag(self) -> None:
        """Displace one variable and hold it while the others adapt, so that it cannot just roll back."""
        search, rng = self._search, self._search.rng
        self._undragged = self._undragged or rng.permutation(np.flatnonzero(search.width)).tolist()
        k, x, best = self._undragged.pop(), self._best_x(), best_so_far(search)
        step = search.width[k] * self._length(shortest=0.03) * rng.choice([-1, 1])
        x[k] += step if search.lower[k] <= x[k] + step <= search.upper[k] else -step
        start, others = search.evaluate(x), self.plan.free[self.plan.free != k]
        if self._begin(start, f"at the best point with variable {k + 1} moved and at first held", best):
            if others.size:
                start = self._descend(start, best, free=others, reach=0.03).end
            self._solve(start, _SHORT_REACH)

    def polish(self) -> None:
        """Find the last digits of a new best point; do nothing if there is none."""
        start = best_so_far(self._search)
        if gained(standing(start), self._polished, 1e-9) and self._begin(
            start, "at the best point, to polish it"
        ):
            self._polished = standing(start)
            self._finish(self._descend(start, reach=_SHORT_REACH, central=True).end)

    def _random_point(self) -> Population:
        return self._search.evaluate(self._search.uniform(1))

    def _best_x(self) -> Array:
        return best_so_far(self._search).x[0].copy()

    def _length(self, shortest: float = 0.003) -> float:
        """A share of the box. Nothing says how far apart basins are, so every scale is equally likely."""
        return shortest * (0.5 / shortest) ** self._search.rng.random()

    def _jump(self, x: Array, origin: str, length: float) -> None:
        best = best_so_far(self._search)
        start = self._search.evaluate(x)
        if self._begin(start, origin, best):
            self._solve(start, 0.3 * length)

    def _begin(self, start: Population, origin: str, leaving: Population | None = None) -> bool:
        """False if no search can start there."""
        self._opening = standing(best_so_far(self._search))
        if self._search.sketch:
            self._picture = PathPicture(self._search.sketch, start, origin, leaving)
        if math.isinf(start.violation[0]):
            self._finish(start)
            return False
        return True

    def _finish(self, end: Population) -> None:
        if self._picture:
            self._picture.finish(end, gained(standing(best_so_far(self._search)), self._opening))

    def _solve(self, start: Population, reach: float) -> None:
        """Descend, and go on more carefully if a promising search ends just outside or short of digits."""
        rival = best_so_far(self._search)
        descent = self._descend(start, rival, reach=reach)
        for again in range(4):
            end = descent.end
            behind = bool(rival.feasible[0]) and not gained((0.0, end.f.item()), standing(rival))
            if end.feasible[0]:
                worthwhile = descent.coarse and not (behind and descent.abandoned)
            else:
                worthwhile = not behind and (not again or descent.distance <= 1e-3)
            if end is start or descent.returned or not worthwhile:
                break
            start, margin = end, self.plan.margin * 30**again
            descent = self._descend(start, rival, reach=0.1, margin=margin, central=again > 0)
        self._finish(descent.end)

    def _descend(
        self, start: Population, rival: Population | None = None, central: bool = False, **changes: Any
    ) -> Descent:
        """One descent and, if a cliff in f stopped it short of feasibility, another along the cliff."""
        search, on_step = self._search, self._picture.step if self._picture else None
        plan = replace(self.plan, central=central or self.plan.central, **changes)
        descent = Descent(search, start, plan, rival, on_step).run()
        last, best = descent.last, best_so_far(search)
        stuck = plan.aim == "problem" and descent.abandoned and not descent.returned
        if stuck and 0 < last.violation[0] < math.inf and (last.f[0] < best.f[0] or not best.feasible[0]):
            free = _off_cliffs(search, last, plan.free)
            if 0 < len(free) < len(plan.free):
                return Descent(search, last, replace(plan, free=free), rival, on_step).run()
        return descent


def _off_cliffs(search: Search, point: Population, free: Indices) -> Indices:
    """Those of the variables along which f does not jump up on one side of `point`."""
    steps = _CLIFF_PROBE * search.width
    probes = np.diag(steps)[free]
    rises = search.evaluate(point.x + np.concatenate([probes, -probes])).f.reshape(2, -1) - point.f
    inside = (point.x[0] - steps >= search.lower) & (point.x[0] + steps <= search.upper)
    cliff = inside[free] & (rises.max(axis=0) > 3 * np.abs(rises.min(axis=0)))
    return free[~cliff]
