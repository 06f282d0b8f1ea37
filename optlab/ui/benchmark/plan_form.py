"""A plan as the Benchmark page builds it, and its link."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from optlab.core.errors import OptlabError, match_name, plain_name
from optlab.core.parameters import Parameter
from optlab.problems.catalogue import PROBLEMS, SUITES
from optlab.problems.spec import OWN, Formulas, ProblemSpec
from optlab.setups import MethodSpec
from optlab.studies.jobs.store import MOST_DIM
from optlab.studies.plan import Plan, PlannedMethod
from optlab.studies.plan_file import make_plan
from optlab.ui.shared import links
from optlab.ui.shared.method_list import LETTERS, method_names, methods_query, read_methods

MOST_METHODS = len(LETTERS)
RUNS = Parameter(
    30, "Runs", "Of each method on each problem, each with a seed of its own.", 1, 1000, name="runs"
)
BUDGET = replace(links.BUDGET, default=20_000, label="Budget", help="Evaluations in each run.", high=10**7)
DIM = Parameter(10, "Variables", "For the problems that exist at several sizes.", 1, MOST_DIM, name="dim")
FIRST_PLAN = "problems=g04,g06,g08,g24&a.algorithm=de&b.algorithm=pso&c.algorithm=mbso&runs=10&budget=5000"


def members(suite: str, names: Sequence[str]) -> list[tuple[str, int | None]]:
    """The named problems of a plan, each with the dimension that its suite fixes, if any."""
    return [*(SUITES[suite] if suite else ()), *((name, None) for name in names if name != OWN)]


def is_resizable(name: str, fixed: int | None) -> bool:
    return fixed is None and len(PROBLEMS[name].allowed_dims) > 1


def problem_specs(
    suite: str, names: Sequence[str], dim: int, typed: Formulas | None
) -> tuple[ProblemSpec, ...]:
    sized = dict.fromkeys(
        (name, PROBLEMS[name].read_dim(dim if is_resizable(name, fixed) else fixed))
        for name, fixed in members(suite, names)
    )
    own = [ProblemSpec(OWN, formulas=typed)] if OWN in names else []
    if not (sized or own):
        raise OptlabError("Choose a suite, or at least one problem.")
    return (*(ProblemSpec(name, size) for name, size in sized), *own)


@dataclass(frozen=True)
class PlanChoices:
    suite: str
    problems: tuple[str, ...]
    dim: int
    #: The visitor's formulas, if "own" is among `problems`.
    typed: Formulas | None
    methods: tuple[MethodSpec, ...]
    runs: int
    budget: int
    seed: int

    def plan(self) -> Plan:
        specs = problem_specs(self.suite, self.problems, self.dim, self.typed)
        methods = [
            PlannedMethod(*pair) for pair in zip(method_names(self.methods), self.methods, strict=True)
        ]
        return make_plan(specs, methods, runs=self.runs, budget=self.budget, seed=self.seed)

    def query(self) -> dict[str, str]:
        query = {"suite": self.suite, "problems": ",".join(self.problems)}
        if self.typed:
            query |= links.problem_query(ProblemSpec(OWN, formulas=self.typed)) | {"problem": ""}
        numbers = {"dim": self.dim, "runs": self.runs, "budget": self.budget, "seed": self.seed}
        query |= methods_query(self.methods) | {key: str(number) for key, number in numbers.items()}
        return {key: text for key, text in query.items() if text}


def read_choices(link: links.LinkReader) -> PlanChoices:
    suite = link.take("suite", partial(match_name, "suite", known=SUITES.names()), "")
    listed: list[str] = link.take("problems", _names, [])
    dim = link.value(DIM)
    typed = link.problem().formulas if link.has("objective") else None
    names = (*(name for name in listed if name != OWN), *([OWN] if typed else []))
    methods = tuple(read_methods(link, 1, MOST_METHODS))
    numbers = link.value(RUNS), link.value(BUDGET), link.value(links.SEED)
    return PlanChoices(suite, names if names or suite else ("g06",), dim, typed, methods, *numbers)


def _names(text: str) -> list[str]:
    items = filter(None, map(str.strip, text.split(",")))
    return list(dict.fromkeys(OWN if plain_name(item) == OWN else PROBLEMS[item].name for item in items))


def describe(plan: Plan) -> str:
    counts: Mapping[str, int] = {"problem": len(plan.problems), "method": len(plan.methods), "run": plan.runs}
    size = " × ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    budgets = {method.budget or plan.budget for method in plan.methods}
    return f"{size} of {budget:,} evaluations" if len(budgets) == 1 and (budget := budgets.pop()) else size
