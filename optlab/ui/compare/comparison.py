"""Two to four methods on one problem under one budget."""

from dataclasses import dataclass

from optlab.problems.spec import ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.studies.plan import Plan, PlannedMethod
from optlab.studies.plan_file import make_plan
from optlab.ui.live.runs import Runs
from optlab.ui.shared.links import BUDGET, SEED, LinkReader, problem_query
from optlab.ui.shared.method_list import method_names, methods_query, read_methods

FEWEST, MOST = 2, 4
REPEATS = 30


@dataclass(frozen=True)
class Comparison:
    problem: ProblemSpec
    methods: tuple[MethodSpec, ...]
    budget: int
    seed: int

    @property
    def names(self) -> list[str]:
        return method_names(self.methods, lettered=True)

    @property
    def runs(self) -> Runs:
        setups = (Setup(self.problem, method, self.budget, None, self.seed) for method in self.methods)
        return Runs(tuple(setups), tuple(self.names))

    def plan(self) -> Plan:
        methods = [PlannedMethod(*pair) for pair in zip(self.names, self.methods, strict=True)]
        return make_plan([self.problem], methods, runs=REPEATS, budget=self.budget, seed=self.seed)

    def query(self) -> dict[str, str]:
        limits = {"budget": str(self.budget), "seed": str(self.seed)}
        return problem_query(self.problem) | methods_query(self.methods) | limits


def read_comparison(link: LinkReader) -> Comparison:
    problem = link.problem()
    return Comparison(
        problem, tuple(read_methods(link, FEWEST, MOST, problem)), link.value(BUDGET), link.value(SEED)
    )
