"""How often, and how fast, the best point under an added constraint is found.

The rival is a dense sample polished by SciPy's SLSQP, on random functions, shifts and slider values.
"""

import argparse
import time

import numpy as np
from scipy.optimize import minimize

import optlab
from optlab.core.arrays import Array
from optlab.core.population import EQUALITY_TOLERANCE
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.transforms.added_constraints import SHAPES


def polished_best(problem: optlab.Problem, samples: int = 200_000, starts: int = 12) -> float:
    """The least feasible f that SLSQP reaches from the best of random points in the box and the view."""
    rng = np.random.default_rng(0)
    view = np.array(problem.info.view or problem.bounds, dtype=float)
    size = view[:, 1] - view[:, 0]
    points = np.vstack([rng.uniform(*window.T, (samples // 2, 2)) for window in (problem.bounds, view)])
    sampled = problem.evaluate(points)
    best = sampled.f[sampled.feasible].min(initial=np.inf)

    def room(z: Array) -> Array:
        _, g, h = problem.batch(z[None] * size)
        return np.concatenate([-g[0], EQUALITY_TOLERANCE - h[0], EQUALITY_TOLERANCE + h[0]]) - 1e-10

    for i in np.lexsort((sampled.f, np.maximum(sampled.violation, 2e-3)))[:starts]:
        polished = minimize(
            lambda z, scale: problem.batch(z[None] * size)[0][0] / scale,
            points[i] / size,
            args=(100 * (1 + abs(sampled.f[i])),),
            method="SLSQP",
            bounds=problem.bounds / size[:, None],
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-14, "maxiter": 50},
        )
        end = problem.evaluate(polished.x * size)
        best = min(best, end.f[0] if end.feasible[0] else np.inf)
    return float(best)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="set-ups for each constraint")
    runs = parser.parse_args().runs
    rng = np.random.default_rng(0)
    names = [entry.name for entry in PROBLEMS if entry.plain and 2 in entry.allowed_dims]
    print("| Constraint | Set-ups | Beaten by SciPy | Median ms | Longest ms |\n|---|---|---|---|---|")
    for shape in SHAPES:
        beaten: list[str] = []
        times: list[float] = []
        while len(times) < runs:
            name, shift = str(rng.choice(names)), int(rng.integers(3))
            options = {key: rng.uniform(each.low, each.high) for key, each in shape.parameters.items()}
            start = time.process_time()
            problem = optlab.get_problem(name, 2, shift=shift, constraint=shape.name, options=options)
            seconds = time.process_time() - start
            if problem.best_f == optlab.get_problem(name, 2).best_f:
                continue
            times.append(1000 * seconds)
            rival = polished_best(problem)
            if problem.best_f is None or rival < problem.best_f - 1e-8 * (1 + abs(rival)):
                beaten.append(name)
        losses = f"{len(beaten)} {', '.join(beaten)}".strip()
        print(f"| {shape.name} | {runs} | {losses} | {np.median(times):.0f} | {max(times):.0f} |")


if __name__ == "__main__":
    main()
