"""Runs of CMA-ES, for what slopes cannot do: see past ripples, and close in on a kink or through noise."""

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far, key
from optlab.algorithms.auto.region import Region
from optlab.algorithms.evolution_strategies.cma_es import ELLIPSE, Gaussian
from optlab.core.arrays import Array
from optlab.core.gradients import differences
from optlab.core.marks import Layer
from optlab.core.population import Population

SAMPLES = Layer("samples", "orange", size=0.65)
_GENERATIONS_PER_TURN = 4
_MOST_ALIGNED = 30
_AROUND, _THINNEST = 1e-6, 1e-5


class CmaRun:
    """One distribution, until it has settled or has fallen behind the best point for good."""

    def __init__(
        self,
        region: Region,
        mean: Array,
        sigma: float,
        samples: int,
        unit: Array,
        least_spread: float = 0.003,
    ) -> None:
        """It has fallen behind when its values differ by less than `least_spread` of their lag."""
        self._search = search = region.space
        self._gaussian = Gaussian(search, mean, sigma, samples, unit)
        #: The best of the whole run when this one began.
        self.opening = key(best_so_far(search))
        self.leader: Population | None = None
        self.over, self._least_spread = False, least_spread

    def align_with_kink(self) -> None:
        """Slopes on all sides of a kink point across it, so the ellipse lies where they do not."""
        search, gaussian = self._search, self._gaussian
        evaluate, unit, free = search.evaluate, gaussian.unit, np.arange(search.dim)
        if search.dim > _MOST_ALIGNED or evaluate.integers.size or not unit.all():
            return
        points = evaluate(
            gaussian.mean + _AROUND * unit * search.rng.standard_normal((2 * search.dim, search.dim))
        )
        slopes = differences(evaluate, points, free, np.tile(1e-3 * _AROUND * unit, (len(points), 1)))[:, 0]
        _, steepness, axes = np.linalg.svd(slopes * unit)
        if steepness[0] > 0:
            steepness = np.maximum(steepness, _THINNEST * steepness[0])
            gaussian.reshape(axes.T, steepness[-1] / steepness)

    def advance(self, purpose: str) -> None:
        search, gaussian = self._search, self._gaussian
        for _ in range(_GENERATIONS_PER_TURN):
            points = search.evaluate(gaussian.sample())
            order = np.lexsort((points.f, points.violation))
            gaussian.update(points, order)
        self.leader = points[order[0]]
        lag = self.leader.f[0] - best_so_far(search).f[0]
        behind = (
            points.feasible.all()
            and points.f[order[gaussian.mu]] - self.leader.f[0] < self._least_spread * lag
        )
        self.over = bool(behind or gaussian.why_over())
        if search.sketch:
            search.sketch.points(SAMPLES, points.x)
            search.sketch.ellipses(ELLIPSE, *gaussian.ellipse())
            search.sketch.say(f"{purpose}, {gaussian.samples} samples at a time.")
