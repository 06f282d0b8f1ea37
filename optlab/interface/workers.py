"""Sharing out the points of each batch. Each is evaluated alone, so no result depends on the sharing."""

import functools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np

from optlab.core.arrays import Array, Values
from optlab.core.definition.callables import PointBatch
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Stream
from optlab.core.problem import Problem

#: In a worker process of our own, the task that it was given once at its start.
_task: Callable[[Array], Values]


def _values_at(batch: Callable[[Array], Values], point: Array) -> Values:
    with np.errstate(all="ignore"):
        if isinstance(batch, PointBatch):
            return batch.at(point)
        f, g, h = batch(np.array([point]))
    return f.ravel(), g[0], h[0]


class _Task:
    """Travels by cloudpickle whoever sends it, so that lambdas and a notebook's functions arrive."""

    def __init__(self, batch: Callable[[Array], Values]) -> None:
        self._call = functools.partial(_values_at, batch)
        self.__name__ = "evaluate"

    def __call__(self, point: Array) -> Values:
        return self._call(point)

    @functools.cached_property
    def pickled(self) -> bytes:
        import cloudpickle

        try:
            return bytes(cloudpickle.dumps(self._call))
        except Exception as error:
            raise OptlabError(
                f"The problem cannot be sent to other processes ({error}); use threads, as in "
                "workers=ThreadPoolExecutor().map."
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        import pickle

        return pickle.loads, (self.pickled,)


def _receive(task: Callable[[Array], Values]) -> None:
    global _task
    _task = task


def _run_task(point: Array) -> Values:
    return _task(point)


@contextmanager
def shared_out(problem: Problem, workers: Any) -> Iterator[Stream | None]:
    """`workers` is a count of processes (-1 for one a core), a map, or something that has a `map`."""
    if workers is None:
        yield None
        return
    task, mapper = _Task(problem.batch), getattr(workers, "map", workers)
    if callable(mapper):
        yield functools.partial(_through, mapper, task)
        return
    if isinstance(workers, bool) or not isinstance(workers, Integral) or (workers < 1 and workers != -1):
        raise OptlabError(
            f"workers must be a count of processes, -1 for one a core, or a map such as pool.map, "
            f"not {workers!r:.40}."
        )
    count = os.cpu_count() or 1 if workers == -1 else int(workers)
    if count == 1:
        yield lambda x: (task(point) for point in x)
        return
    from joblib.externals.loky import ProcessPoolExecutor

    assert task.pickled  # a problem that cannot travel is refused before any process starts
    pool = ProcessPoolExecutor(count, initializer=_receive, initargs=(task,))
    try:
        yield lambda x: _in_order([pool.submit(_run_task, point) for point in x])
    finally:
        pool.shutdown(kill_workers=True)


def _in_order(futures: list[Any]) -> Iterator[Values]:
    return (future.result() for future in futures)


def _through(mapper: Callable[..., Any], task: _Task, x: Array) -> Iterator[Values]:
    count = 0
    for answer in mapper(task, list(x.copy())):
        count += 1
        # Dask's map gives futures.
        yield answer.result() if hasattr(answer, "result") else answer
    if count != len(x):
        raise OptlabError(f"workers gave {count} answers for {len(x)} points; it must act like map.")
