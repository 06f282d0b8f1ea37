"""SGO and its relatives on their defaults, and which start velocities fit the thesis's counts of exits."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import optlab
from benchmarks.sections import errors, final_values, print_sections
from optlab.core.arrays import Array

Rows = Iterator[Sequence[str]]

FOUR = ("branin", "schwefel", "space-paper", "rosenbrock")
SOLVED, SOLVED_FINELY = 1e-3, 3e-6
CONSTANT = {"gravity": "constant", "wall": "relaunch"}
GENERAL = {**CONSTANT, "G": 1e5, "beta": 0.4}
TUNED = {
    "branin": {"G": 1500, "beta": 0.95},
    "schwefel": {"G": 5e5, "beta": 0.9, "population": 40},
    "space-paper": {"G": 50, "beta": 0.92},
    "rosenbrock": {"G": 50, "beta": 0.97, "population": 40},
}
AMPLE = 10**9  # generations end these runs


def _errors(problem: optlab.Problem, algorithm: str, runs: int, **settings: Any) -> Array:
    return final_values(problem, algorithm, runs, **settings) - np.float64(problem.best_f)


def _solved(found: Array, limit: float = SOLVED) -> str:
    return str(np.count_nonzero(found < limit))


def classic(runs: int) -> Rows:
    """Runs with an error under 1e-3 (under 3e-6), on the default budget."""
    yield "method", *FOUR
    methods: list[tuple[str, str, Mapping[str, Mapping[str, object]]]] = [
        ("sgo", "sgo", {}),
        ("sgo, wall = relaunch", "sgo", {name: {"wall": "relaunch"} for name in FOUR}),
        ("sgo, G tuned", "sgo", {name: {**CONSTANT, "alpha": 0, **TUNED[name]} for name in FOUR}),
        ("sgo, G = 1e5, beta = 0.4", "sgo", dict.fromkeys(FOUR, GENERAL)),
        *((name, name, {}) for name in ("sgo-nm", "sgo-gradient", "gsa", "cfo")),
    ]
    for label, algorithm, options in methods:
        found = [errors(name, algorithm, runs, options=options.get(name)) for name in FOUR]
        yield label, *(f"{_solved(each)} ({_solved(each, SOLVED_FINELY)})" for each in found)
    found = [errors(name, "pso", runs, generations=200) for name in FOUR]
    yield "pso, 200 generations", *(f"{_solved(each)} ({_solved(each, SOLVED_FINELY)})" for each in found)


def others(runs: int) -> Rows:
    """SGO on its defaults: runs with an error under 1e-3."""
    yield "function", "variables", "solved"
    plane = (
        "rastrigin ackley sphere goldstein-price beale six-hump-camel booth b2 matyas zakharov levy shubert "
        "easom griewank-centred"
    )
    for dim, names in [(2, plane), (10, "sphere ackley rastrigin rosenbrock schwefel")]:
        for name in names.split():
            yield name, str(dim), _solved(_errors(optlab.get_problem(name, dim), "sgo", runs))


def exits(runs: int) -> Rows:
    """Per cent of moves that leave the box; 400 asteroids, 1000 moves, beta = 0.99."""
    yield "function", "G", "published", "velocity in (-1, 1)", "velocity between the bounds"
    for name, gravity, published in [
        ("space-paper", 1e2, 0.14),
        ("space-paper", 1e3, 2.1),
        ("space-paper", 1e4, 37),
        ("branin", 10, 5.6),
        ("branin", 1e3, 2.5),
        ("branin", 1e5, 0.8),
        ("schwefel", 1e5, 0.02),
        ("easom", 1e5, 0.18),
        ("rosenbrock", 1e3, 56),
    ]:
        shares = []
        for launch in ("unit", "bounds"):
            options = {**CONSTANT, "population": 400, "G": gravity, "beta": 0.99, "launch": launch}
            results = (
                optlab.minimize(name, "sgo", options=options, budget=AMPLE, generations=1000, seed=seed)
                for seed in range(1, runs + 1)
            )
            shares.append(np.mean([result.counts.get("relaunches", 0) for result in results]) / 4000)
        yield name, f"{gravity:g}", f"{published:g}", *(f"{share:.2g}" for share in shares)


if __name__ == "__main__":
    print_sections(__doc__, [classic, others, exits], 20)
