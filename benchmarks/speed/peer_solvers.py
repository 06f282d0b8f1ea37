"""SciPy, pymoo and pygmo behind one signature, all calling the same NumPy function as optlab does."""

import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pygmo
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.isres import ISRES
from pymoo.core.problem import Problem as PymooBase
from pymoo.optimize import minimize as pymoo_minimize
from scipy import optimize

from optlab import Problem
from optlab.core.arrays import Array
from optlab.core.population import EQUALITY_TOLERANCE
from optlab.core.problem import Values

POPULATION = 100


class Over(Exception):
    """The run has met its target, or spent its budget or its time."""


class Counted:
    """Counts the points that a peer evaluates, and ends its run at the target, the budget or the time."""

    def __init__(
        self, problem: Problem, budget: int, target: float | None = None, seconds: float = np.inf
    ) -> None:
        self.problem, self.budget, self.target = problem, budget, target
        self.spent, self.solved = 0, False
        self._by_wall, self._by_processor = time.perf_counter() + seconds, time.process_time() + seconds

    def __call__(self, x: Array) -> Values:
        # The wall clock is much cheaper to read, and never behind.
        late = time.perf_counter() > self._by_wall and time.process_time() > self._by_processor
        if late or self.spent >= self.budget:
            raise Over
        f, g, h = self.problem.batch(x)
        self.spent += len(x)
        if self.target is not None and (low := f <= self.target).any():
            self.solved = bool(
                (low & (g <= 0).all(axis=1) & (np.abs(h) <= EQUALITY_TOLERANCE).all(axis=1)).any()
            )
            if self.solved:
                raise Over
        return f, g, h


Solver = Callable[[Counted, int], object]


def run(solver: Solver, counted: Counted, seed: int) -> None:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            solver(counted, seed)
        except Over:
            return


def _scipy_de(counted: Counted, seed: int, **settings: Any) -> None:
    problem = counted.problem

    def constraints(columns: Array) -> Array:
        # SciPy also asks about single points, for its own bookkeeping; those are not counted.
        _, g, h = (counted if columns.size > problem.dim else problem.batch)(np.atleast_2d(columns.T))
        table = np.concatenate([g, np.abs(h) - EQUALITY_TOLERANCE], axis=1)
        return table.T if columns.ndim == 2 else table[0]

    optimize.differential_evolution(
        lambda columns: (problem.batch if problem.constrained else counted)(columns.T)[0],
        problem.bounds,
        constraints=optimize.NonlinearConstraint(constraints, -np.inf, 0) if problem.constrained else (),
        **{
            "vectorized": True,
            "updating": "deferred",
            "polish": False,
            "tol": 0,
            "maxiter": 10**6,
            "rng": seed,
        },
        **settings,
    )


def scipy_rand_de(counted: Counted, seed: int) -> None:
    start = np.random.default_rng(seed).uniform(*counted.problem.bounds.T, (POPULATION, counted.problem.dim))
    _scipy_de(counted, seed, init=start, strategy="rand1bin", mutation=0.7, recombination=0.9)


def scipy_default_de(counted: Counted, seed: int) -> None:
    _scipy_de(counted, seed)


def scipy_restarted_slsqp(counted: Counted, seed: int, prepared: bool = False) -> None:
    """From random points, on its defaults. A point's objective and constraints are one evaluation.

    If `prepared`, it aims 1e-8 inside each constraint, uses the equalities' tolerance and stops later.
    """
    problem, rng, known = counted.problem, np.random.default_rng(seed), {}

    def at(x: Array) -> Values:
        if (key := x.tobytes()) not in known:
            known[key] = counted(x.clip(*problem.bounds.T)[None])
        return known[key]

    def room(x: Array) -> Array:
        _, g, h = at(x)
        return -1e-8 - np.concatenate([g[0], h[0] - EQUALITY_TOLERANCE, -h[0] - EQUALITY_TOLERANCE])

    if prepared:
        constraints = [{"type": "ineq", "fun": room}]
    else:
        constraints = [{"type": "ineq", "fun": lambda x: -at(x)[1][0]}] * bool(problem.n_ineq)
        constraints += [{"type": "eq", "fun": lambda x: at(x)[2][0]}] * bool(problem.n_eq)
    while True:
        optimize.minimize(
            lambda x: at(x)[0][0],
            rng.uniform(*problem.bounds.T),
            method="SLSQP",
            bounds=problem.bounds,
            constraints=constraints,
            tol=1e-9 if prepared else None,
        )
        known.clear()


class _ForPymoo(PymooBase):
    def __init__(self, counted: Counted) -> None:
        problem, (lower, upper) = counted.problem, counted.problem.bounds.T.copy()
        super().__init__(
            n_var=problem.dim, n_ieq_constr=problem.n_ineq, n_eq_constr=problem.n_eq, xl=lower, xu=upper
        )
        self.counted = counted

    def _evaluate(self, x: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        out.update({name: values for name, values in zip("FGH", self.counted(x), strict=True) if values.size})


def pymoo_de(counted: Counted, seed: int) -> None:
    algorithm = DE(pop_size=POPULATION, variant="DE/rand/1/bin", F=0.7, CR=0.9)
    pymoo_minimize(_ForPymoo(counted), algorithm, ("n_eval", counted.budget), seed=seed)


def pymoo_isres(counted: Counted, seed: int) -> None:
    pymoo_minimize(_ForPymoo(counted), ISRES(), ("n_eval", counted.budget), seed=seed)


def _for_pygmo(counted: Counted) -> Any:
    problem = counted.problem

    # pygmo copies its problems, so the counter stays outside the class.
    class PointByPoint:
        def fitness(self, x: Array) -> Array:
            f, g, h = counted(x[None])
            return np.concatenate([f, h[0], g[0]]) if g.size or h.size else f

        def get_bounds(self) -> Array:
            return problem.bounds.T

        def get_nec(self) -> int:
            return problem.n_eq

        def get_nic(self) -> int:
            return problem.n_ineq

    wrapped = pygmo.problem(PointByPoint())
    wrapped.c_tol = [EQUALITY_TOLERANCE] * problem.n_eq + [0.0] * problem.n_ineq
    return wrapped


def pygmo_de(counted: Counted, seed: int) -> None:
    problem = _for_pygmo(counted)
    if counted.problem.constrained:
        problem = pygmo.unconstrain(problem, "kuri")
    algorithm = pygmo.de(counted.budget, F=0.7, CR=0.9, variant=7, ftol=0, xtol=0, seed=seed)
    pygmo.algorithm(algorithm).evolve(pygmo.population(problem, POPULATION, seed=seed))


def pygmo_self_adaptive(counted: Counted, seed: int) -> None:
    algorithm = pygmo.cstrs_self_adaptive(counted.budget, pygmo.de(1, ftol=0, xtol=0, seed=seed), seed=seed)
    pygmo.algorithm(algorithm).evolve(pygmo.population(_for_pygmo(counted), 50, seed=seed))
