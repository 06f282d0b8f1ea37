"""Runs of differential evolution that tunes its own F and CR."""

from dataclasses import replace

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far, key
from optlab.algorithms.differential_evolution.variation import binomial, distinct_others, halfway_back
from optlab.core.arrays import Array
from optlab.core.marks import Layer
from optlab.core.population import Population, total_violation
from optlab.core.search import Search

TRIALS = Layer("global trials", "orange", "diamond", size=0.7)

_LEADING_SHARE = 0.2
# The rest are counted in generations.
_MEMORY = 6
_RELAXED = 200
_CHECK = 10
_STALL = 60


class DeRun:
    """One population, from its random start until it has gathered, stalled or fallen behind.

    If there are equalities, violations below a shrinking level are at first hidden from the handler.
    The level belongs to the population, since a handler's own schedule runs only once.
    """

    def __init__(self, search: Search, members: Population) -> None:
        self.members = members
        #: The best of the whole run when this one began.
        self.opening = key(best_so_far(search))
        self._search = search
        self._age = self._record_age = 0
        self._record = (np.inf, np.inf)
        #: Successful F (row 0) and CR (row 1) of the latest generations.
        self._memory = np.full((2, _MEMORY), 0.5)
        self._per_width = 1 / np.where(search.width > 0, search.width, 1.0)
        finite = np.sort(members.violation[np.isfinite(members.violation)])
        self._level = float(finite[len(finite) // 5]) if finite.size and members.h.shape[1] else 0.0
        self._relaxed_until = _RELAXED if self._level else 0

    def leader(self) -> Population:
        return self.members[self._search.handler.best(self._felt(self.members))]

    def advance(self) -> None:
        """One generation of current-to-pbest/1/bin."""
        search, members = self._search, self.members
        rng, x, count = search.rng, members.x, len(members)
        felt, settings = self._felt(members), self._draw_settings(count)
        scales, rates = settings[:, :, None]
        leaders = search.handler.sort(felt)[rng.integers(max(2, int(_LEADING_SHARE * count)), size=count)]
        plus, minus = x.take(distinct_others(rng, count, 2), axis=0)
        mutants = x + scales * (x.take(leaders, axis=0) - x + plus - minus)
        crossed = np.where(binomial(rng, x.shape, rates), mutants, x)
        trials = search.evaluate(halfway_back(crossed, x, search))
        wins = search.handler.better(self._felt(trials), felt)
        self._learn(settings, wins * (np.abs(trials.x - x) @ self._per_width))
        members.accept(wins, trials)
        self._age += 1
        if search.sketch:
            search.sketch.points(TRIALS, trials.x)
            search.sketch.say(
                f"Global phase: {wins.sum()} of {count} trials of differential evolution beat their parents."
            )

    def why_over(self) -> str | None:
        """What the members have done, if it is time for new members."""
        if self._age % _CHECK or self._age <= self._relaxed_until:
            return None
        members = self.members
        if (np.ptp(members.x, axis=0) <= 1e-7 * self._search.width).all():
            return "gathered in one place"
        lag = members.f.min() - best_so_far(self._search).f[0]
        if members.feasible.all() and np.ptp(members.f) <= 0.01 * lag:
            return "settled no lower than the best point"
        record = float(np.median(members.violation)), float(np.median(members.f))
        if record < self._record:
            self._record, self._record_age = record, self._age
        return "stopped improving" if self._age - self._record_age >= _STALL else None

    def _felt(self, points: Population) -> Population:
        if points.h.shape[1] and not self._search.evaluate.band_given:
            # Chance cannot hit an equality itself, so members keep the band; a local search finishes.
            points = replace(points, violation=total_violation(points.g, points.h) + 0 * points.f)
            points.violation[np.isnan(points.violation)] = np.inf
        if self._age >= self._relaxed_until:
            return points
        level = self._level * (1 - self._age / _RELAXED) ** 5
        return replace(points, violation=np.where(points.violation > level, points.violation, 0.0))

    def _draw_settings(self, count: int) -> Array:
        rng = self._search.rng
        settings = self._memory.take(rng.integers(_MEMORY, size=count), axis=1)
        settings[0] = np.abs(settings[0] + 0.1 * rng.standard_cauchy(count))
        settings[1] = np.maximum(settings[1] + 0.1 * rng.standard_normal(count), 0.0)
        return np.minimum(settings, 1.0, out=settings)

    def _learn(self, settings: Array, distances: Array) -> None:
        """Lehmer means, weighted by how far each winner moved: both favour bold trials over timid ones."""
        totals = settings @ distances
        if totals.all():
            self._memory[:, self._age % _MEMORY] = np.square(settings) @ distances / totals
