"""The loop that drives a run."""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from optlab.algorithms.base import Algorithm
from optlab.core.arrays import NO_ROWS, Indices
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Finished, RunEvaluator
from optlab.core.parameters import Parameter
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.core.sketch import Sketch
from optlab.handlers.base import Handler
from optlab.method import Method, assemble
from optlab.operators.base import Operator
from optlab.problems.spec import get_problem
from optlab.result import Result

DEFAULT_ALGORITHM = "auto"
BUDGET = Parameter(1, low=1, name="budget")
GENERATIONS = Parameter(1, low=0, name="generations")
SEED = Parameter(1, low=0, name="seed")
TARGET = Parameter(0.0, name="target")
_MOST_IDLE_GENERATIONS = 1000


def minimize(
    problem: str | Problem,
    algorithm: str | Algorithm = DEFAULT_ALGORITHM,
    *,
    handler: str | Handler | None = None,
    operators: Iterable[str | Operator] = (),
    options: Mapping[str, object] | None = None,
    budget: int | None = None,
    generations: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    trace: bool = False,
) -> Result:
    """Minimise a problem, given by name or as a `Problem`.

    `algorithm`, `handler` and `operators` are names or configured instances. In `options` a bare key
    is the algorithm's; the others start with their part's name, as in "epsilon.cp". The run stops at
    `budget` evaluations, after `generations`, or once a feasible point has f <= `target`. Without a
    `seed` a fresh one is drawn and given back. With `trace` the run is recorded for the player.
    """
    if not isinstance(problem, str | Problem):
        raise OptlabError(
            "problem must be a name or a Problem; wrap a function as Problem(function, bounds)."
        )
    return solve(
        get_problem(problem) if isinstance(problem, str) else problem,
        assemble(algorithm, handler, operators, options),
        budget=budget,
        generations=generations,
        target=target,
        seed=seed,
        trace=trace,
    )


def solve(
    problem: Problem,
    method: Method,
    *,
    budget: int | None = None,
    generations: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    trace: bool = False,
    watch: Callable[[Population, Search], None] | None = None,
) -> Result:
    """`minimize` for parts already assembled. `watch` is called after each generation."""
    algorithm = method.algorithm
    seed = secrets.randbits(32) if seed is None else SEED.read(seed)
    evaluator = RunEvaluator(
        problem,
        algorithm.default_budget(problem.dim) if budget is None else BUDGET.read(budget),
        None if target is None else TARGET.read(target),
        algorithm.several_objectives,
    )
    rng = np.random.default_rng(seed)
    handler = method.handler.for_run(rng)
    sketch = Sketch(evaluator, bool(trace), algorithm.glides)
    limit = None if generations is None else GENERATIONS.read(generations)
    search = Search(evaluator, rng, handler, sketch, limit, budget_given=budget is not None)

    with np.errstate(all="ignore"):
        reason, population = _drive(method, handler, search, watch)
    best, population = evaluator.best, population or evaluator.latest
    if best is None or population is None:
        raise OptlabError(f"{algorithm.name} evaluated no point; its run() must call search.evaluate.")
    if evaluator.reached_target:
        reason = f"Reached the target after {evaluator.spent:,} evaluations."
    message = f"{reason} {_outcome(best)}"
    front = _front(Population.join(population, best))
    return Result(
        x=best.x[0].copy(),
        fun=float(best.f[0]),
        feasible=bool(best.feasible[0]),
        violation=float(best.violation[0]),
        nfev=evaluator.spent,
        message=message,
        seed=seed,
        generations=search.generation,
        history=evaluator.history,
        counts=dict(search.counts),
        front=None if front is None else front.x,
        front_objectives=None if front is None else front.objectives,
        trace=sketch.finish(message, population, algorithm.cast) if sketch else None,
        problem=problem,
        method=method,
    )


def _drive(
    method: Method, handler: Handler, search: Search, watch: Callable[[Population, Search], None] | None
) -> tuple[str, Population | None]:
    """Take generations until something ends the run; give the reason and the last population."""
    meter, sketch = search.evaluate.meter, search.sketch
    steps = method.algorithm.run(search)
    population, idle = None, 0
    try:
        population = next(steps)
        if not isinstance(population, Population):
            raise OptlabError(f"{method.algorithm.name} must yield what search.evaluate returns.")
        constrained = population.constrained
        while idle < _MOST_IDLE_GENERATIONS:
            meter.generations += 1
            if constrained:
                handler.update(population, search)
            if sketch:
                sketch.felt = handler.felt(population) if constrained else None
                sketch.end_generation(population)
            if watch:
                watch(population, search)
            if search.generations is not None and search.generation >= search.generations:
                return f"Stopped after {search.generation:,} generations.", population
            before = meter.evaluations
            replaced = _operate(method.operators, population, search) if method.operators else NO_ROWS
            population = steps.send(replaced)
            idle = 0 if meter.evaluations > before else idle + 1
    except Finished:
        return f"Spent the budget of {search.evaluate.allowance:,} evaluations.", population
    except StopIteration as stop:
        return stop.value or f"Finished after {meter.evaluations:,} evaluations.", population
    return "Stopped because the algorithm no longer evaluates any point.", population


def _operate(operators: Sequence[Operator], population: Population, search: Search) -> Indices:
    before = search.evaluate.spent
    try:
        replaced = [operator.apply(population, search) for operator in operators]
    finally:
        search.counts["operator evaluations"] += search.evaluate.spent - before
    return replaced[0] if len(replaced) == 1 else np.unique(np.concatenate(replaced))


def _outcome(best: Population) -> str:
    if not np.isfinite(best.violation[0]):
        return "No finite value was found: the objective or a constraint was NaN or infinite at every point."
    if best.violation[0] > 0:
        return (
            f"No feasible point was found; the least violating one is infeasible by {best.violation[0]:.3g}."
        )
    return f"The best {'feasible ' if best.constrained else ''}point has f = {best.f[0]:.8g}."


def _front(population: Population) -> Population | None:
    """The distinct feasible members that no other dominates, by rising first objective."""
    if population.objectives is None:
        return None
    rows = np.flatnonzero(population.feasible)
    scores, first = np.unique(population.objectives[rows], axis=0, return_index=True)
    at_most = (scores[:, None] <= scores[None]).all(axis=2)
    return population[rows[first[at_most.sum(axis=0) == 1]]]
