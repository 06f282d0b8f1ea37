"""What an algorithm or operator works with during a run."""

from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.evaluator import Evaluator, Finished, StageEvaluator
from optlab.core.population import Population
from optlab.core.sketch import Sketch

#: An algorithm yields its population after each generation and is sent the rows that operators
#: have replaced in it. It may return a sentence that says why it stopped by itself.
Steps = Generator[Population, Indices, str | None]


class Ranking(Protocol):
    """A constraint handler, as algorithms see it; `optlab.handlers.base` explains each method."""

    @property
    def ranks_pool(self) -> bool: ...
    def better(self, a: Population, b: Population) -> Mask: ...
    def best(self, population: Population) -> int: ...
    def sort(self, population: Population) -> Indices: ...
    def rank(self, population: Population) -> Indices: ...
    def scalar(self, population: Population) -> Array: ...


@dataclass
class Findings:
    """What an algorithm has learnt besides the best point. Set it as you go: a run can end at any time."""

    #: The distinct local optima, best first, and how many searches ended at each.
    optima: Population | None = None
    hits: list[int] = field(default_factory=list)
    unbounded: bool = False
    #: False if the algorithm knows that its best point is not an optimum yet.
    converged: bool | None = None
    #: Sentences for the result's message, however the run ends.
    remarks: list[str] = field(default_factory=list)


@dataclass
class Opening:
    """Where the first population goes."""

    start: Population | None = None
    region: tuple[Array, Array] | None = None
    placed: bool = False
    joined: bool = False


@dataclass
class Search:
    evaluate: Evaluator
    rng: np.random.Generator
    handler: Ranking
    sketch: Sketch
    #: The limit on generations, if there is one.
    generations: int | None = None
    #: False if the budget is the algorithm's own default.
    budget_given: bool = True
    #: Things counted besides evaluations; they end up in `Result.counts`.
    counts: Counter[str] = field(default_factory=Counter)
    findings: Findings = field(default_factory=Findings)
    opening: Opening = field(default_factory=Opening)

    def __post_init__(self) -> None:
        self.lower, self.upper, self.width = self.evaluate.lower, self.evaluate.upper, self.evaluate.width
        self.dim = len(self.lower)
        self._first_generation = self.evaluate.meter.generations

    @property
    def generation(self) -> int:
        """How many generations are complete; the starting population is not one."""
        return max(0, self.evaluate.meter.generations - self._first_generation - 1)

    @property
    def progress(self) -> float:
        """From 0 to 1, by whichever limit is nearer its end. Schedules follow this."""
        return self.progress_at(self.evaluate.spent)

    def progress_at(self, spent: int) -> float:
        by_generations = self.generation / self.generations if self.generations else 0.0
        return min(1.0, max(spent / self.evaluate.allowance, by_generations))

    @property
    def start(self) -> Population | None:
        """The user's starting points, which are evaluated before the algorithm runs."""
        return self.opening.start

    @property
    def start_region(self) -> tuple[Array, Array] | None:
        return self.opening.region

    def uniform(self, count: int) -> Array:
        """Points drawn evenly from the box. The first of a run are its `first_points`."""
        return self.first_points(self.lower + self.width * self.rng.random((count, self.dim)))

    def first_points(self, points: Array) -> Array:
        """Points of the box, shrunk into the start region and led by the user's starts; once in a run."""
        opening = self.opening
        if opening.region is not None and not opening.placed:
            lower, upper = np.clip(opening.region, self.lower, self.upper)
            points = lower + (upper - lower) * (points - self.lower) / np.where(self.width > 0, self.width, 1)
        opening.placed = True
        if opening.start is not None and not opening.joined:
            # A stage in a box of its own leaves the starts to one that holds them.
            starts = opening.start.x
            starts = starts[((starts >= self.lower) & (starts <= self.upper)).all(axis=1)]
            opening.joined = bool(len(starts))
            points = np.concatenate([starts, points[len(starts) :]])[: len(points)]
        return points

    def stage(
        self,
        method: Callable[["Search"], Steps],
        share: float = 1.0,
        lower: Array | None = None,
        upper: Array | None = None,
        most: int | None = None,
    ) -> Generator[Population, Indices, Population | None]:
        """Run `method` on a share of the evaluations and generations still left, in a box of its own.

        Use it as `best = yield from search.stage(...)`. The stage gets at least one evaluation while
        any is left, and no more than `most`. It gives its best point, counting those that operators
        put into its population, or None if it has none.
        """
        remaining = self.evaluate.remaining
        if remaining < 1:
            return None
        allowance = max(1, min(round(share * remaining), most or remaining, remaining))
        evaluator = StageEvaluator(self.evaluate, allowance, lower, upper)
        left = self.generations and max(1, int(share * (self.generations - self.generation)) - 1)
        inner = replace(self, evaluate=evaluator, generations=left)
        if self.sketch:
            self.sketch.jumped()
        steps = method(inner)
        try:
            population = next(steps)
            while True:
                replaced = yield population
                if replaced.size:
                    evaluator.adopt(population[replaced])
                if left and inner.generation >= left:
                    break
                population = steps.send(replaced)
        except StopIteration:
            pass
        except Finished as finished:
            if finished.evaluator is not evaluator:
                raise
        return evaluator.best
