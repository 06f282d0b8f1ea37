"""Where runs take place: joblib's worker processes on this machine, or a Dask cluster."""

import importlib
import multiprocessing
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

from optlab.core.errors import OptlabError
from optlab.studies.execution.worker import start_local_worker

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Pool(Protocol):
    #: What a task raises when its worker died under it.
    lost: type[Exception]

    def capacity(self) -> int: ...
    def submit(self, function: Any, *arguments: object) -> Future[Any]: ...
    def recover(self) -> None: ...
    def close(self) -> None: ...


def cores() -> int:
    import joblib

    return joblib.cpu_count()


class LocalPool:
    """Even one worker is a process of its own: the same threads, and so the same sums, as with many."""

    def __init__(self, workers: int, fork: bool = False) -> None:
        """Forked workers need not import anything, but only a process made for the study can fork safely."""
        from joblib.externals import loky

        self.lost: type[Exception] = loky.BrokenProcessPool
        self._workers = workers
        # No timeout when forking: a worker that timed out would be forked anew beside the pool's threads.
        start = (
            {"context": multiprocessing.get_context("fork")} if fork else {"env": ONE_THREAD, "timeout": 60}
        )
        self._start: Callable[[], Any] = lambda: loky.ProcessPoolExecutor(
            workers, initializer=start_local_worker, initargs=(os.getpid(),), **start
        )
        self._executor = self._start()

    def capacity(self) -> int:
        return 2 * self._workers + 1

    def submit(self, function: Any, *arguments: object) -> Future[Any]:
        try:
            return self._executor.submit(function, *arguments)
        except self.lost as error:
            future: Future[Any] = Future()
            future.set_exception(error)
            return future

    def recover(self) -> None:
        self.close()
        self._executor = self._start()

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


class ClusterPool:
    def __init__(self, address: str) -> None:
        try:
            dask = importlib.import_module("distributed")
        except ImportError:
            raise OptlabError(
                'A scheduler needs Dask; install it with: pip install "dask[distributed]"'
            ) from None
        try:
            self._client = dask.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise OptlabError(
                f"No Dask scheduler answers at {address} ({error}). Start one with 'dask scheduler'."
            ) from None
        self.lost: type[Exception] = dask.KilledWorker
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._asked = 0, -float("inf")

    def capacity(self) -> int:
        """Asked again now and then, since workers come and go."""
        if time.monotonic() - self._asked > 2:
            if self._client.status != "running":
                raise OptlabError("The Dask scheduler went away. Run the same command again to resume.")
            self._threads, self._asked = sum(self._client.nthreads().values()), time.monotonic()
        return 4 * max(1, self._threads)

    def submit(self, function: Any, *arguments: object) -> Future[Any]:
        # As one callable, or Dask would take the arguments apart in search of its own tasks.
        return self._executor.submit(_Call(function, arguments))

    def recover(self) -> None:
        """The cluster replaces its own workers."""

    def close(self) -> None:
        self._client.close()


class _Call:
    __name__ = "optlab"

    def __init__(self, function: Any, arguments: tuple[object, ...]) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self) -> Any:
        return self._function(*self._arguments)
