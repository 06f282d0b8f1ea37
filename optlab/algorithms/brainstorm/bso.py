import math

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.brainstorm.base import REACH, Brainstorm
from optlab.algorithms.brainstorm.clustering import k_means
from optlab.core.arrays import Array, Indices
from optlab.core.parameters import choice, param
from optlab.core.search import Search


@ALGORITHMS.register
class OriginalBrainstorm(Brainstorm):
    name = "bso"
    title = "Brainstorm (BSO)"
    about = (
        "k-means groups the ideas, and the best of each cluster is its centre. A new idea is a base (a "
        "centre, a member, or a blend from two clusters) plus Gaussian noise, and replaces an old idea if it "
        "is better. The noise follows the clock, not the ideas: it collapses halfway through the run."
    )
    citation = (
        "Y. Shi (2011), Brain storm optimization algorithm; "
        "under constraints, the doctoral thesis of A. Cervantes-Castillo."
    )
    classroom = {"population": 30, "clusters": 3, "slope": 0.05}

    noise: float = param(
        0.1,
        1e-9,
        10,
        slider=(0.001, 1),
        log=True,
        main=True,
        when={"units": ("box",)},
        label="First noise, ξ",
        help="As a share of the box. Higher throws new ideas further from their bases.",
    )
    slope: float = param(
        0.004,
        0.001,
        1,
        log=True,
        label="Slowness of the collapse, k/T",
        help="Higher spreads the collapse of the noise over more of the run.",
    )
    units: str = choice(
        "box",
        {"box": "A share of the box", "raw": "Raw units, as published"},
        label="Size of the noise",
        help="In raw units the noise starts at 1, whatever the size of the box.",
    )

    def anchors(self, x: Array, seeds: Indices) -> Array:
        return k_means(x, x[seeds])

    def perturb(self, bases: Array, x: Array, partners: Indices, search: Search) -> Array:
        if search.sketch:
            search.sketch.series("Noise left", self._left(search))
        return bases + self._radius(search) * search.rng.random(x.shape) * search.rng.standard_normal(x.shape)

    def draw_reach(self, base: Array, partners: Array, search: Search) -> None:
        search.sketch.ellipses(REACH, base, self._radius(search))

    def _left(self, search: Search) -> float:
        """logsig((T/2 - t) / k), with t and k as shares of the run."""
        return 1 / (1 + math.exp((search.progress - 0.5) / self.slope))

    def _radius(self, search: Search) -> float | Array:
        return self._left(search) * (self.noise * search.width if self.units == "box" else 1.0)
