from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.gravitational.hybrids.base import SHORT_RUNS, Hybrid, offer, whole_box
from optlab.algorithms.gravitational.sgo import THESIS
from optlab.core.marks import Layer
from optlab.core.parameters import Value, choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

SPOKES = Layer("spokes", "orange")
TAKEN = Layer("spokes", "green", "ring", size=1.4)
REFUSED = Layer("spokes", "red", "cross")


@ALGORITHMS.register
class VerySimple(Hybrid):
    name = "vso"
    title = "SGO + very simple optimization (VSO)"
    about = (
        "The winners of several SGO runs are joined to the best of them by spokes, and every spoke is cut at "
        "the same random fraction. If one of the cuts beats the best point, all points move to their cuts. "
        "The set can only contract, so it never finds anything outside the shape that the winners span."
    )
    citation = f"R. A. Formato (2013), Dipole-loaded monopole optimized using VSO; as adapted by {THESIS}."
    classroom: ClassVar[Mapping[str, Value]] = {**SHORT_RUNS, "runs": 8, "population": 6}
    classroom_budget = 2000

    runs: int = param(
        20,
        2,
        10_000,
        slider=(2, 30),
        main=True,
        label="First-stage runs",
        help="More give more spokes, each from a shorter run.",
    )
    cut: str = choice(
        "random",
        {"random": "At random, if it helps", "half": "Halfway, always"},
        label="Where spokes are cut",
        help="Always halfway is Formato's rule; it gathers the points within a few dozen rounds.",
    )
    attempts: int = param(
        10,
        1,
        slider=(1, 50),
        when={"cut": ("random",)},
        label="Cuts tried per round",
        help="Higher gives up later: so many failures in a row end the run.",
    )

    def run_count(self, dim: int) -> int:
        return self.runs

    def run(self, search: Search) -> Steps:
        points = yield from self.winners(search, whole_box(search, self.runs))
        return (yield from self.contract(search, points))

    def contract(self, search: Search, points: Population) -> Steps:
        handler, sketch = search.handler, search.sketch
        if sketch:
            sketch.segments(SPOKES, points.x, points.x[handler.best(points)])
            sketch.say(f"Spokes join the winners of the {len(points)} runs to the best of them.")
        rounds = failures = 0
        while True:
            yield from offer(search, points)
            best = points[handler.best(points)]
            if failures == self.attempts:
                return f"{failures} cuts in a row found nothing better."
            if (np.abs(points.x - best.x) <= 2 * np.spacing(np.abs(search.lower) + search.width)).all():
                return "All the points have met."
            if 0 < self.iterations == rounds:
                return f"The points contracted {rounds:,} times."

            fraction = 0.5 if self.cut == "half" else search.rng.random()
            cuts = search.evaluate(points.x + fraction * (best.x - points.x))
            improved = handler.better(cuts[handler.best(cuts)], best)[0]
            taken = improved or self.cut == "half"
            if sketch:
                sketch.segments(SPOKES, points.x, best.x)
                sketch.points(TAKEN if taken else REFUSED, cuts.x)
                verdict = "one cut beats the best point" if improved else "no cut beats the best point"
                outcome = "all points move" if taken else f"failure {failures + 1} of {self.attempts}"
                sketch.say(f"Every spoke is cut {fraction:.0%} of the way in and {verdict}: {outcome}.")
            if taken:
                points, rounds, failures = cuts, rounds + 1, 0
            else:
                failures += 1
