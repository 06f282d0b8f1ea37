"""What the hybrids of SGO share: a first stage of independent runs, whose winners are then improved."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, ClassVar

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.gravitational.sgo import SpaceGravitational
from optlab.core.arrays import NO_ROWS, Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import choice, param
from optlab.core.population import Population
from optlab.core.search import Findings, Search, Steps

WINNERS = Layer("winners", "pink", "diamond")
#: Classroom values: a few asteroids that keep moving throughout a run of about ten moves.
SHORT_RUNS = {"population": 10, "push": 0.03, "last_push": 0.003, "last_reach": 0.01, "beta": 0.6}
_LEAST_AFTER_SGO = 5000  # evaluations per variable in a default budget


class _FirstStages(Mapping[str, str]):
    """The titles of the algorithms that can go first. It reads the registry late, to include plug-ins."""

    def __getitem__(self, name: str) -> str:
        if name not in list(self):
            raise KeyError(name)
        return ALGORITHMS[name].title

    def __iter__(self) -> Iterator[str]:
        return (kind.name for kind in ALGORITHMS if not issubclass(kind, Hybrid))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _of_sgo(name: str) -> Any:
    """One of SGO's parameters, which has no effect when another algorithm goes first."""
    parameter = SpaceGravitational.parameters[name]
    return replace(parameter, main=False, when={**parameter.when, "first": (SpaceGravitational.name,)})


class Hybrid(SpaceGravitational):
    """It has all of SGO's parameters, which apply to each of its runs."""

    #: Moves per run that the default budget pays for.
    usual_moves: ClassVar[int] = 100

    gravity: str = _of_sgo("gravity")
    push: float = _of_sgo("push")
    G: float = _of_sgo("G")
    beta: float = _of_sgo("beta")
    wall: str = _of_sgo("wall")
    last_push: float = _of_sgo("last_push")
    reach: float = _of_sgo("reach")
    last_reach: float = _of_sgo("last_reach")
    radius: float = _of_sgo("radius")
    alpha: float = _of_sgo("alpha")
    launch: str = _of_sgo("launch")
    start_speed: float = _of_sgo("start_speed")
    first: str = choice(
        SpaceGravitational.name,
        _FirstStages(),
        main=True,
        label="First stage",
        help="The algorithm whose runs give the winners. Any but SGO runs at its own defaults, "
        "with this population if it has one.",
    )
    sgo_share: float = param(
        0.8,
        0.01,
        0.99,
        main=True,
        label="Share of the budget for the first stage",
        help="Its runs divide this evenly. Higher leaves less for the stages after them.",
    )
    moves: int = param(
        0,
        0,
        slider=(0, 300),
        label="Most moves per first-stage run, T",
        help="Higher lets each run settle for longer. 0 lets it use its whole share of the budget.",
    )
    iterations: int = param(
        0,
        0,
        slider=(0, 1000),
        label="Most steps in a later stage",
        help="Higher polishes for longer. 0 goes on until it can do no better.",
    )

    def __init__(self, **values: object) -> None:
        super().__init__(**values)
        if other := self._other_first():
            # The player names and moves the members as that algorithm does.
            vars(self).update(cast=other.cast, glides=other.glides)

    def _other_first(self) -> Algorithm | None:
        if self.first == SpaceGravitational.name:
            return None
        kind = ALGORITHMS[self.first]
        return kind(population=self.population) if "population" in kind.parameters else kind()

    def run_count(self, dim: int) -> int:
        """How many times the first stage runs."""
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
        """Run the first stage in each box and give each run's best point. `backdrop` draws behind run i."""
        found: list[Population] = []
        other = self._other_first()
        most = self.population * (1 + self.moves) if other else self.cost(self.moves, search.dim)
        shielded = bool(other and other.why_no_operators)

        def labelled(index: int, inner: Search) -> Steps:
            inner.findings = Findings()  # one run's optima are neither the next one's nor the hybrid's
            steps = other.run(inner) if other else SpaceGravitational.run(self, inner)
            with suppress(StopIteration):
                members = next(steps)
                while True:
                    if search.sketch:
                        search.sketch.points(WINNERS, [winner.x[0] for winner in found])
                        if len(boxes) > 1:
                            search.sketch.aside(f"Run {index + 1} of {len(boxes)}.")
                        if backdrop:
                            backdrop(index)
                    replaced = yield members.copy() if shielded else members
                    members = steps.send(NO_ROWS if shielded else replaced)
            return None

        for index, box in enumerate(boxes):
            share = self.share_of_next(index, len(boxes))
            winner = yield from search.stage(
                partial(labelled, index), share, *box, most=most if self.moves else None
            )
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
