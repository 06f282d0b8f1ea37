from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.gravitational.hybrids.base import SHORT_RUNS, Hybrid, whole_box
from optlab.algorithms.gravitational.sgo import THESIS
from optlab.algorithms.local_search.simplex import (
    NELDER_MEAD,
    Simplex,
    corners_round,
    size_parameter,
    tolerance_parameter,
)
from optlab.core.arrays import Array
from optlab.core.parameters import Value
from optlab.core.search import Search, Steps

_THINNEST = 1e-4  # of the box; a flatter simplex can hardly leave its own plane


@ALGORITHMS.register
class GravityThenSimplex(Hybrid):
    name = "sgo-nm"
    title = "SGO + Nelder-Mead"
    about = (
        "SGO runs once more than there are variables, and the winners become the corners of a simplex. "
        "Nelder-Mead then flips, stretches and shrinks it down to the bottom of a well. If the winners "
        "nearly coincide or lie in a line, a fresh simplex is built round the best of them."
    )
    citation = f"{THESIS}; {NELDER_MEAD}."
    classroom: ClassVar[Mapping[str, Value]] = {**SHORT_RUNS, "tolerance": 1e-6}
    classroom_budget = 3000

    size: float = size_parameter(0.05)
    tolerance: float = tolerance_parameter()

    def run_count(self, dim: int) -> int:
        return dim + 1

    def run(self, search: Search) -> Steps:
        runs = self.run_count(int(np.count_nonzero(search.width)))
        winners = yield from self.winners(search, whole_box(search, runs))
        if len(winners) == runs and not _flat(search, winners.x):
            simplex = Simplex(search, winners.x, winners)
            opening = f"The winners of the {runs} runs become the corners of a simplex."
        else:
            best = winners.x[search.handler.best(winners)]
            simplex = Simplex(search, corners_round(search, best, self.size))
            opening = "The winners would make too flat a simplex, so a new one is built round the best."
        if search.sketch:
            search.sketch.say(opening)
        return (yield from simplex.crawl(self.tolerance, self.iterations))


def _flat(search: Search, corners: Array) -> bool:
    free = search.width > 0
    edges = (corners[1:] - corners[0])[:, free] / search.width[free]
    return bool((np.linalg.svd(edges, compute_uv=False) < _THINNEST).any())
