"""Where the searches have ended, and whether that is reason enough to stop."""

from dataclasses import dataclass

import numpy as np

from optlab.algorithms.auto.comparison import Key, best_so_far, key
from optlab.algorithms.auto.region import SIZE, Region
from optlab.core.arrays import Array
from optlab.core.population import Population

_MOST_LISTED = 100
_SAME_IF_LEVEL = 20  # about 2% apart
_LEAST_HITS = 3
_AGREEING_POPULATIONS = 6


@dataclass
class _Optimum:
    point: Population
    #: The least unbalanced slope that was measured here, per scale.
    slope: float
    scale: Array
    #: The independent searches that ended here.
    hits: int = 0


class Evidence:
    """Searches are independent if they start at random. Optima of one value count as one outcome."""

    def __init__(self, region: Region) -> None:
        self._region, self._search = region, region.box
        self._optima: list[_Optimum] = []
        self.searches = 0
        #: Searches that ended at no optimum: outside the constraints, and elsewhere.
        self._infeasible = self._unsettled = 0
        self._unlisted = 0
        self._reviewed_at: tuple[Key, float] | None = None
        self._populations: list[tuple[float, float]] = []
        #: Differences in f below this, plus a millionth of f, are none.
        self.resolution = 0.0

    def same_value(self, a: float, b: float) -> bool:
        return abs(a - b) <= 1e-6 * abs(a) + self.resolution

    def measure_resolution(self, point: Population, noisy: bool) -> None:
        """Near 0 a share of f is no measure, so see how f bends along a very short line from `point`."""
        search, x = self._search, point.x[0]
        sizes = np.minimum(self._region.scale(x), np.maximum(SIZE * np.abs(x), 10.0))
        step = 1e-7 * np.copysign(sizes, self._region.inward(x)) * search.rng.random(len(x))
        f = np.append(point.f, search.evaluate(x + step * np.arange(1, 9 if noisy else 3)[:, None]).f)
        if np.isfinite(f).all():
            self.resolution = float(np.abs(np.diff(f, 2)).max() * (1 + noisy) + 1e-4 * np.ptp(f))

    def lists(self, point: Population) -> bool:
        return self._nearest(point)[1] <= 1

    def knows(self, point: Population) -> bool:
        """Whether an optimum is listed at this place, or the best point is as low."""
        violation, f = key(best_so_far(self._search))
        return self.lists(point) or (not violation and self.same_value(f, point.f.item()))

    def add_failure(self, feasible: bool) -> None:
        self.searches += 1
        self._unsettled += feasible
        self._infeasible += not feasible

    def add_population(self, leader: Population) -> None:
        self._populations.append(key(leader))

    def credible(self, point: Population, slope: float) -> bool:
        """Far out in a valley, a slope that is nothing beside its walls may lead down to the best point."""
        (violation, lowest), f = key(best_so_far(self._search)), point.f.item()
        return bool(violation) or self.same_value(lowest, f) or slope <= 0.01 * (f - lowest)

    def add_return(self, rival: Population) -> None:
        """A search was cut short on its way to the best point."""
        self.add_optimum(rival, np.inf, independent=True)

    def add_optimum(self, point: Population, slope: float, independent: bool) -> None:
        self.searches += independent
        if known := self._find(point):
            known.hits += independent
            known.slope = min(known.slope, slope)
            if key(point) < key(known.point) or known.point.f[0] < best_so_far(self._search).f[0]:
                known.point = point
        else:
            self._optima.append(_Optimum(point, slope, self._region.scale(point.x[0]), int(independent)))
        self._reviewed_at = self._search.findings.converged = None
        self.review()

    def review(self) -> None:
        """Drop the optima that a new best point has discredited, and publish the others."""
        now = key(best_so_far(self._search)), self.resolution
        if now == self._reviewed_at:
            return
        listed, self._reviewed_at = self._optima, now
        kept = sorted((o for o in listed if self._still_credible(o)), key=lambda o: o.point.f.item())
        self._unsettled += sum(o.hits for o in listed) - sum(o.hits for o in kept)
        self._unlisted += sum(o.hits for o in kept[_MOST_LISTED:])
        self._optima = kept = kept[:_MOST_LISTED]
        findings = self._search.findings
        findings.optima = Population.join(*(o.point for o in kept)) if kept else None
        findings.hits = [o.hits for o in kept]

    def _still_credible(self, optimum: _Optimum) -> bool:
        """A slope that was nothing at too fine a scale may be steep at the right one."""
        grown = np.nanmax(self._region.scale(optimum.point.x[0]) / optimum.scale, initial=1.0)
        return self.credible(optimum.point, optimum.slope * grown)

    def _nearest(self, point: Population) -> tuple[int, float]:
        """The nearest listed optimum, and its distance: 1 or less is the same place."""
        listed = self._search.findings.optima
        if listed is None:
            return 0, np.inf
        x, scale = point.x[0], self._region.scale(point.x[0])
        near = 1e-3 * np.minimum(scale, SIZE * np.abs(x)) + 1e-5 * scale + 1e-300
        near[self._search.evaluate.integers] = 0.5
        distances = (np.abs(listed.x - x) / near).max(axis=1)
        return int(distances.argmin()), float(distances.min())

    def _find(self, point: Population) -> _Optimum | None:
        if not self._optima:
            return None
        row, distance = self._nearest(point)
        nearest, x = self._optima[row], point.x[0]
        if distance <= 1:
            return nearest
        if not self.same_value(f := point.f.item(), nearest.point.f.item()):
            return None
        if distance <= _SAME_IF_LEVEL:
            return nearest
        # Two points on the floor of one flat valley have no hill between them.
        between = self._search.evaluate(x + 0.382 * (nearest.point.x[0] - x))
        level = between.f[0] <= f or self.same_value(f, between.f.item())
        return nearest if level and between.violation[0] <= 1e-9 else None

    @property
    def hits(self) -> int:
        """The independent searches that ended as low as the best point."""
        violation, f = key(best_so_far(self._search))
        return 0 if violation else sum(o.hits for o in self._optima if self.same_value(f, o.point.f.item()))

    @property
    def outcomes(self) -> int:
        values = [optimum.point.f.item() for optimum in self._optima]
        levels = len(values) - sum(map(self.same_value, values, values[1:]))
        # Now and then a search fails even on an easy problem.
        return levels + self._unlisted + self._unsettled // 3

    @property
    def searches_needed(self) -> int:
        """Then under half an outcome is expected to be still unseen (Boender and Rinnooy Kan), plus five."""
        outcomes = self.outcomes
        return 2 * outcomes**2 + 3 * outcomes + 7 + self._infeasible

    @property
    def keeps_finding(self) -> bool:
        """Over a tenth of the searches ended where no other did, so as many of the next will (Good)."""
        return 10 * (self._unlisted + sum(optimum.hits == 1 for optimum in self._optima)) > self.searches

    def verdict(self) -> str | None:
        """The evidence that the best point is the lowest, if it is enough."""
        hits, listed = self.hits, len(self._optima)
        often = hits >= 20 and 5 * hits >= self.searches
        if often or (hits >= _LEAST_HITS and self.searches >= max(self.searches_needed, 5 * listed)):
            return self.tally()
        latest, (violation, f) = self._populations[-_AGREEING_POPULATIONS:], key(best_so_far(self._search))
        if not violation and sum(not v and self.same_value(f, g) for v, g in latest) == _AGREEING_POPULATIONS:
            return f"the last {_AGREEING_POPULATIONS} populations all ended at this value"
        return None

    def tally(self) -> str:
        hits, listed = self.hits, len(self._optima)
        place = "here" if self._optima and hits == self._optima[0].hits else "at this value"
        found = f"{listed}{' or more' * (listed == _MOST_LISTED)} local optima were found"
        return f"{hits} of {self.searches} searches ended {place}" + f", and {found}" * (listed > 1)
