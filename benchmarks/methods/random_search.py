"""Does every algorithm, on its defaults, beat random search on Branin however that is moved and scaled?"""

import argparse
from typing import NamedTuple

import numpy as np

import optlab
from optlab.core.arrays import Array

BUDGET = 30_000
RANDOM_RUNS = 201
BRANIN = optlab.get_problem("branin")


class Disguise(NamedTuple):
    """The solver sees x * stretch + move and f * scale + lift."""

    stretch: tuple[float, float] = (1, 1)
    move: tuple[float, float] = (0, 0)
    scale: float = 1
    lift: float = 0

    def problem(self) -> optlab.Problem:
        stretch, move = np.array(self.stretch), np.array(self.move)

        def objective(x: Array) -> Array:
            return BRANIN.batch((x - move) / stretch)[0] * self.scale + self.lift

        return optlab.Problem(objective, (BRANIN.bounds.T * stretch + move).T, vectorized=True)


DISGUISES = {
    "plain": Disguise(),
    "moved": Disguise(move=(1e6, -1e3), lift=-1e6),
    "tiny": Disguise((1e-6, 1e-6), scale=1e-6),
    "huge": Disguise((1e6, 1e6), scale=1e6),
    "uneven": Disguise((1e-6, 1e6), (1, -1e6), 1e6, 1e6),
    "tiny and far": Disguise((1e-3, 1e-6), (-1e6, 1e3), 1e-6, 1e3),
}


def random_search_median() -> float:
    """No disguise changes what random search finds, so one figure serves for all."""
    rng = np.random.default_rng(1)
    low, high = BRANIN.bounds.T
    samples = (rng.uniform(low, high, (BUDGET, 2)) for _ in range(RANDOM_RUNS))
    return float(np.median([BRANIN.batch(sample)[0].min() for sample in samples]))


def wins(algorithm: str, disguise: Disguise, to_beat: float, runs: int) -> int:
    """Runs that get below `to_beat`; if more than half do, so does the median. A run stops once it has."""
    problem, target = disguise.problem(), to_beat * disguise.scale + disguise.lift
    results = (
        optlab.minimize(problem, algorithm, budget=BUDGET, target=target, seed=seed)
        for seed in range(1, runs + 1)
    )
    return sum(result.fun < target for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=11)
    parser.add_argument("--only", nargs="+", choices=optlab.list_algorithms(), metavar="ALGORITHM")
    arguments = parser.parse_args()
    to_beat, runs = random_search_median(), arguments.runs
    print(
        f"Runs out of {runs} that beat random search's median error, {to_beat - (BRANIN.best_f or 0):.2g}.\n"
    )
    print(f"| algorithm | {' | '.join(DISGUISES)} |\n{'|---' * (len(DISGUISES) + 1)}|")
    failed = []
    for algorithm in arguments.only or optlab.list_algorithms():
        counts = [wins(algorithm, disguise, to_beat, runs) for disguise in DISGUISES.values()]
        print(f"| {algorithm} | {' | '.join(map(str, counts))} |", flush=True)
        if 2 * min(counts) <= runs:
            failed.append(algorithm)
    if failed:
        raise SystemExit(f"No better than random search: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
