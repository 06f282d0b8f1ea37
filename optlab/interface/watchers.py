"""What follows a run from generation to generation: the user's callback and the progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Stopped
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search

Watch = Callable[[Population, Search], None]


class BestSoFar(np.ndarray):
    """What a callback gets: the best point, as SciPy passes it, with some fields of a result."""

    x: Array
    fun: float
    value: float
    feasible: bool
    nfev: int
    nit: int

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # What is computed from the point is a plain array.
        return array[()] if return_scalar else np.asarray(array)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def _best_so_far(problem: Problem, search: Search) -> BestSoFar:
    best = search.evaluate.best
    assert best is not None
    state = best.x[0].copy().view(BestSoFar)
    state.x, state.fun, state.feasible = best.x[0].copy(), float(best.f[0]), bool(best.feasible[0])
    state.value = problem.info.as_written(state.fun)
    state.nfev, state.nit = search.evaluate.spent, search.generation
    return state


def _call(callback: Callable[[Any], Any], state: BestSoFar) -> None:
    try:
        answer = callback(state)
    except StopIteration:
        answer = True
    if answer is True or answer is np.True_:
        raise Stopped(f"Stopped by the callback after {state.nfev:,} evaluations.")


@contextmanager
def watching(
    problem: Problem, callback: Callable[[Any], Any] | None, progress: bool
) -> Iterator[Watch | None]:
    if callback is not None and not callable(callback):
        raise OptlabError(f"callback must be a function of the best point so far, not {callback!r:.40}.")
    bar: Any = None
    watched: Search | None = None

    def show(search: Search) -> None:
        state = _best_so_far(problem, search)
        bar.set_postfix_str(f"f = {state.value:.8g}" if state.feasible else "none feasible", refresh=False)
        bar.update(state.nfev - bar.n)

    def watch(population: Population, search: Search) -> None:
        nonlocal bar, watched
        if progress:
            if bar is None:
                from tqdm.auto import tqdm

                bar = tqdm(total=search.evaluate.allowance if search.budget_given else None, unit=" points")
            show(watched := search)
        if callback is not None:
            _call(callback, _best_so_far(problem, search))

    try:
        yield watch if callback is not None or progress else None
    finally:
        if watched is not None:
            show(watched)
            bar.close()
