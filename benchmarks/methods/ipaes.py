"""PAES and I-PAES on short budgets, and their fronts."""

from collections.abc import Iterator, Sequence

import numpy as np

import optlab
from benchmarks.sections import errors, median_and_worst, print_sections

FOUR = ("g04", "g06", "g08", "g09")
#: A cap on the deflection -> the least first objective under it, found by SLSQP.
REFERENCE_FRONTS = {
    "truss-10-two-objectives": {5.08: 5950.9, 4: 7416.7, 3: 9757.6, 2: 14406.1, 1: 28272.0},
    "truss-25-two-objectives": {0.35: 4673.1, 0.32: 5108.0, 0.30: 5446.4, 0.27: 6049.1, 0.25: 6616.5},
}


def fronts(runs: int) -> Iterator[Sequence[str]]:
    """Two objectives, 50,000 evaluations, alpha = 0.9: the range over all runs and five reference points."""
    yield "problem", "points in the front", "% heavier than the reference"
    for problem, reference in REFERENCE_FRONTS.items():
        sizes, gaps = [], []
        for seed in range(1, runs + 1):
            result = optlab.minimize(problem, "ipaes", options={"alpha": 0.9}, budget=50_000, seed=seed)
            weight, deflection = np.transpose(result.front_objectives)
            sizes.append(len(weight))
            for cap, least in reference.items():
                gaps.append(100 * (weight.min(where=deflection <= cap, initial=np.inf) / least - 1))
        yield problem, f"{min(sizes)} to {max(sizes)}", f"{min(gaps):.1f} to {max(gaps):.1f}"


def short(runs: int) -> Iterator[Sequence[str]]:
    """Median / worst error after 20,000 evaluations."""
    yield "method", *FOUR
    for label, algorithm, options in [
        ("paes", "paes", {}),
        ("ipaes, alpha = 0.9", "ipaes", {"alpha": 0.9}),
        ("ipaes, default alpha", "ipaes", {}),
    ]:
        outcomes = (errors(problem, algorithm, runs, options=options, budget=20_000) for problem in FOUR)
        yield label, *map(median_and_worst, outcomes)


def classroom(runs: int) -> Iterator[Sequence[str]]:
    """Median / worst error at the settings of the three examples."""
    calm = {"population": 40, "children": 20, "cut_every": 80, "alpha": 0.6}
    yield "setting", "error"
    for label, problem, budget, options in [
        ("g08, signed scores", "g08", 2400, {**calm, "scores": "signed"}),
        ("g06", "g06", 2400, calm),
        ("g06, too greedy", "g06", 600, {**calm, "children": 10, "cut_every": 40, "alpha": 0.1}),
    ]:
        yield label, median_and_worst(errors(problem, "ipaes", runs, options=options, budget=budget))


if __name__ == "__main__":
    print_sections(__doc__, [fronts, short, classroom], 10)
