"""A population and a budget with which an algorithm can be seen to finish."""

from collections.abc import Sequence

import numpy as np

from optlab.algorithms.base import Algorithm
from optlab.core.errors import OptlabError
from optlab.core.parameters import Value
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.method import assemble
from optlab.operators.base import OPERATORS
from optlab.run import solve
from optlab.ui.shared.links import BUDGET, classroom_budget

_CROWD, _CLASSROOM_CROWD = 40, 30
_MOST_DOUBLINGS = 2
#: A longer run would not answer while a slider is held.
_MOST_GENERATIONS = 250
#: No page starts with this seed, so no budget is fitted to the run that is then shown.
_TRIAL_SEED = 20_011


def classroom_sizes(
    algorithm: type[Algorithm], problem: Problem, operators: Sequence[str] = ()
) -> tuple[dict[str, Value], int]:
    """Values to lay over the algorithm's defaults, and a budget.

    They start from what the algorithm declares. The budget doubles while a trial run ends unfinished.
    """
    values = classroom_values(algorithm)
    if problem.info.costly:
        return values, algorithm.classroom_budget
    budget = classroom_budget(algorithm, problem.dim)
    if problem.n_objectives > 1:
        return values, budget
    operators = () if algorithm.why_no_operators else operators
    options = {
        f"{name}.{key}": value for name in operators for key, value in OPERATORS[name].classroom.items()
    }
    for _ in range(_MOST_DOUBLINGS):
        if 2 * budget > BUDGET.high or not _needs_more(
            algorithm, operators, values | options, problem, budget
        ):
            break
        budget *= 2
    return values, budget


def classroom_values(algorithm: type[Algorithm]) -> dict[str, Value]:
    values, population = dict(algorithm.classroom), algorithm.parameters.get("population")
    if population is None or "population" in values or not isinstance(population.default, int):
        return values
    smaller = values | {"population": _CLASSROOM_CROWD}
    try:
        algorithm(**smaller)
    except OptlabError:
        return values
    return smaller if population.default > _CROWD else values


def _needs_more(
    algorithm: type[Algorithm],
    operators: Sequence[str],
    options: dict[str, Value],
    problem: Problem,
    budget: int,
) -> bool:
    """Whether the last third of a trial run still found much, or still drew a wide population together."""
    spreads: list[float] = []

    def note_spread(population: Population, search: Search) -> None:
        offsets = np.abs(population.x - population.x[population.violation.argmin()])
        spreads.append(float(np.median((offsets / np.where(search.width > 0, search.width, 1)).max(axis=1))))

    try:
        method = assemble(algorithm(), None, operators, options)
        result = solve(problem, method, budget=budget, seed=_TRIAL_SEED, watch=note_spread)
    except OptlabError:
        return False  # the page's own run says what is wrong
    if result.nfev < budget or 2 * result.generations > _MOST_GENERATIONS:
        return False
    found = [(step.evaluations, step.f) for step in result.history if step.violation == 0]
    earlier = [f for evaluations, f in found if evaluations <= 2 * budget / 3]
    if not earlier or len(spreads) < 12:
        return True
    gathering = 0.01 < spreads[-1] < 0.6 * spreads[2 * len(spreads) // 3]
    return gathering or earlier[-1] - found[-1][1] > 0.003 * (found[0][1] - found[-1][1])
