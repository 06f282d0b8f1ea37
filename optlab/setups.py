"""A whole run as plain data: what a link, an example, a lesson or a worker is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from optlab.core.parameters import Value
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.method import Method, assemble
from optlab.problems.spec import ProblemSpec
from optlab.result import Result
from optlab.run import solve

Region = tuple[tuple[float, ...], tuple[float, ...]]


@dataclass(frozen=True)
class MethodSpec:
    """Names and options, as `minimize` takes them. A handler of None is the algorithm's default."""

    algorithm: str
    handler: str | None = None
    operators: tuple[str, ...] = ()
    options: Mapping[str, Value] = field(default_factory=dict)

    def build(self) -> Method:
        return assemble(self.algorithm, self.handler, self.operators, self.options)


@dataclass(frozen=True)
class Setup:
    problem: ProblemSpec
    method: MethodSpec
    budget: int | None = None
    generations: int | None = None
    seed: int = 1
    #: Where the first population starts: a lower and an upper corner.
    start_region: Region | None = None

    def run(
        self,
        trace: bool = False,
        target: float | None = None,
        watch: Callable[[Population, Search], None] | None = None,
        problem: Problem | None = None,
    ) -> Result:
        """`problem` is this set-up's, if that is already built."""
        return solve(
            problem or self.problem.build(),
            self.method.build(),
            budget=self.budget,
            generations=self.generations,
            target=target,
            seed=self.seed,
            trace=trace,
            watch=watch,
            start_region=self.start_region,
        )
