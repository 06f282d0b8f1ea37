"""What the hybrids of SGO share: a first stage of independent runs, whose winners are then improved."""

from collections.abc import Callable, Generator, Iterable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, ClassVar

from optlab.algorithms.gravitational.sgo import SpaceGravitational
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

WINNERS = Layer("winners", "pink", "diamond")
#: Classroom values: a few asteroids that keep moving throughout a run of about ten moves.
SHORT_RUNS = {"population": 10, "push": 0.03, "last_push": 0.003, "last_reach": 0.01, "beta": 0.6}
_LEAST_AFTER_SGO = 5000  # evaluations per variable in a default budget


def _under_more(name: str) -> Any:
    return replace(SpaceGravitational.parameters[name], main=False)


class Hybrid(SpaceGravitational):
    """It has all of SGO's parameters, which apply to each of its runs."""

    #: Moves per run that the default budget pays for.
    usual_moves: ClassVar[int] = 100

    push: float = _under_more("push")
    G: float = _under_more("G")
    beta: float = _under_more("beta")
    sgo_share: float = param(
        0.8,
        0.01,
        0.99,
        main=True,
        label="Share of the budget for SGO",
        help="The SGO runs divide this evenly. Lower leaves more for the stages after them.",
    )
    moves: int = param(
        0,
        0,
        slider=(0, 300),
        label="Most moves per SGO run",
        help="0 lets each run use its whole share of the budget.",
    )
    iterations: int = param(
        0,
        0,
        slider=(0, 1000),
        label="Most steps after SGO",
        help="0 lets a later stage go on until it can do no better.",
    )

    def run_count(self, dim: int) -> int:
        """How many times SGO runs."""
        raise NotImplementedError

    def default_budget(self, dim: int) -> int:
        for_runs = self.run_count(dim) * self.cost(self.moves or self.usual_moves, dim)
        return max(round(for_runs / self.sgo_share), for_runs + _LEAST_AFTER_SGO * dim)

    def share_of_next(self, done: int, runs: int) -> float:
        """Of what is left after `done` runs, the part that makes all `runs` equal."""
        each = self.sgo_share / runs
        return each / (1 - done * each)

    def winners(
        self,
        search: Search,
        boxes: list[tuple[Array, Array]],
        backdrop: Callable[[int], None] | None = None,
    ) -> Generator[Population, Indices, Population]:
        """Run SGO in each box and give the best point of each run. `backdrop` draws behind run i."""
        found: list[Population] = []
        most = self.cost(self.moves, search.dim) if self.moves else None

        def labelled(index: int, inner: Search) -> Steps:
            steps = SpaceGravitational.run(self, inner)
            asteroids = next(steps)
            while True:
                if search.sketch:
                    search.sketch.points(WINNERS, [winner.x[0] for winner in found])
                    if len(boxes) > 1:
                        search.sketch.aside(f"Run {index + 1} of {len(boxes)}.")
                    if backdrop:
                        backdrop(index)
                asteroids = steps.send((yield asteroids))

        for index, box in enumerate(boxes):
            share = self.share_of_next(index, len(boxes))
            winner = yield from search.stage(partial(labelled, index), share, *box, most=most)
            if winner is not None:
                found.append(winner)
        if search.sketch:
            search.sketch.jumped()
        return Population.join(*found)


def whole_box(search: Search, times: int) -> list[tuple[Array, Array]]:
    return [(search.lower, search.upper)] * times


def up_to(limit: int) -> Iterable[int]:
    """1, 2, ... `limit`; without end if that is 0."""
    return range(1, limit + 1) if limit else count(1)


def offer(search: Search, points: Population) -> Generator[Population, Indices, Indices]:
    """Yield a copy of `points`, take over only what operators improved, and give those rows."""
    shown = points.copy()
    replaced = yield shown
    if replaced.size:
        replaced = replaced[search.handler.better(shown[replaced], points[replaced])]
        points.put(replaced, shown[replaced])
    return replaced
