"""optlab beside SciPy, pymoo and pygmo: cost per evaluation, problems solved and time to solution."""

import argparse
import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import optlab
from benchmarks.sections import markdown_table
from benchmarks.speed import peer_solvers as peers
from benchmarks.speed.bare_de import bare_de
from optlab.core.arrays import Array

PAGE = Path(__file__).parents[2] / "docs" / "evidence" / "performance.md"
COST_PROBLEMS = [("g06", None), ("g07", None), ("rosenbrock", 10)]
COST_BUDGET, COST_ROUNDS = 20_000, 7
RACE_BUDGET, RACE_RUNS = 500_000, 25
#: A peer's run in the race is ended at this many times `auto`'s median, when it has lost anyway.
PATIENCE = 3
SOLVABLE = [f"g{k:02}" for k in range(1, 25) if k not in (20, 22)]

#: (problem, budget, target, seed) -> (evaluations, whether it met the target)
Contender = Callable[[optlab.Problem, int, float | None, int], tuple[int, bool]]


def ours(algorithm: str, **options: int) -> Contender:
    def run(problem: optlab.Problem, budget: int, target: float | None, seed: int) -> tuple[int, bool]:
        result = optlab.minimize(problem, algorithm, options=options, budget=budget, target=target, seed=seed)
        return result.nfev, target is not None and result.feasible and result.fun <= target

    return run


def theirs(solver: peers.Solver, seconds: float = np.inf) -> Contender:
    def run(problem: optlab.Problem, budget: int, target: float | None, seed: int) -> tuple[int, bool]:
        counted = peers.Counted(problem, budget, target, seconds)
        peers.run(solver, counted, seed)
        return counted.spent, counted.solved

    return run


def bare(problem: optlab.Problem, budget: int, target: float | None, seed: int) -> tuple[int, bool]:
    bare_de(problem, budget, seed)
    return budget, False


def as_a_user_gives_it(problem: optlab.Problem, *rest: object) -> tuple[int, bool]:
    """Separate callables, each of which computes everything, with the copies and checks that users get."""
    inequalities = (lambda x: problem.batch(x)[1]) if problem.constrained else None
    own = optlab.Problem(lambda x: problem.batch(x)[0], problem.bounds, inequalities, vectorized=True)
    return ours("de", population=peers.POPULATION)(own, *rest)


BY_COST: dict[str, Contender] = {
    "bare NumPy DE loop": bare,
    **{f"optlab `{name}`": ours(name, population=peers.POPULATION) for name in ("de", "pso", "mbso")},
    "optlab `de`, on a user's vectorised callables": as_a_user_gives_it,
    "SciPy `differential_evolution`, vectorised": theirs(peers.scipy_rand_de),
    "pygmo `de`, which calls point by point": theirs(peers.pygmo_de),
    "pymoo `DE`": theirs(peers.pymoo_de),
}
RIVALS: dict[str, peers.Solver] = {
    "SciPy SLSQP, restarted from random points": peers.scipy_restarted_slsqp,
    "SciPy `differential_evolution`, `tol=0`": peers.scipy_default_de,
    "pygmo `cstrs_self_adaptive` with `de`": peers.pygmo_self_adaptive,
    "pymoo `ISRES`": peers.pymoo_isres,
}
#: Not a peer as it comes, but what an expert would make of one.
PREPARED = partial(peers.scipy_restarted_slsqp, prepared=True)


def timed(run: Callable[[], tuple[int, bool]]) -> tuple[float, int, bool]:
    started = time.process_time()
    evaluations, solved = run()
    return time.process_time() - started, evaluations, solved


def cost_table() -> str:
    costs = np.empty((COST_ROUNDS, len(BY_COST), len(COST_PROBLEMS)))
    # Taking turns puts any drift of the machine on all alike.
    for seed, row, column in np.ndindex(costs.shape):
        problem = optlab.get_problem(*COST_PROBLEMS[column])
        seconds, evaluations, _ = timed(
            partial(list(BY_COST.values())[row], problem, COST_BUDGET, None, seed)
        )
        costs[seed, row, column] = 1e6 * seconds / evaluations
    medians = np.median(costs, axis=0)
    rows = [
        [name, *(f"{cost:.2f} ({cost / least:.2f}×)" for cost, least in zip(each, medians[0], strict=True))]
        for name, each in zip(BY_COST, medians, strict=True)
    ]
    return markdown_table(
        [["µs per evaluation (times the bare loop)", "g06", "g07", "10-D Rosenbrock"], *rows]
    )


def attempts(contender: Contender, name: str, budget: int, runs: int) -> Array:
    """Seconds and evaluations to the optimum, a row for each seed; infinite where a run fails."""
    contender(optlab.get_problem("g24"), 300, None, 0)  # its imports are not timed
    problem, rows, failures = optlab.get_problem(name), np.full((runs, 2), np.inf), 0
    for seed in range(1, runs + 1):
        *spent, solved = timed(partial(contender, problem, budget, problem.best_f + 1e-4, seed))
        if solved:
            rows[seed - 1] = spent
        elif (failures := failures + 1) > runs / 2:
            break  # the median run has failed, whatever the others do
    return rows


def solved_table(runs: int, budget: int) -> str:
    contenders = {"optlab `auto`": ours("auto")} | {name: theirs(solver) for name, solver in RIVALS.items()}
    rows = [[f"{runs} runs of {budget:,} evaluations", "Solved in every run", "In most runs", "Evaluations"]]
    for title, contender in contenders.items():
        counts = np.array([attempts(contender, name, budget, runs)[:, 1] for name in SOLVABLE])
        typical = np.median(counts, axis=1)
        always, mostly = np.isfinite(counts).all(axis=1), np.isfinite(typical)
        rows.append([title, str(always.sum()), str(mostly.sum()), f"{np.median(typical[mostly]):,.0f}"])
    return markdown_table(rows)


def race_table() -> str:
    def median_ms(contender: Contender, name: str) -> float:
        return 1000 * float(np.median(attempts(contender, name, RACE_BUDGET, RACE_RUNS)[:, 0]))

    def shown(ms: float, own: float) -> str:
        return "–" if ms > PATIENCE * own else f"**{ms:,.1f}**" if ms <= own else f"{ms:,.1f}"

    rows = [["Median ms", "`auto`", "SLSQP", "SciPy DE", "pygmo", "ISRES", "SLSQP, prepared"]]
    solvers, sooner = [*RIVALS.values(), PREPARED], []
    for name in SOLVABLE:
        own = median_ms(ours("auto"), name)
        others = [median_ms(theirs(solver, PATIENCE * own / 1000), name) for solver in solvers]
        rows.append([name, f"{own:,.1f}", *(shown(ms, own) for ms in others)])
        sooner.append([own < ms for ms in others])
    rows.append(["`auto` is sooner on", "", *map(str, np.sum(sooner, axis=0))])
    ahead = sum(all(each[: len(RIVALS)]) for each in sooner)
    return (
        f"{markdown_table(rows)}\n\n`auto` is sooner than all four peers on {ahead} of the {len(SOLVABLE)}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="for the table of problems solved")
    parser.add_argument("--budget", type=int, default=100_000, help="for the table of problems solved")
    parser.add_argument("--only", choices=["cost", "solved", "race"])
    parser.add_argument("--write", action="store_true", help=f"put the tables into docs/{PAGE.name}")
    arguments = parser.parse_args()
    for name, make in {
        "cost": cost_table,
        "solved": partial(solved_table, arguments.runs, arguments.budget),
        "race": race_table,
    }.items():
        if arguments.only in (None, name):
            table = make()
            print(table, end="\n\n", flush=True)
            if arguments.write:
                between = re.compile(rf"(?<=<!-- {name} -->\n).*?<!-- end -->", re.DOTALL)
                PAGE.write_text(
                    between.sub(f"{table}\n<!-- end -->", PAGE.read_text(encoding="utf-8")), encoding="utf-8"
                )


if __name__ == "__main__":
    main()
