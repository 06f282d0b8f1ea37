from collections.abc import Mapping
from typing import ClassVar

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.local_search.simplex import (
    NELDER_MEAD,
    Simplex,
    corners_round,
    size_parameter,
    tolerance_parameter,
)
from optlab.core.parameters import Value, param
from optlab.core.search import Search, Steps


@ALGORITHMS.register
class NelderMead(Algorithm):
    name = "nelder-mead"
    title = "Nelder-Mead simplex"
    family = "Local search"
    about = (
        "A simplex, in two variables a triangle, crawls downhill without using any slope. Each step flips "
        "the worst corner through the centre of the others, then stretches or shortens that move according "
        "to what it finds. It collapses into the nearest well, and can then start again somewhere else."
    )
    citation = f"{NELDER_MEAD}."
    cast = "corners"
    why_no_operators = "its points are the corners of one simplex, which moving them to a boundary flattens"
    classroom: ClassVar[Mapping[str, Value]] = {"size": 0.2, "tolerance": 1e-3, "restart": False}
    classroom_budget = 250

    size: float = size_parameter(0.1)
    tolerance: float = tolerance_parameter(main=True)
    restart: bool = param(
        True,
        main=True,
        label="Start again after collapsing",
        help="Spends the rest of the budget on new simplexes at random places.",
    )

    def default_budget(self, dim: int) -> int:
        return 2000 * dim

    def run(self, search: Search) -> Steps:
        opening = "A simplex"
        while True:
            simplex = Simplex(search, corners_round(search, search.uniform(1)[0], self.size))
            if search.sketch:
                search.sketch.say(f"{opening} of {len(simplex.corners)} corners starts at a random place.")
            reason = yield from simplex.crawl(self.tolerance)
            if not self.restart or not search.width.any():
                return reason
            search.counts["restarts"] += 1
            opening = "The simplex has collapsed, so a new one"
