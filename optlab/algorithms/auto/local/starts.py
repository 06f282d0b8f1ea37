"""Where local searches start. Each method is one move."""

import math

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far
from optlab.algorithms.auto.integer import linear_steps
from optlab.algorithms.auto.local.search import SHORT_REACH, LocalSearch
from optlab.algorithms.auto.region import Region, log_uniform
from optlab.core.arrays import Array
from optlab.core.population import Population


class Starts:
    def __init__(self, region: Region, local: LocalSearch) -> None:
        self._region, self._search, self._local = region, region.box, local
        self._waiting: list[int] = []
        self.models_solved = 0

    def refine(self, start: Population, origin: str, reach: float = 1.0, independent: bool = False) -> None:
        if self._local.begin(start, origin):
            self._local.solve(start, reach, independent)

    def restart(self) -> None:
        self.refine(self._random_point(), "at a random point", independent=True)

    def objective_first(self) -> None:
        """Without its constraints, a search passes walls that would stop it."""
        local, start = self._local, self._random_point()
        if local.begin(start, "at a random point, at first ignoring the constraints"):
            for again in range(4):
                run = local.descend(start, aim="objective", central=again > 1)
                start = run.last if math.isfinite(run.last.violation[0]) else run.best
                if not run.coarse:
                    break
            local.solve(run.best if self._region.escaped(start.x[0]) else start, SHORT_REACH)

    def constraints_first(self) -> None:
        local, start = self._local, self._random_point()
        if local.begin(start, "at a random point, at first ignoring f"):
            for _ in range(4):
                before, start = start, local.descend(start, aim="violation").best
                if not 0 < start.violation[0] < 0.5 * before.violation[0]:
                    break
            local.solve(start, SHORT_REACH)

    def hop(self) -> None:
        """Basin hopping: disturb the best point in all its variables or, more often, in a few."""
        x, length = self._disturbed()
        self._jump(x, "a random hop from the best point", length)

    def slide(self) -> None:
        """Variables of one kind often have to rise or fall together, which a random hop never does."""
        search, x, length = self._search, self._best_x(), log_uniform(self._search, 0.003, 0.5)
        step = search.rng.choice([-length, length]) * np.abs(search.rng.standard_normal(search.dim))
        self._jump(
            x + step * self._region.span(x), "at the best point with all variables pushed one way", length
        )

    def drag(self) -> None:
        """Displace one variable and hold it while the others adapt, so that it cannot just roll back."""
        search, rng, local = self._search, self._search.rng, self._local
        k, x, best = self.next_variable(), self._best_x(), best_so_far(search)
        step = self._region.span(x)[k] * log_uniform(search, 0.03, 0.5) * rng.choice([-1, 1])
        x[k] += step if search.lower[k] <= x[k] + step <= search.upper[k] else -step
        start, others = search.evaluate(x), local.settings.free[local.settings.free != k]
        if local.begin(start, f"at the best point with variable {k + 1} moved and at first held", best):
            if others.size:
                start = local.descend(start, best, free=others, reach=0.03).end
            local.solve(start, SHORT_REACH)

    def linearise(self) -> None:
        """Whole numbers rarely meet constraints by chance, but a linear model knows how to."""
        search, best = self._search, best_so_far(self._search)
        if best.feasible[0] and not best.h.size:
            return
        start = self._random_point() if search.rng.random() < 0.3 else search.evaluate(self._disturbed()[0])
        if math.isfinite(start.violation[0]):
            start, solved = linear_steps(self._region, start, log_uniform(search, 0.05, 1.0))
            self.models_solved += solved
        self.refine(start, "where linear models of the problem lead", reach=0.1)

    def next_variable(self) -> int:
        """Each in turn, in a random order."""
        search = self._search
        self._waiting = self._waiting or search.rng.permutation(np.flatnonzero(search.width)).tolist()
        return self._waiting.pop()

    def _disturbed(self) -> tuple[Array, float]:
        search, rng, x = self._search, self._search.rng, self._best_x()
        count = search.dim if rng.random() < 0.3 else min(search.dim, rng.geometric(0.5))
        chosen, length = rng.permutation(search.dim)[:count], log_uniform(search, 0.003, 0.5)
        if count < search.dim and rng.random() < 0.4:
            x[chosen], length = self._region.random_point()[chosen], 0.3
        else:
            steps = length * self._region.span(x)[chosen] * rng.standard_normal(count)
            whole = np.isin(chosen, search.evaluate.integers)
            x[chosen] += np.where(
                whole & (count < search.dim), np.copysign(np.ceil(np.abs(steps)), steps), steps
            )
        return x, length

    def _random_point(self) -> Population:
        return self._search.evaluate(self._region.random_point())

    def _best_x(self) -> Array:
        return best_so_far(self._search).x[0].copy()

    def _jump(self, x: Array, origin: str, length: float) -> None:
        best = best_so_far(self._search)
        start = self._search.evaluate(x)
        if self._local.begin(start, origin, best):
            self._local.solve(start, 0.3 * length)
