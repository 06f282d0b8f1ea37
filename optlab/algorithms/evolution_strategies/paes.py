from collections.abc import Generator, Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.evolution_strategies.archive import (
    Individuals,
    score_vectors,
    share_of,
    thin,
    undominated,
)
from optlab.algorithms.evolution_strategies.drawing import draw_grid, draw_step
from optlab.algorithms.evolution_strategies.search_box import IntegerBox, SearchBox
from optlab.core.arrays import Array, Indices
from optlab.core.parameters import Value, choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps


@ALGORITHMS.register
class ParetoArchivedES(Algorithm):
    name = "paes"
    title = "Pareto archived evolution strategy (PAES)"
    family = "Evolution strategies"
    about = (
        "Each constraint counts as one more objective. An archive keeps the points that no other beats in "
        "all of these at once. A grid over their scores shows where they crowd: lonely members become "
        "parents, and crowded ones make room. The archive spreads along the whole trade-off, so it finds a "
        "front well but a single constrained optimum only roughly."
    )
    citation = (
        "J. D. Knowles and D. W. Corne (2000), Approximating the nondominated front using the Pareto "
        "archived evolution strategy; in the form of G. Lizárraga (2002), with a batch of children per step."
    )
    cast = "members"
    picture = "objectives"
    why_no_handler = "it treats each constraint as one more objective"
    why_no_operators = "its archive may hold only points that no other dominates"
    several_objectives = True
    classroom: ClassVar[Mapping[str, Value]] = {"population": 40, "children": 20, "bisections": 3}
    classroom_budget = 2400

    population: int = param(
        200, 1, 20_000, slider=(1, 200), main=True, label="Archive size, M", help="More cover a front better."
    )
    children: int = param(
        100,
        1,
        2000,
        slider=(1, 200),
        label="Children per step, B",
        main=True,
        help="More are quicker to compute, but fewer steps fit into the budget.",
    )
    scores: str = choice(
        "violations",
        {"violations": "Its violation", "signed": "Its signed value"},
        main=True,
        label="A constraint scores",
        help="Signed values also reward room to spare, so the archive fills up and converges more slowly.",
    )
    bisections: int = param(
        5, 0, 8, label="Bisections of the grid, d", help="Each score is split into 2^d bins. More are finer."
    )
    share: float = param(
        0.15,
        0,
        1,
        label="Share of the best, p",
        help="With one objective, higher reserves more of the archive for the best feasible points.",
    )
    learning_rate: float = param(
        1.0, 0, 10, slider=(0, 3), label="Learning rate, φ", help="Higher changes step sizes faster; 0 never."
    )
    integer_steps: bool = param(
        True,
        label="Whole steps",
        help="If all variables are integers, jump by whole numbers. Turn it off for very wide ranges.",
    )
    sigma_step: int = param(
        1,
        0,
        slider=(0, 10),
        when={"integer_steps": (True,)},
        label="Change of a whole step size, θ",
        help="Higher adapts the length of integer jumps faster.",
    )

    def run(self, search: Search) -> Steps:
        box = self.make_box(search)
        archive = yield from self.first_archive(box, search)
        while True:
            yield archive.members
            archive = self.step(archive, box, search)

    def make_box(self, search: Search) -> SearchBox:
        if self.integer_steps and len(search.evaluate.integers) == search.dim:
            return IntegerBox(search, self.sigma_step)
        return SearchBox(search, self.learning_rate)

    def first_archive(self, box: SearchBox, search: Search) -> Generator[Population, Indices, Individuals]:
        """One random point. Where the problem is undefined its children would be lost, so try elsewhere."""
        count = 1
        while True:
            tried = self._evaluate(*box.scatter(count), search)
            defined = np.flatnonzero(np.isfinite(tried.members.violation))
            if defined.size:
                search.sketch.say("The archive starts with one random point.")
                return tried[defined[:1]]
            search.sketch.say("The problem is undefined at every point so far, so new ones are drawn.")
            yield tried.members
            count = self.children

    def step(self, archive: Individuals, box: SearchBox, search: Search) -> Individuals:
        rng = search.rng
        # A short last batch still reaches the archive, and so the front.
        count = min(self.children, max(search.evaluate.remaining, 1))
        parents = archive.grid.loneliest_first(rng).take(np.arange(count), mode="wrap")
        x, sigma = box.mutate(archive.members.x[parents], archive.sigma[parents])
        pool = archive + self._evaluate(x, sigma, search)

        kept = np.flatnonzero(undominated(pool.scores, len(archive)))
        if len(kept) > self.population:
            safe = share_of(self.share, self.population) if pool.members.objectives is None else 0
            kept = kept[thin(pool[kept], self.population, safe, rng)]
        archive = pool[kept]
        if search.sketch:
            draw_grid(search.sketch, archive)
            draw_step(search.sketch, pool, parents, kept, isinstance(box, IntegerBox))
        return archive

    def _evaluate(self, x: Array, sigma: Array, search: Search) -> Individuals:
        members = search.evaluate(x)
        return Individuals(members, sigma, score_vectors(members, self.scores == "signed"), self.bisections)
