"""The hyper-heuristic's selectors against each other, and the penalties under DE."""

from collections.abc import Iterator, Sequence

import numpy as np

import optlab
from benchmarks.sections import errors, final_values, median_and_worst, print_sections

BUDGET = 300_000
SUCCESS = 1e-4
PENALTIES = ["static-penalty", "dynamic-penalty", "annealing-penalty", "adaptive-penalty", "death-penalty"]


def _outcome(problem: str, selector: str, runs: int, repair: str) -> str:
    options = {"repair": repair, "selector": selector, "stop_spread": 1e-11}
    f = final_values(problem, "de-hh", runs, options=options, budget=BUDGET)
    solved = np.count_nonzero(f - optlab.get_problem(problem).best_f <= SUCCESS)
    feasible = f[np.isfinite(f)]
    mean = f"{feasible.mean():.7g}" if feasible.size else "none"
    return f"{mean} ({solved}{f'; {runs - feasible.size} infeasible' if feasible.size < runs else ''})"


def selectors(runs: int) -> Iterator[Sequence[str]]:
    """Every selector on g01, where the thesis reports R2's lead: mean final f (runs within 1e-4)."""
    yield "selector", "halfway", "clip"
    for selector in optlab.get_algorithm("de-hh").parameters["selector"].options:
        yield selector, *(_outcome("g01", selector, runs, each) for each in ("halfway", "clip"))


def penalties(runs: int) -> Iterator[Sequence[str]]:
    """Median / worst error of de after 30,000 evaluations, every handler on its defaults."""
    problems = ("g04", "g06", "g08", "g09", "g11")
    yield "handler", *problems
    for handler in ("feasibility", "hoffmeister-sprave", *PENALTIES):
        outcomes = (errors(problem, "de", runs, handler=handler, budget=30_000) for problem in problems)
        yield handler, *map(median_and_worst, outcomes)


if __name__ == "__main__":
    print_sections(__doc__, [selectors, penalties], 10)
