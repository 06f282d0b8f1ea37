"""SGO, its hybrids and its relatives, on their defaults and at the settings of Zapatero Moreno (2015)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import optlab
from benchmarks.sections import errors, final_values, median_and_worst, print_sections
from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.method import assemble
from optlab.run import solve

Rows = Iterator[Sequence[str]]

FOUR = ("branin", "schwefel", "space-paper", "rosenbrock")
SOLVED, SOLVED_FINELY = 1e-3, 3e-6
CONSTANT = {"gravity": "constant", "wall": "relaunch"}
GENERAL = {**CONSTANT, "G": 1e5, "beta": 0.4}
THESIS = {**GENERAL, "population": 100, "launch": "bounds"}
TUNED = {
    "branin": {"G": 1500, "beta": 0.95},
    "schwefel": {"G": 5e5, "beta": 0.9, "population": 40},
    "space-paper": {"G": 50, "beta": 0.92},
    "rosenbrock": {"G": 50, "beta": 0.97, "population": 40},
}
AMPLE = 10**9  # `moves` and `iterations` end these runs, as in the thesis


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
        width = np.ptp(optlab.get_problem(name).bounds[0])
        shares = []
        for launch in ({"start_speed": 1 / width}, {"launch": "bounds"}):
            options = {**CONSTANT, "population": 400, "G": gravity, "beta": 0.99, **launch}
            results = (
                optlab.minimize(name, "sgo", options=options, budget=AMPLE, generations=1000, seed=seed)
                for seed in range(1, runs + 1)
            )
            shares.append(np.mean([result.counts.get("relaunches", 0) for result in results]) / 4000)
        yield name, f"{gravity:g}", f"{published:g}", *(f"{share:.2g}" for share in shares)


def simplex(runs: int) -> Rows:
    """sgo-nm at the thesis's settings, 10 moves and 1000 steps: runs with an error under 3e-6."""
    names = ("branin", "b2", "beale", "shubert", "goldstein-price", "rosenbrock", "schwefel", "easom")
    options = {**THESIS, "moves": 10, "iterations": 1000}
    yield names
    yield [
        _solved(errors(name, "sgo-nm", runs, options=options, budget=AMPLE), SOLVED_FINELY) for name in names
    ]


def gradient(runs: int) -> Rows:
    """sgo-gradient on Dixon-Price in 25 variables, 100 moves: runs that end at the level point f = 2/3."""
    options = {**THESIS, "moves": 100, "descent": "fixed", "iterations": 10_000}
    found = _errors(
        optlab.get_problem("dixon-price", 25), "sgo-gradient", runs, options=options, budget=AMPLE
    )
    yield "at 2/3", "median / worst error"
    yield _solved(np.abs(found - 2 / 3)), median_and_worst(found)


def diagonal(runs: int) -> Rows:
    """sgo-segmentation on Schwefel in 6 variables at the thesis's settings, 20 moves."""
    yield "shift", "solved", "median / worst error"
    options = {**THESIS, "moves": 20, "descent": "fixed", "iterations": 10_000}
    for shift in (0, 1, 2):
        problem = optlab.get_problem("schwefel", 6, shift=shift)
        found = _errors(problem, "sgo-segmentation", runs, options=options, budget=AMPLE)
        yield str(shift), _solved(found), median_and_worst(found)


def _round_the_vote(problem: optlab.Problem, runs: int, options: Mapping[str, object]) -> Sequence[str]:
    before, after, majorities = np.zeros((3, runs))
    for run in range(runs):

        def note(population: Population, search: Search, run: int = run) -> None:
            if "majorities" not in search.counts and search.evaluate.best:
                before[run] = search.evaluate.best.f[0]

        method = assemble("sgo-wormhole", options=options)
        result = solve(problem, method, budget=AMPLE, seed=run + 1, watch=note)
        after[run], majorities[run] = result.fun, result.counts["majorities"]
    found = np.array([before, after]) - np.float64(problem.best_f)
    return f"{np.median(majorities):g}", *map(_solved, found), *(f"{np.median(each):.3g}" for each in found)


_VOTE = ("median majorities", "solved before", "solved after", "median error before", "median error after")


def vote(runs: int) -> Rows:
    """sgo-wormhole on Schwefel in 6 variables, before and after the vote."""
    yield "moves", *_VOTE
    for moves in (100, 300):
        yield str(moves), *_round_the_vote(optlab.get_problem("schwefel", 6), runs, {"moves": moves})


def averaging(runs: int) -> Rows:
    """sgo-wormhole on Rastrigin in 10 variables by the thesis's pipeline, with 10 moves per SGO run."""
    yield "shift", *_VOTE
    options = {**THESIS, "moves": 10, "voters": "vso", "ballot": "decimals", "descent": "fixed"}
    for shift in (0, 1):
        yield str(shift), *_round_the_vote(optlab.get_problem("rastrigin", 10, shift=shift), runs, options)


if __name__ == "__main__":
    print_sections(__doc__, [classic, others, exits, simplex, gradient, diagonal, vote, averaging], 20)
