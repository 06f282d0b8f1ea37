"""The loop that drives a run."""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.arrays import NO_ROWS, Array, Indices
from optlab.core.definition.callables import real_numbers
from optlab.core.errors import OptlabError, warn
from optlab.core.evaluator import Finished, RunEvaluator, Stopped, Stream
from optlab.core.parameters import Parameter
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.core.sketch import Sketch
from optlab.handlers.base import Handler
from optlab.interface.statement import Statement
from optlab.interface.watchers import watching
from optlab.interface.workers import shared_out
from optlab.method import Method, assemble
from optlab.operators.base import Operator
from optlab.outcome import Run
from optlab.result import Result

DEFAULT_ALGORITHM = "auto"
BUDGET = Parameter(1, low=1, name="budget")
GENERATIONS = Parameter(1, low=0, name="generations")
SEED = Parameter(1, low=0, name="seed")
TARGET = Parameter(0.0, name="target")
TIME_LIMIT = Parameter(1.0, low=0, name="time_limit")
_MOST_IDLE_GENERATIONS = 1000


def minimize(
    problem: str | Problem | Callable[..., Any],
    algorithm: str | Algorithm | ArrayLike = DEFAULT_ALGORITHM,
    *,
    x0: ArrayLike | Mapping[str, float] | None = None,
    bounds: Any = None,
    constraints: Any = (),
    args: Any = (),
    jac: Any = None,
    integers: Any = None,
    constants: Mapping[str, Any] | None = None,
    tolerance: float | None = None,
    start_region: tuple[ArrayLike, ArrayLike] | None = None,
    handler: str | Handler | None = None,
    operators: Iterable[str | Operator] = (),
    options: Mapping[str, object] | None = None,
    budget: int | None = None,
    generations: int | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    seed: int | np.random.Generator | None = None,
    trace: bool = False,
    callback: Callable[[Any], Any] | None = None,
    progress: bool = False,
    workers: Any = None,
) -> Result:
    """Minimise a function, a formula, a `Problem`, or a built-in problem given by name.

        minimize(f, x0=[1, 1], bounds=[(0, None), (None, None)])
        minimize("x^2 + y^2", constraints=["x + y >= 1"])
        minimize("g06", "de", budget=20_000, seed=1)

    `x0`, `bounds`, `constraints`, `args` and `jac` are SciPy's; constraints may also be formulas, and `x0`
    several points. `integers` marks the whole-number variables, and `tolerance` is a band round each
    equality that solvers may use. The first population starts within the two corners `start_region`.

    `algorithm`, `handler` and `operators` are names or configured instances. In `options` a bare key
    is the algorithm's; the others start with their part's name, as in "epsilon.cp". The run stops at
    `budget` evaluations, after `generations` or `time_limit` seconds, once a feasible point has
    f <= `target`, or when `callback`, which gets the best point after each generation, returns True.
    Without a `seed` a fresh one is drawn and given back. With `trace` the run is recorded for the player.
    `workers` is a count of processes or a map.
    """
    if _is_point(algorithm) and x0 is None:
        algorithm, x0 = DEFAULT_ALGORITHM, _one_point(algorithm)  # where SciPy has it
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        seed = int.from_bytes(seed.bytes(4))
    parts = x0, bounds, constraints, args, jac, integers, constants, tolerance
    if isinstance(problem, _Maximised):
        stated = Statement(problem.objective, *parts).to_maximise()
    else:
        stated = Statement(problem, *parts).to_minimise()
    method = assemble(cast(str | Algorithm, algorithm), handler, operators, options)
    with shared_out(stated, workers) as stream, watching(stated, callback, progress) as watch:
        result = solve(
            stated,
            method,
            budget=budget,
            generations=generations,
            target=target,
            seed=seed,
            trace=trace,
            watch=watch,
            start_region=start_region,
            time_limit=time_limit,
            stream=stream,
        )
    if target is not None and stated.info.negated and not isinstance(problem, _Maximised):
        return _explain_target(result, TARGET.read(target))
    return result


def maximize(
    problem: str | Problem | Callable[..., Any],
    algorithm: str | Algorithm | ArrayLike = DEFAULT_ALGORITHM,
    *,
    target: float | None = None,
    **settings: Any,
) -> Result:
    """Like `minimize`, with its keywords. `result.value` is the maximum, and `target` a value to reach."""
    lowest = None if target is None else -TARGET.read(target)
    return minimize(cast(Problem, _Maximised(problem)), algorithm, target=lowest, **settings)


@dataclass(frozen=True)
class _Maximised:
    objective: object


def _is_point(thing: object) -> bool:
    return (
        isinstance(thing, list | tuple | range | Real) or hasattr(thing, "__array__") or hasattr(thing, "lb")
    )


def _one_point(thing: Any) -> ArrayLike:
    """SciPy's global methods have bounds in this place, and pairs could pass for several starts."""
    if hasattr(thing, "lb") or np.array(thing, dtype=object).ndim > 1:
        raise OptlabError(
            "Name the second argument: bounds=... for (low, high) pairs, x0=... for several starts."
        )
    return cast(ArrayLike, thing)


def _explain_target(result: Result, target: float) -> Result:
    """`minimize` works on the negative of a maximum, which is easily forgotten."""
    reached = result.feasible and result.fun <= target
    trivial = reached and target > 0 and result.value > 0
    if not trivial and (not target or reached == (result.value >= target)):
        return result
    remark = (
        f"Note that target is for the negated f, so target={target:g} asks for a value of {-target:g} or "
        f"more; to stop at {target:g}, give target={-target:g} or call maximize."
    )
    if trivial:
        warn(remark)
    return replace(result, message=f"{result.message} {remark}")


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
    start_region: tuple[ArrayLike, ArrayLike] | None = None,
    time_limit: float | None = None,
    stream: Stream | None = None,
) -> Result:
    """`minimize` for parts already assembled.

    `watch` is called after each generation, and may raise `Stopped`. The first population starts within
    `start_region`, a lower and an upper corner. `stream` evaluates points in place of the problem itself.
    """
    algorithm = method.algorithm
    seed = secrets.randbits(32) if seed is None else SEED.read(seed)
    evaluator = RunEvaluator(
        problem,
        algorithm.default_budget(problem.dim) if budget is None else BUDGET.read(budget),
        None if target is None else TARGET.read(target),
        algorithm.several_objectives,
        open_space=algorithm.open_space,
        time_limit=None if time_limit is None else TIME_LIMIT.read(time_limit),
        stream=stream,
        front_finders=lambda: [name for name in ALGORITHMS.names() if ALGORITHMS[name].several_objectives],
    )
    rng = np.random.default_rng(seed)
    handler = method.handler.for_run(rng)
    sketch = Sketch(evaluator, bool(trace), algorithm.glides)
    limit = None if generations is None else GENERATIONS.read(generations)
    search = Search(evaluator, rng, handler, sketch, limit, budget_given=budget is not None)
    if start_region is not None:
        search.opening.region = _read_region(start_region, problem.dim)

    run = Run(problem, method, seed, evaluator, search)
    with np.errstate(all="ignore"):
        try:
            reason = _drive(run, handler, watch)
        except Stopped as stop:
            return run.result(str(stop), interrupted=True)
        except (Exception, KeyboardInterrupt, SystemExit) as error:
            run.attach_result(error)
            raise
        return run.result(reason)


def _read_region(corners: tuple[ArrayLike, ArrayLike], dim: int) -> tuple[Array, Array]:
    region = real_numbers(corners)
    if region is None or region.shape != (2, dim) or np.isnan(region).any():
        raise OptlabError(f"start_region must be two opposite corners, of {dim} numbers each.")
    return region.min(axis=0), region.max(axis=0)


def _drive(run: Run, handler: Handler, watch: Callable[[Population, Search], None] | None) -> str:
    """Take generations until something ends the run, and give the reason."""
    method, search, meter, sketch = run.method, run.search, run.evaluator.meter, run.search.sketch
    idle = 0
    try:
        run.evaluator.evaluate_start()
        search.opening.start = run.evaluator.start
        steps = method.algorithm.run(search)
        population = next(steps)
        if not isinstance(population, Population):
            raise OptlabError(f"{method.algorithm.name} must yield what search.evaluate returns.")
        constrained = population.constrained
        while idle < _MOST_IDLE_GENERATIONS:
            run.population = population
            meter.generations += 1
            if constrained:
                handler.update(population, search)
            if sketch:
                sketch.felt = handler.felt(population) if constrained else None
                sketch.end_generation(population)
            if watch:
                watch(population, search)
            if search.generations is not None and search.generation >= search.generations:
                return f"Stopped after {search.generation:,} generations."
            before = meter.evaluations
            replaced = _operate(method.operators, population, search) if method.operators else NO_ROWS
            population = steps.send(replaced)
            idle = 0 if meter.evaluations > before else idle + 1
    except Finished:
        return f"Spent the budget of {search.evaluate.allowance:,} evaluations."
    except StopIteration as stop:
        return str(stop.value or f"Finished after {meter.evaluations:,} evaluations.")
    run.population = population
    return "Stopped because the algorithm no longer evaluates any point."


def _operate(operators: Sequence[Operator], population: Population, search: Search) -> Indices:
    before = search.evaluate.spent
    try:
        replaced = [operator.apply(population, search) for operator in operators]
    finally:
        search.counts["operator evaluations"] += search.evaluate.spent - before
    return replaced[0] if len(replaced) == 1 else np.unique(np.concatenate(replaced))
