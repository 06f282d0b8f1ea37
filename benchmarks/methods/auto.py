"""The tables of docs/evidence/auto.md."""

import argparse
from collections.abc import Iterator, Sequence

import numpy as np

import optlab
from benchmarks.methods.awkward import AWKWARD
from benchmarks.sections import markdown_table
from optlab.core.problem import ProblemInfo, batch_problem
from optlab.problems.catalogue import SUITES
from optlab.problems.spec import ProblemSpec

Rows = Iterator[Sequence[str]]

#: Median f of the 25 runs of εDEag (Takahama and Sakai, 2010) on c01 to c18; infinite where infeasible.
WINNER = {
    10: "-0.74731036 -2.2695021 0 -9.977e-6 -483.61062 -578.65327 0 10.941538 0 0 -0.0015227131 -423.13324 "
    "-68.429365 0 0 0.28198415 0.0056533 4.1e-19",
    30: "-0.82061721 -2.1521453 28.673467 0.0069476 -450.04035 -528.04071 2.1e-15 6.5e-14 1.1e-8 33.289034 "
    "-2.8433e-4 inf -65.315068 1.4e-13 21.603748 0 5.3159494 26.794969",
}
FOR_PYCMA = ("L1 fit", "minimax fit", "faint noise", "loud noise")
CEC2006 = [number for number in range(1, 25) if number != 20]


def geometric_mean(numbers: Sequence[float]) -> str:
    return f"{np.exp(np.log(numbers).mean()):,.0f}"


def best_f(problem: optlab.Problem) -> float:
    assert problem.best_f is not None
    return problem.best_f


class Race:
    """One run on each of `problems`, with the seeds 1, 2, ..., stopped as soon as it reaches `mark`."""

    def __init__(self, problems: Sequence[optlab.Problem], mark: float, budget: int) -> None:
        results = [
            optlab.minimize(problem, "auto", budget=budget, target=min(mark, 1e300), seed=seed)
            for seed, problem in enumerate(problems, 1)
        ]
        self.values = np.array([result.fun if result.feasible else np.inf for result in results])
        self.evaluations = np.array([result.nfev for result in results])
        self.reached = int((np.isfinite(self.values) & (self.values <= mark)).sum())
        self.mostly = self.reached > len(results) / 2
        self.cells = [str(self.reached), f"{self.evaluations.mean():,.0f}"]


def disguised(problem: optlab.Problem, seed: int) -> optlab.Problem:
    """The same problem with its variables shuffled, and each in a unit from 0.001 to 1000 times its own."""
    rng = np.random.default_rng([seed, problem.dim])
    order, units = rng.permutation(problem.dim), 10 ** rng.uniform(-3, 3, problem.dim)
    back, (low, high) = order.argsort(), problem.bounds.T
    return batch_problem(
        lambda y: problem.batch(np.clip((y * units)[:, back], low, high)),
        problem.bounds[order] / units[:, None],
        ProblemInfo(),
    )


def cec2006(runs: int) -> Rows:
    yield "problem", "successes", "mean evaluations", "disguised: successes", "mean evaluations"
    means = {}
    for number in CEC2006:
        problem = optlab.get_problem(f"g{number:02}")
        forms = [problem] * runs, [disguised(problem, seed) for seed in range(runs)]
        races = [Race(form, best_f(problem) + 1e-4, 500_000) for form in forms]
        yield problem.name, *races[0].cells, *races[1].cells
        if number != 22:
            means[number] = [race.evaluations.mean() for race in races]
    plain, other = zip(*means.values(), strict=True)
    yield "geometric mean, all but g22", "", geometric_mean(plain), "", geometric_mean(other)


def cec2010(runs: int) -> Rows:
    yield "problem", *(cell for dim in WINNER for cell in (f"{dim}-D mark", "reached", "mean evaluations"))
    for number in range(1, 19):
        cells = [f"c{number:02}"]
        for dim, marks in WINNER.items():
            mark = float(marks.split()[number - 1])
            race = Race([optlab.get_problem(f"c{number:02}", dim=dim)] * runs, mark + 1e-4, 20_000 * dim)
            missed = "" if race.mostly else f" (median {np.median(race.values):.6g})"
            cells += [f"{mark:.8g}" if mark < np.inf else "feasible", race.cells[0] + missed, race.cells[1]]
        yield cells


def functions(runs: int) -> Rows:
    yield "function", "dim", "successes", "mean evaluations", "shifted: successes", "mean evaluations"
    for name, dim in SUITES["gravitational"]:
        problem = optlab.get_problem(name, dim=dim)
        forms = [problem] * runs, [ProblemSpec(name, dim, shift).build() for shift in range(1, runs + 1)]
        races = [Race(form, best_f(problem) + 3e-6, 1_000_000) for form in forms]
        yield name, str(problem.dim), *races[0].cells, *races[1].cells


def cassini(runs: int) -> Rows:
    race = Race([optlab.get_problem("cassini2")] * runs, 19.0, 2_600_000)
    yield "runs below 19.0 km/s", "mean evaluations", "most evaluations"
    yield *race.cells, f"{race.evaluations.max():,}"


def awkward(runs: int) -> Rows:
    sizes = [(2, 1000), (10, 2000), (10, 20_000)]
    yield (
        "median error, `auto` / peer",
        "peer",
        *(f"{dim}-D, {budget:,} evaluations" for dim, budget in sizes),
    )
    for title, problem in AWKWARD.items():
        peer = "pycma" if title in FOR_PYCMA else "de"
        medians = [
            [
                np.median([problem.error(name, *size, seed) for seed in range(1, runs + 1)])
                for name in ("auto", peer)
            ]
            for size in sizes
        ]
        yield (
            title,
            peer,
            *(f"{ours:.1e} / {theirs:.1e}".replace("inf", "infeasible") for ours, theirs in medians),
        )


def unaided(runs: int) -> Rows:
    """Neither a budget nor a target."""
    yield "problem", "within 1e-4 of the best known", "mean evaluations"
    suite = [f"g{number:02}" for number in CEC2006]
    designs = [name for name, _ in SUITES["engineering"] if name != "cassini2"]
    cases = {name: (problem := optlab.get_problem(name), best_f(problem)) for name in suite + designs}
    quadratic = optlab.Problem(
        lambda x: (x[0] - 1) ** 2 + (x[1] - 2.5) ** 2, [(-5, 5)] * 2, lambda x: x[0] + x[1] - 2
    )
    means = {}
    for name, (problem, best) in (cases | {"quadratic": (quadratic, 1.125)}).items():
        results = [optlab.minimize(problem, seed=seed) for seed in range(1, runs + 1)]
        solved = sum(result.feasible and result.fun - best <= 1e-4 for result in results)
        means[name] = float(np.mean([result.nfev for result in results]))
        yield name, str(solved), f"{means[name]:,.0f}"
    yield "geometric mean, CEC 2006 but g22", "", geometric_mean([means[k] for k in suite if k != "g22"])


def main() -> None:
    tables = {table.__name__: table for table in (cec2006, cec2010, functions, cassini, awkward, unaided)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--runs", type=int, default=25)
    arguments = parser.parse_args()
    print(markdown_table(list(tables[arguments.table](arguments.runs))))


if __name__ == "__main__":
    main()
