"""What the evolutionary methods cost per evaluation, each beside a peer timed in the same process."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

import optlab
from benchmarks.sections import print_sections
from benchmarks.speed.bare_de import bare_de


def _compare(ours: Callable[..., object], peer: Callable[..., object], budget: int, runs: int) -> list[str]:
    """They take turns, so that a busy machine slows both alike."""
    seconds = np.empty((runs, 2))
    for seed in range(runs):
        for column, method in enumerate([ours, peer]):
            start = time.process_time()
            method(budget=budget, seed=seed)
            seconds[seed, column] = time.process_time() - start
    figures = [*np.median(seconds, axis=0) / budget * 1e6, np.median(seconds[:, 0] / seconds[:, 1])]
    return [f"{figure:.2f}" for figure in figures]


def bare(runs: int) -> Iterator[Sequence[str]]:
    """Median µs of CPU per evaluation with 100 members, over 100,000 evaluations."""
    yield "problem", "de", "bare NumPy loop", "ratio"
    for problem in (
        optlab.get_problem("g06"),
        optlab.get_problem("g07"),
        optlab.get_problem("rosenbrock", 10),
    ):
        ours = partial(optlab.minimize, problem, "de", options={"population": 100})
        yield problem.name, *_compare(ours, partial(bare_de, problem), 100_000, runs)


def published(runs: int) -> Iterator[Sequence[str]]:
    """Median µs of CPU per evaluation in a run of the published size, beside de on its defaults."""
    yield "run", "itself", "de", "ratio"
    for algorithm, problem, budget, options in [
        ("ipaes", "g09", 350_000, {"alpha": 0.9}),
        ("es", "g04", 500_000, {}),
        ("de-hh", "g07", 300_000, {}),
    ]:
        ours = partial(optlab.minimize, problem, algorithm, options=options)
        ours(budget=1000)  # imports are not part of the cost
        peer = partial(optlab.minimize, problem, "de")
        yield f"{algorithm} on {problem}, {budget:,} evaluations", *_compare(ours, peer, budget, runs)


if __name__ == "__main__":
    print_sections(__doc__, [bare, published], 5)
