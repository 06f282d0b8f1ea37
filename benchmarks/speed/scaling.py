"""How time and memory grow with the budget, the dimension and the population."""

import resource
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Iterator, Sequence

import optlab
from benchmarks.sections import print_sections
from optlab.algorithms.base import ALGORITHMS

BUDGET, DIM = 20_000, 10


def _seconds_per_evaluation(
    runs: int, name: str, budget: int = BUDGET, dim: int = DIM, **options: int
) -> float:
    problem, costs = optlab.get_problem("rastrigin", dim, constraint="disc"), []
    for seed in range(runs):
        started = time.process_time()
        result = optlab.minimize(problem, name, budget=budget, options=options, seed=seed)
        costs.append((time.process_time() - started) / result.nfev)
    return min(costs)


def time_growth(runs: int) -> Iterator[Sequence[str]]:
    """Cost per evaluation at ten times the size, over that at the usual size (Rastrigin with a disc)."""
    yield "Algorithm", "Budget × 10 (linear: 1)", "Dimension × 10 (linear: 10)", "Population × 10 (linear: 1)"
    for kind in ALGORITHMS:
        name, population = kind.name, kind().values.get("population")
        optlab.minimize("g24", name, budget=300)
        usual = _seconds_per_evaluation(runs, name)
        larger = [
            _seconds_per_evaluation(1, name, budget=10 * BUDGET),
            _seconds_per_evaluation(runs, name, dim=10 * DIM),
        ]
        if population is not None:
            larger.append(_seconds_per_evaluation(runs, name, population=10 * (int(population) or 4 * DIM)))
        yield [f"`{name}`", *(f"{cost / usual:.1f}" for cost in larger), ""][:4]


def untraced_memory(runs: int) -> Iterator[Sequence[str]]:
    """Peak memory of a run without a trace on g07, in MB."""
    yield "Algorithm", "20,000 evaluations", "200,000"
    for name in ("auto", "de", "pso", "mbso", "sgo", "es", "ipaes"):
        optlab.minimize("g07", name, budget=1000)
        peaks = []
        for budget in (BUDGET, 10 * BUDGET):
            tracemalloc.start()
            optlab.minimize("g07", name, budget=budget, seed=1)
            peaks.append(f"{tracemalloc.get_traced_memory()[1] / 1e6:.2f}")
            tracemalloc.stop()
        yield f"`{name}`", *peaks


def _peak_megabytes(name: str, operators: list[str], trace: bool) -> float:
    problem = optlab.get_problem("rosenbrock", 30, constraint="disc")
    optlab.minimize(problem, name, operators=operators, budget=500_000, seed=1, trace=trace)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def traced_memory(runs: int) -> Iterator[Sequence[str]]:
    """What a trace adds to a process's peak memory: 500,000 evaluations in 30 variables, in MB."""
    yield "Method", "Added"
    for name, operators in [("de", []), ("pso", []), ("sgo", []), ("es", []), ("mbso", ["bs"])]:
        calls = [
            f"from benchmarks.speed.scaling import _peak_megabytes as peak; print(peak{name, operators, on})"
            for on in (False, True)
        ]
        without, traced = (float(subprocess.check_output([sys.executable, "-c", call])) for call in calls)
        yield " + ".join(f"`{part}`" for part in (name, *operators)), f"{traced - without:.0f}"


if __name__ == "__main__":
    print_sections(__doc__, [time_growth, untraced_memory, traced_memory], default_runs=2)
