"""What the boundary operators and their options buy MBSO on a short run, and a reading of consensus."""

from collections import Counter
from collections.abc import Iterator, Sequence
from unittest.mock import patch

import numpy as np

import optlab
from benchmarks.reproduction.stored_runs import cells, timed_run
from benchmarks.sections import print_sections
from optlab.operators.constraint_consensus import iteration
from optlab.operators.repair import feasibility_vectors
from optlab.studies.published.reproduction import load_reproduction
from optlab.studies.published.verdict_rows import verdict_rows

SMALL = {"population": 30, "clusters": 3}


def _runs(problem: str | optlab.Problem, operator: str, runs: int, **settings: object) -> list[optlab.Result]:
    return [
        optlab.minimize(problem, "mbso", handler="epsilon", operators=operator.split(), seed=seed, **settings)
        for seed in range(1, runs + 1)
    ]


def _operator_share(results: Sequence[optlab.Result]) -> str:
    counts = sum((Counter(result.counts) for result in results), Counter())
    return f"{counts['operator evaluations'] / sum(result.nfev for result in results):.0%}"


def _feasible_and_close(results: Sequence[optlab.Result]) -> str:
    best = results[0].problem.best_f
    feasible = [result.fun for result in results if result.feasible]
    return f"{len(feasible)} / {sum(f - best <= 0.01 * abs(best) for f in feasible)}"


def classroom(runs: int) -> Iterator[Sequence[str]]:
    """30 ideas, 3 clusters, 3 pairs, epsilon: runs that are feasible / within 1% of the optimum."""
    yield "problem", "40 generations", "2,000 evaluations", "40 generations with bs", "evaluations with bs"
    for problem in ("g11", "g06", "g24", "g08"):
        cut = _runs(problem, "bs", runs, options={**SMALL, "bs.pairs": 3}, generations=40)
        plain = [
            _runs(problem, "", runs, options=SMALL, **end) for end in ({"generations": 40}, {"budget": 2000})
        ]
        yield problem, *map(_feasible_and_close, [*plain, cut]), f"{np.median([r.nfev for r in cut]):,.0f}"


def options(runs: int) -> Iterator[Sequence[str]]:
    """The same with 2,000 evaluations: feasible / within 1% (the operator's share of the budget)."""
    problems = ("g11", "g06", "g24")
    yield "operator", *problems
    variants = [(name, {}) for name in ("bs", "bs-r", "bs-g", "bs-cg", "bs-or-g")]
    variants += [("bs", {"adaptive": True}), ("bs", {"target": "region"}), ("bs-or-g", {"target": "region"})]
    for name, values in variants:
        chosen = SMALL | {f"{name}.{key}": value for key, value in {"pairs": 3, **values}.items()}
        each = (_runs(problem, name, runs, options=chosen, budget=2000) for problem in problems)
        label = ", ".join([name, *(f"{key}={value}".lower() for key, value in values.items())])
        yield label, *(f"{_feasible_and_close(results)} ({_operator_share(results)})" for results in each)


def unsigned(runs: int) -> Iterator[Sequence[str]]:
    """Table 6.3, the share of points improved, with h and with |h| in the feasibility vector."""
    table = load_reproduction("brainstorm-consensus")

    def totals() -> list[dict[str, str]]:
        records = [timed_run(cell.task(done))[0] for cell in cells(table) for done in range(runs)]
        return [row for row in verdict_rows(table, records) if row["problem"] == "all"]

    signed = totals()
    with patch.object(iteration, "feasibility_vectors", lambda c, slope: feasibility_vectors(abs(c), slope)):
        slipped = totals()
    yield "variant", "published", "signed", "unsigned"
    for ours, other in zip(signed, slipped, strict=True):
        yield ours["method"], ours["published"], ours["measured"], other["measured"]


if __name__ == "__main__":
    print_sections(__doc__, [classroom, options, unsigned], 10)
