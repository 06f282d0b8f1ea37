"""The yardstick for speed: DE/rand/1/bin in bare NumPy, with nothing that it could do without."""

import numpy as np

from optlab import Problem


def bare_de(problem: Problem, budget: int, seed: int, population: int = 100) -> float:
    """It clips at the bounds, compares by the feasibility rules, and lets the three others coincide."""
    rng, batch = np.random.default_rng(seed), problem.batch
    lower, upper = problem.bounds.T.copy()
    rows, shape = np.arange(population), (population, problem.dim)
    x = lower + (upper - lower) * rng.random(shape)
    f, g, _ = batch(x)
    constrained = g.shape[1] > 0
    violation = np.maximum(g, 0.0).sum(axis=1)
    for _ in range(budget // population - 1):
        a, b, c = x.take(rng.integers(population, size=(3, population)), axis=0)
        taken = rng.random(shape) < 0.9
        taken[rows, rng.integers(problem.dim, size=population)] = True
        trials = np.minimum(np.maximum(np.where(taken, a + 0.7 * (b - c), x), lower), upper)
        trial_f, g, _ = batch(trials)
        wins = trial_f < f
        if constrained:
            trial_violation = np.maximum(g, 0.0).sum(axis=1)
            wins = np.where(trial_violation == violation, wins, trial_violation < violation)
            np.copyto(violation, trial_violation, where=wins)
        np.copyto(f, trial_f, where=wins)
        np.copyto(x, trials, where=wins[:, None])
    return float(f[np.lexsort((f, violation))[0]])
