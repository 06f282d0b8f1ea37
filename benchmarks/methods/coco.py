"""`auto` and `cma-es` beside pycma and SLSQP on COCO's suites, at 2,000 evaluations per variable.

It needs `coco-experiment` and `cma`. A score is the share of the 51 targets from 100 down to 1e-8.
"""

import argparse
import contextlib
import tempfile
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import cma
import cocoex
import numpy as np
from scipy import optimize

import optlab
from benchmarks.sections import markdown_table
from optlab.core.arrays import Array
from optlab.core.problem import ProblemInfo, Values, batch_problem

TARGETS = np.logspace(2, -8, 51)
PER_VARIABLE = 2000
#: COCO's name for each suite, and the part of it that is run.
SUITES = {
    "bbob": "dimensions: 5,10",
    # Each of the nine objectives with the fewest constraints, a middling number and the most.
    "bbob-constrained": "dimensions: 5,10 function_indices: "
    + ",".join(str(6 * objective + k) for objective in range(9) for k in (1, 3, 6)),
    "bbob-mixint": "dimensions: 5",
}
PARTS = {"f10 to f14": range(10, 15), "f15 to f19": range(15, 20)}


class Over(Exception):
    """The last target is met, or the budget spent."""


class Scored:
    """A COCO problem that keeps the least error of any feasible point."""

    def __init__(self, coco: Any) -> None:
        self.coco, self.budget = coco, PER_VARIABLE * coco.dimension
        self.bounds = np.column_stack([coco.lower_bounds, coco.upper_bounds])
        self.integers = list(range(coco.number_of_integer_variables))
        self.spent, self.error = 0, np.inf
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            coco._best_parameter("print")  # COCO tells its optimum only through a file
            self._best_f = coco(np.loadtxt("._bbob_problem_best_parameter.txt"))

    def __call__(self, x: Array) -> Values:
        if self.spent >= self.budget or self.error <= TARGETS[-1]:
            raise Over
        f, none = np.array([self.coco(row) for row in x]), np.empty((len(x), 0))
        g = np.array([self.coco.constraint(row) for row in x]) if self.coco.number_of_constraints else none
        counted = f[: self.budget - self.spent][(g <= 0).all(axis=1)[: self.budget - self.spent]]
        self.error = min(self.error, counted.min(initial=np.inf) - self._best_f)
        self.spent += len(x)
        return f, g, none


def ours(algorithm: str) -> Callable[[Scored, int], object]:
    def run(scored: Scored, seed: int) -> None:
        problem = batch_problem(scored, scored.bounds, ProblemInfo(), scored.integers)
        optlab.minimize(problem, algorithm, budget=scored.budget, seed=seed)

    return run


def pycma(scored: Scored, seed: int) -> None:
    """With restarts that double the population, and a first step of a fifth of the box."""
    rng, (lower, upper) = np.random.default_rng(seed), scored.bounds.T
    options = {"bounds": [lower, upper], "CMA_stds": upper - lower, "verbose": -9}
    options |= {"integer_variables": scored.integers, "seed": seed}
    while True:
        strategy = cma.CMAEvolutionStrategy(rng.uniform(lower, upper), 0.2, options)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, scored(np.array(points))[0].tolist())
        options |= {"popsize": 2 * strategy.popsize, "seed": options["seed"] + 1000}


def slsqp(scored: Scored, seed: int) -> None:
    """From random points. A point's objective and constraints are one evaluation."""
    rng, known = np.random.default_rng(seed), {}

    def at(x: Array) -> Values:
        if (key := x.tobytes()) not in known:
            known[key] = scored(x[None])
        return known[key]

    while True:
        known.clear()
        optimize.minimize(
            lambda x: at(x)[0][0],
            rng.uniform(*scored.bounds.T),
            method="SLSQP",
            bounds=scored.bounds,
            constraints={"type": "ineq", "fun": lambda x: -at(x)[1][0]},
            tol=1e-12,
        )


SOLVERS = {"auto": ours("auto"), "cma-es": ours("cma-es"), "pycma": pycma, "slsqp": slsqp}


def scores(suite: str, solver: str, instances: list[int], only: str = "") -> Iterator[tuple[int, int, float]]:
    """Function, instance and score of each run. Every run has a seed of its own."""
    chosen = f"instances: {','.join(map(str, instances))}"
    for coco in cocoex.Suite(suite, chosen, only or SUITES[suite]):
        scored = Scored(coco)
        with contextlib.suppress(Over), warnings.catch_warnings(action="ignore"):
            SOLVERS[solver](scored, 10_000 * coco.id_instance + 100 * coco.id_function + coco.dimension)
        yield coco.id_function, coco.id_instance, float((scored.error <= TARGETS).mean())


def summary(runs: Array) -> str:
    """The mean score, its standard error over the instances, and the runs that met every target."""
    means = [runs[runs[:, 1] == instance, 2].mean() for instance in np.unique(runs[:, 1])]
    spread = f" ± {np.std(means, ddof=1) / np.sqrt(len(means)):.3f}" if len(means) > 1 else ""
    return f"{np.mean(means):.3f}{spread} ({(runs[:, 2] == 1).sum()} of {len(runs)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=["auto"])
    parser.add_argument(
        "--instances", nargs="+", type=int, default=[11, 12, 13, 14], help="1 to 10 are for tuning"
    )
    arguments = parser.parse_args()
    parts = PARTS if arguments.suite == "bbob" else {}
    rows = [["solver", arguments.suite, *parts]]
    for solver in arguments.solvers:
        runs = np.array(list(scores(arguments.suite, solver, arguments.instances)))
        rows.append([solver, summary(runs), *(summary(runs[np.isin(runs[:, 0], f)]) for f in parts.values())])
    print(markdown_table(rows))


if __name__ == "__main__":
    main()
