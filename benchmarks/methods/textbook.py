"""The textbook methods against pymoo and SciPy, on the same problems and budgets."""

import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.indicators.hv import HV
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize as pymoo_minimize
from scipy import optimize

import optlab
from benchmarks.sections import final_values, median_and_worst, print_sections

PLAIN = [("sphere", 10), ("rastrigin", 10), ("ackley", 10), ("rosenbrock", 10), ("schwefel", 2)]
#: The corner from which hypervolume is measured.
REFERENCE = {"zdt1": (1.1, 1.1), "zdt3": (1.1, 1.1), "bnh": (140, 55), "tnk": (1.2, 1.2)}


class ForPymoo(PymooProblem):
    def __init__(self, problem):
        low, high = problem.bounds.T
        super().__init__(problem.dim, problem.n_objectives, problem.n_ineq, xl=low.copy(), xu=high.copy())
        self.problem = problem

    def _evaluate(self, x, out):
        values = self.problem.evaluate(x)
        out["F"], out["G"] = values.objectives, values.g


def _pymoo(kind, problem, population, budget, seed):
    """With optlab's default rates. pymoo also discards children that repeat a member."""
    mutation = PM(prob=1.0, prob_var=0.5 / problem.dim, eta=20)
    algorithm = kind(pop_size=population, crossover=SBX(prob=0.9, eta=15), mutation=mutation)
    return pymoo_minimize(ForPymoo(problem), algorithm, ("n_eval", budget), seed=seed).F


def pymoo_ga(problem, population, budget, seed):
    best = _pymoo(GA, problem, population, budget, seed)
    return np.inf if best is None else best[0]


def pymoo_front(problem, population, budget, seed):
    return _pymoo(NSGA2, problem, population, budget, seed)


def slsqp_multipliers(problem, start):
    """For f + Σ λ c, inequalities first."""
    constraints = [
        {"type": "eq", "fun": lambda x: -problem.evaluate(x).h[0]},
        {"type": "ineq", "fun": lambda x: -problem.evaluate(x).g[0]},
    ]
    found = optimize.minimize(
        _one_point(problem), start, method="SLSQP", bounds=problem.bounds, constraints=constraints, tol=1e-12
    )
    return np.roll(found.multipliers, -problem.n_eq)


def last_multipliers(result):
    shown = [frame.series["multipliers λ"] for frame in result.trace.frames if frame.series]
    return np.array(list(shown[-1].values()))


def _one_point(problem):
    return lambda x: problem.evaluate(x).f[0]


def _timed(run, runs):
    started = time.process_time()
    return np.array([run(seed) for seed in range(1, runs + 1)]), time.process_time() - started


def ga(runs):
    """`ga` and pymoo's GA, 100 members and 10,000 evaluations: median / worst error."""
    yield "problem", "`ga`", "pymoo", "time, as a share of pymoo's"
    for name, dim in [*PLAIN, ("g04", None), ("g09", None)]:
        problem = optlab.get_problem(name, dim)
        ours, spent = _timed(
            lambda seed, p=problem: optlab.minimize(p, "ga", budget=10_000, seed=seed).fun, runs
        )
        theirs, peer = _timed(lambda seed, p=problem: pymoo_ga(p, 100, 10_000, seed), runs)
        errors = (median_and_worst(values - problem.best_f) for values in (ours, theirs))
        yield f"{name}, {problem.dim}-D", *errors, f"{spent / peer:.2f}"


def nsga2(runs):
    """`nsga2` and pymoo's NSGA-II, 100 members and 15,000 evaluations: median hypervolume."""
    yield "problem", "`nsga2`", "pymoo", "time, as a share of pymoo's"
    for name, corner in REFERENCE.items():
        problem, volume = optlab.get_problem(name), HV(ref_point=np.array(corner, dtype=float))

        def our_run(seed, problem=problem, volume=volume):
            return volume(optlab.minimize(problem, "nsga2", budget=15_000, seed=seed).front_objectives)

        ours, spent = _timed(our_run, runs)
        theirs, peer = _timed(lambda seed, p=problem, v=volume: v(pymoo_front(p, 100, 15_000, seed)), runs)
        yield name, f"{np.median(ours):.4g}", f"{np.median(theirs):.4g}", f"{spent / peer:.2f}"


def sa(runs):
    """`sa` and SciPy's dual_annealing without its local search, 10,000 evaluations: median / worst error."""
    yield "problem", "`sa`", "SciPy"
    for name, dim in PLAIN:
        problem = optlab.get_problem(name, dim)
        settings = {"maxfun": 10_000, "maxiter": 10_000, "no_local_search": True}
        theirs = [
            optimize.dual_annealing(_one_point(problem), problem.bounds, rng=seed, **settings).fun
            for seed in range(1, runs + 1)
        ]
        both = final_values(problem, "sa", runs, budget=10_000), np.array(theirs)
        yield f"{name}, {dim}-D", *(median_and_worst(values - problem.best_f) for values in both)


def descent(runs):
    """`gradient-descent` and SciPy's L-BFGS-B from the same starts: median error (median evaluations)."""
    yield "problem", "`gradient-descent`", "without momentum", "L-BFGS-B"
    for name, dim in [("sphere", 10), ("matyas", 2), ("branin", 2), ("rosenbrock", 2), ("rosenbrock", 10)]:
        problem = optlab.get_problem(name, dim)
        starts = np.random.default_rng(0).uniform(*problem.bounds.T, (runs, dim))
        columns = [
            [optlab.minimize(problem, "gradient-descent", x0=x, options=options, seed=1) for x in starts]
            for options in ({}, {"momentum": 0})
        ]
        columns.append([optimize.minimize(_one_point(problem), x, bounds=problem.bounds) for x in starts])
        medians = [
            np.median([(abs(r.fun - problem.best_f), r.nfev) for r in each], axis=0) for each in columns
        ]
        yield f"{name}, {dim}-D", *(f"{error:.1g} ({cost:,.0f})" for error, cost in medians)


def lagrangian(runs):
    """`de`, 30 members and 15,000 evaluations: median / worst error, and the median gap in λ."""
    yield "problem", "`augmented-lagrangian`", "`static-penalty`", "`feasibility`", "gap in λ"
    settings = {"options": {"population": 30}, "budget": 15_000}
    for name in ("g04", "g06", "g08", "g09", "g11", "g15", "g24"):
        problem = optlab.get_problem(name)
        handlers = "augmented-lagrangian", "static-penalty", "feasibility"
        errors = [final_values(problem, "de", runs, handler=h, **settings) - problem.best_f for h in handlers]
        exact = slsqp_multipliers(problem, problem.best_x)
        found = [
            last_multipliers(
                optlab.minimize(problem, "de", handler=handlers[0], seed=s, trace=True, **settings)
            )
            for s in range(1, runs + 1)
        ]
        # The largest gap to SLSQP's multipliers at the optimum, as a share of the largest of those.
        gap = np.median(np.abs(found - exact).max(axis=1)) / (np.abs(exact).max() or np.nan)
        yield name, *map(median_and_worst, errors), "none active" if np.isnan(gap) else f"{gap:.1g}"


if __name__ == "__main__":
    print_sections(__doc__, [ga, nsga2, sa, descent, lagrangian], 5)
