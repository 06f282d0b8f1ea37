"""One method with and without its operators, over many seeds at equal cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optlab.core.arrays import Array, Mask
from optlab.core.gradients import forward_differences
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.run import solve
from optlab.setups import MethodSpec
from optlab.studies.analysis.curves import best_so_far
from optlab.studies.analysis.significance import rank_sum_tests
from optlab.ui.boundary_lab.geometry import free_evaluator, number_text

#: A member within this share of the box from a boundary is near it.
NEAR = 0.001
#: A run within this share of the optimum's value (or of 1, if that is 0) has reached it.
_REACHED = 0.01
_CHECKPOINTS = 40


@dataclass(frozen=True, eq=False)
class Trial:
    """One run. A curve has a value for each of `checkpoints`; shares are NaN until there are members."""

    feasible: Array
    near: Array
    best_f: Array
    operator_share: Array
    fun: float
    violation: float


def checkpoints(budget: int) -> Array:
    return np.unique(np.linspace(0, budget, _CHECKPOINTS + 1).round().clip(1))


def trial(problem: Problem, method: MethodSpec, budget: int, seed: int, pause: Callable[[], None]) -> Trial:
    """`pause` is called after each generation."""
    counts = checkpoints(budget)
    # Checkpoint -> the last population complete by then, and the operators' share of what it had cost.
    seen: dict[int, tuple[Population, float]] = {}

    def watch(population: Population, search: Search) -> None:
        spent = search.evaluate.spent
        seen[int(np.searchsorted(counts, spent))] = (
            population.copy(),
            search.counts["operator evaluations"] / spent,
        )
        pause()

    result = solve(problem, method.build(), budget=budget, seed=seed, watch=watch)
    shares = np.full((3, len(counts)), np.nan)
    if seen:
        populations = [population for population, _ in seen.values()]
        ends = np.cumsum([len(population) for population in populations])
        near = np.split(near_boundary(problem, Population.join(*populations)), ends[:-1])
        for (place, (population, taken)), flags in zip(seen.items(), near, strict=True):
            shares[:, place:] = [[population.feasible.mean()], [flags.mean()], [taken]]
    shares[2, -1] = result.counts.get("operator evaluations", 0) / result.nfev
    best_f = best_so_far({"curve": result.history}, counts)
    return Trial(shares[0], shares[1], best_f, shares[2], result.fun, result.violation)


def near_boundary(problem: Problem, points: Population) -> Mask:
    """Near some constraint's curve and not far outside any, by value over slope. No run pays for this."""
    evaluate = free_evaluator(problem)
    with np.errstate(all="ignore"):
        slopes = np.linalg.norm(forward_differences(evaluate, points).constraints * evaluate.width, axis=2)
        near = np.isfinite(points.constraints) & (np.abs(points.constraints) <= NEAR * slopes)
    return (near & (slopes > 0)).any(axis=1) & (near | (points.violations == 0)).all(axis=1)


def conclusion(
    problem: Problem, plain: Sequence[Trial], helped: Sequence[Trial], name: str
) -> tuple[str, str]:
    """A headline on whether the operator called `name` helps, and the figures behind it."""
    runs, sides = len(plain), (helped, plain)
    feasible = [sum(each.violation == 0 for each in side) for side in sides]
    good, goal = feasible, "find a feasible point"
    judged = problem.best_f is not None and any(feasible)
    if problem.best_f is not None and judged:
        slack = _REACHED * (abs(problem.best_f) or 1)
        reached = [
            sum(each.violation == 0 and each.fun <= problem.best_f + slack for each in side) for side in sides
        ]
        if any(reached):
            within = f"{_REACHED:.0%}" if problem.best_f else f"{slack:g}"
            good, goal = reached, f"end within {within} of the optimum"
        judged = any(reached)
    sign, p = _rank_test(problem, plain, helped)
    if judged and min(good) >= 0.9 * runs:
        headline = "only adds precision" if sign == "+" else "buys nothing"
    elif sign == "+":
        headline = "is decisive" if max(good[0] - good[1], feasible[0] - feasible[1]) >= runs / 2 else "helps"
    else:
        headline = "does harm" if sign == "-" else "makes no clear difference"
    medians = f"{_median(helped)} with it and {_median(plain)} without"
    chance = "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
    test = {
        "+": "The gain is more than chance",
        "-": "The loss is more than chance",
        "=": "Any difference may be chance",
    }[sign]
    share = np.mean([each.operator_share[-1] for each in helped])
    return f"Here {name} {headline}.", (
        f"With it, {good[0]} of {runs} runs {goal}; without it, {good[1]} of {runs}. It took {share:.0%} of "
        f"the budget. The median run ends at {medians}. {test} (rank-sum test, {chance})."
    )


def _median(side: Sequence[Trial]) -> str:
    middle = sorted(side, key=lambda each: (each.violation, each.fun))[len(side) // 2]
    return (
        f"f = {number_text(middle.fun, 7)}"
        if middle.violation == 0
        else f"a violation of {number_text(middle.violation)}"
    )


def _rank_test(problem: Problem, plain: Sequence[Trial], helped: Sequence[Trial]) -> tuple[str, float]:
    known = np.nan if problem.best_f is None else problem.best_f
    rows = [
        {"method": label, "fun": each.fun, "violation": each.violation, "feasible": each.violation == 0}
        for label, side in (("without", plain), ("with", helped))
        for each in side
    ]
    table = pd.DataFrame(rows).assign(problem=problem.name, dim=problem.dim, failure="", best_known=known)
    test = rank_sum_tests(table.assign(error=table["fun"] - known)).iloc[0]
    return str(test["sign"]), float(test["p"])
