"""Processes that take quick runs off a crowded server, whose own threads share one interpreter."""

import gc
import io
import logging
import pickle
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.player.scene import Staging
from optlab.plugins import load_plugins
from optlab.problems.spec import ProblemSpec
from optlab.result import Result
from optlab.setups import Setup
from optlab.studies.execution.pools import LocalPool, cores
from optlab.ui.live.runs import Outcome, Runs, shared_problem

#: So many runs at once are a crowd. One visitor can have two, while the older is being stopped.
CROWD = 3
_CROWD_SECONDS = 30
_MOST_WORKERS = 4
#: A run that heads for more processor time goes back to its page, which can show progress and cancel it.
_MOST_SECONDS, _JUDGED_AFTER = 0.8, 0.1
_LONGEST_WAIT = 60
_LOCK = type(threading.Lock())


class Workers:
    """They start when a crowd first comes, so a lone visitor never pays for them."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pool: LocalPool | None = None
        self._warming: list[Future[None]] = []
        self._making = 0
        self._crowded_until = 0.0

    @contextmanager
    def counted(self) -> Iterator[None]:
        """Put this round the making of an outcome, wherever it is made."""
        with self._lock:
            self._making += 1
            if self._making >= CROWD:
                if time.monotonic() > self._crowded_until:
                    self._warming = []  # idle workers have ended meanwhile
                    threading.Thread(target=self._start, daemon=True).start()
                self._crowded_until = time.monotonic() + _CROWD_SECONDS
        try:
            yield
        finally:
            with self._lock:
                self._making -= 1

    def _start(self) -> None:
        count = min(cores(), _MOST_WORKERS)
        if count > 1:
            self._pool = self._pool or LocalPool(count)
            self._warming = [self._pool.submit(warm_up) for _ in range(count)]

    @property
    def ready(self) -> bool:
        return time.monotonic() < self._crowded_until and any(each.done() for each in self._warming)

    def outcome(self, runs: Runs) -> Outcome | None:
        """None where the page has to make it: with no crowd, or if the run is slow or fails."""
        pool = self._pool
        # While the workers warm up, the server makes a few itself; more at once would all be late.
        if pool is None or not (self.ready or self._making > 2 * CROWD):
            return None
        try:
            pickled = pool.submit(_pickled_outcome, runs).result(_LONGEST_WAIT)
            return pickled and pickle.loads(pickled)
        except pool.lost:
            with self._lock:
                if self._pool is pool:
                    self._pool, self._crowded_until = None, 0.0
        except Exception:
            logging.getLogger(__name__).debug("A worker failed", exc_info=True)
        return None

    def close(self) -> None:
        if self._pool:
            self._pool.close()
            # Python will not exit normally after a signal, and would leave the pool's semaphores behind.
            self._pool = None
            gc.unfreeze()
            gc.collect()


WORKERS = Workers()


def warm_up() -> None:
    """Load now what some runs would load on demand."""
    load_plugins()
    for name in ("scipy.optimize", "scipy.stats"):
        import_module(name)
    # The libraries' objects are here to stay, and each full collection would walk through them all.
    gc.freeze()


class _TooSlow(BaseException):
    """Not an `Exception`, since it is no fault of the run's."""


def _pickled_outcome(runs: Runs) -> bytes | None:
    load_plugins()
    problem = shared_problem(runs.spec)

    def run(setup: Setup) -> Result:
        began = time.thread_time()

        def watch(population: Population, search: Search) -> None:
            if time.thread_time() - began > max(_JUDGED_AFTER, _MOST_SECONDS * search.progress):
                raise _TooSlow

        return setup.run(True, watch=watch, problem=problem)

    try:
        outcome = runs.outcome(run)
    except _TooSlow:
        return None
    outcome.scene.pack(Staging())  # most of a scene is worked out when it is first packed
    file = io.BytesIO()
    _Pickler(file, runs.spec, problem).dump(outcome)
    return file.getvalue()


class _Pickler(pickle.Pickler):
    """A problem holds closures and a scene a lock, so the server supplies its own."""

    def __init__(self, file: io.BytesIO, spec: ProblemSpec, problem: Problem) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._spec, self._problem = spec, problem

    def reducer_override(self, thing: object) -> Any:
        if thing is self._problem:
            return shared_problem, (self._spec,)
        return (threading.Lock, ()) if isinstance(thing, _LOCK) else NotImplemented
