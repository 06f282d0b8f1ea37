"""Runs of CMA-ES, for what slopes cannot do: see past ripples, and close in on a kink or through noise."""

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far, key
from optlab.algorithms.auto.region import Region
from optlab.algorithms.evolution_strategies.cma_es import ELLIPSE, Gaussian
from optlab.core.arrays import Array
from optlab.core.marks import Layer
from optlab.core.population import Population

SAMPLES = Layer("samples", "orange", size=0.65)
_GENERATIONS_PER_TURN = 4


class CmaRun:
    """One distribution, until it has settled or has fallen behind the best point for good."""

    def __init__(self, region: Region, mean: Array, sigma: float, samples: int, unit: Array) -> None:
        self._search = search = region.space
        self._gaussian = Gaussian(search, mean, sigma, samples, unit)
        #: The best of the whole run when this one began.
        self.opening = key(best_so_far(search))
        self.leader: Population | None = None
        self.over = False

    def advance(self, purpose: str) -> None:
        search, gaussian = self._search, self._gaussian
        for _ in range(_GENERATIONS_PER_TURN):
            points = search.evaluate(gaussian.sample())
            order = np.lexsort((points.f, points.violation))
            gaussian.update(points, order)
        self.leader = points[order[0]]
        lag = self.leader.f[0] - best_so_far(search).f[0]
        behind = points.feasible.all() and points.f[order[gaussian.mu]] - self.leader.f[0] < 0.003 * lag
        self.over = bool(behind or gaussian.why_over())
        if search.sketch:
            search.sketch.points(SAMPLES, points.x)
            search.sketch.ellipses(ELLIPSE, *gaussian.ellipse())
            search.sketch.say(f"{purpose}, {gaussian.samples} samples at a time.")
