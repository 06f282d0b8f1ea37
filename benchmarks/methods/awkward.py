"""Problems on which slopes mislead, for comparing `auto` with others. Every optimum is 0."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import optlab
from optlab.core.arrays import Array

Batch = Callable[[Array], Array]


@dataclass(frozen=True)
class Awkward:
    """`objective` and the constraints take z = x - centre, with x in [-5, 5] in every variable."""

    objective: Batch
    inequalities: Batch | None = None
    equalities: Batch | None = None
    #: The standard deviation of noise added to the objective.
    noise: float = 0.0
    #: Every this-many-th variable is an integer.
    whole: int = 0

    def error(self, algorithm: str, dim: int, budget: int, seed: int) -> float:
        """The objective, without noise, at the point that a run returns; infinite if it is infeasible."""
        rng = np.random.default_rng([seed, dim])
        centre = rng.uniform(-3, 3, dim)
        integers = list(range(0, dim, self.whole)) if self.whole else []
        centre[integers] = np.rint(centre[integers])

        def centred(function: Batch | None) -> Batch | None:
            return function and (lambda x: function(x - centre))

        problem = optlab.Problem(
            lambda x: self.objective(x - centre) + self.noise * rng.standard_normal(len(x)),
            [(-5, 5)] * dim,
            centred(self.inequalities),
            centred(self.equalities),
            integers,
            vectorized=True,
        )
        if algorithm == "pycma":
            return self.objective(_pycma(problem, budget, seed)[None] - centre).item()
        result = optlab.minimize(problem, algorithm, budget=budget, seed=seed)
        return max(0.0, self.objective(result.x[None] - centre).item()) if result.feasible else np.inf


def _pycma(problem: optlab.Problem, budget: int, seed: int) -> Array:
    """The best point seen, with restarts that double the population."""
    import cma

    rng, best = np.random.default_rng(seed), (np.inf, np.zeros(problem.dim))
    options = {"bounds": [-5, 5], "verbose": -9, "seed": seed, "tolfun": 1e-14, "tolx": 1e-14}
    while budget > 0:
        strategy = cma.CMAEvolutionStrategy(rng.uniform(-5, 5, problem.dim), 2, options)
        while budget > 0 and not strategy.stop():
            points = strategy.ask()
            f = problem.batch(np.array(points))[0]
            strategy.tell(points, f.tolist())
            best, budget = min(best, (f.min(), points[f.argmin()]), key=lambda pair: pair[0]), budget - len(f)
        options |= {"popsize": 2 * strategy.popsize, "seed": options["seed"] + 1000}
    return best[1]


def _residuals(z: Array) -> Array:
    """Those of a linear model with three observations for each variable, which it fits exactly at z = 0."""
    return z @ np.random.default_rng(0).standard_normal((z.shape[1], 3 * z.shape[1]))


def _sphere(z: Array) -> Array:
    return (z**2).sum(axis=1)


def _tilted(z: Array) -> Array:
    """Lowest at z = 0 only if the sum of z may not be negative."""
    return _sphere(z) + z.sum(axis=1)


def _coupled(z: Array) -> Array:
    return _sphere(z.cumsum(axis=1))


AWKWARD = {
    "kinks": Awkward(lambda z: np.abs(z.cumsum(axis=1)).sum(axis=1)),
    "largest coordinate": Awkward(lambda z: np.abs(z).max(axis=1)),
    "L1 fit": Awkward(lambda z: np.abs(_residuals(z)).sum(axis=1)),
    "minimax fit": Awkward(lambda z: np.abs(_residuals(z)).max(axis=1)),
    "cusps": Awkward(lambda z: np.sqrt(np.abs(z)).sum(axis=1)),
    "stairs": Awkward(lambda z: np.floor(20 * np.abs(z)).sum(axis=1)),
    "kinked constraint": Awkward(
        lambda z: -z[:, 0], lambda z: np.abs(z + np.eye(z.shape[1])[0]).sum(axis=1) - 1
    ),
    "faint noise": Awkward(_coupled, noise=1e-6),
    "loud noise": Awkward(_sphere, noise=0.1),
    "noise and a constraint": Awkward(_tilted, lambda z: -z.sum(axis=1), noise=0.01),
    "all integers": Awkward(_coupled, whole=1),
    "half integers": Awkward(lambda z: _coupled(z) + z.sum(axis=1), lambda z: -z.sum(axis=1), whole=2),
    "NaN beside the optimum": Awkward(lambda z: np.where(z.sum(axis=1) < 0, np.nan, _tilted(z))),
    "NaN nearly everywhere": Awkward(lambda z: _coupled(z) + 0 * np.sqrt(1.5 - np.abs(z[:, :4]).max(axis=1))),
    "constraints scaled 1e9 and 1e-9": Awkward(
        lambda z: _sphere(z) + z[:, 0] + z[:, 1], lambda z: z[:, :2] * [-1e9, -1e-9]
    ),
    "equality scaled 1e5": Awkward(_tilted, equalities=lambda z: 1e5 * z.sum(axis=1)),
}
