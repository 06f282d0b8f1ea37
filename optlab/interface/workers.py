"""Sharing out the points of each batch. Each is evaluated alone, so no result depends on the sharing."""

import functools
import os
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager
from itertools import zip_longest
from numbers import Integral
from typing import Any

import numpy as np

from optlab.core.arrays import Array, Values
from optlab.core.definition.callables import PointBatch
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Stream
from optlab.core.problem import Problem

#: A point and its values, so that answers out of order are noticed.
Answer = tuple[Array, Values]
#: In a worker process of our own, the task that it was given once at its start.
_task: Callable[[Array], Answer]


def _values_at(batch: Callable[[Array], Values], point: Array) -> Answer:
    with np.errstate(all="ignore"):
        if isinstance(batch, PointBatch):
            return point, batch.at(point)
        f, g, h = batch(np.array([point]))
    return point, (f.ravel(), g[0], h[0])


class _Task:
    """Travels by cloudpickle whoever sends it, so that lambdas and a notebook's functions arrive."""

    def __init__(self, batch: Callable[[Array], Values]) -> None:
        self._call = functools.partial(_values_at, batch)
        self.__name__ = "evaluate"

    def __call__(self, point: Array) -> Answer:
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


def _receive(task: Callable[[Array], Answer]) -> None:
    global _task
    _task = task
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the run, which then ends its workers


def _run_task(point: Array) -> Answer:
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
        yield lambda x: (task(point)[1] for point in x)
        return
    assert task.pickled  # a problem that cannot travel is refused before any process starts
    with closing(_Pool(count, task)) as pool:
        yield pool.stream


class _Pool:
    def __init__(self, count: int, task: _Task) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        self._executor = ProcessPoolExecutor(count, initializer=_receive, initargs=(task,))
        self._most_busy = 2 * count
        self._busy: set[Future[Answer]] = set()

    def stream(self, x: Array) -> Iterator[Values]:
        waiting: deque[Future[Answer]] = deque()
        for point in x:
            if len(self._busy) >= self._most_busy:
                self._busy = wait(self._busy, return_when=FIRST_COMPLETED).not_done
            waiting.append(self._executor.submit(_run_task, point))
            self._busy.add(waiting[-1])
            while waiting and waiting[0].done():
                yield waiting.popleft().result()[1]
        yield from (future.result()[1] for future in waiting)

    def close(self) -> None:
        # Killed with work still queued, loky prints a traceback; so little is queued, and it may drain.
        for _ in range(100):
            if not all(future.running() or future.done() for future in self._busy):
                time.sleep(0.005)
        self._executor.shutdown(kill_workers=True)


def _through(mapper: Callable[..., Any], task: _Task, x: Array) -> Iterator[Values]:
    for point, answer in zip_longest(x, mapper(task, list(x.copy()))):
        # Dask's map gives futures.
        answer = answer.result() if hasattr(answer, "result") else answer
        if answer is None or not np.array_equal(answer[0], point):
            raise OptlabError("workers must act like map: one answer for each point, in the same order.")
        yield answer[1]
