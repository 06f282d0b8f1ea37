"""Running the part of a plan that its folder does not hold yet."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing
from itertools import groupby, islice
from pathlib import Path
from typing import Any, NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.studies.execution.pools import ClusterPool, LocalPool, Pool, cores
from optlab.studies.execution.worker import additions_for, failed, run_batch
from optlab.studies.files import file_trouble
from optlab.studies.folder import Journal, open_journal
from optlab.studies.plan import Plan, Task
from optlab.studies.records import Record

#: Quicker runs travel several at a time, since a round trip to a worker costs about a millisecond.
_BATCH_SECONDS = 0.1
_JOBS = Parameter(1, low=1, high=1024, name="jobs")


class Progress(NamedTuple):
    done: int
    total: int
    failures: int


def run_plan(
    plan: Plan,
    folder: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] = lambda progress: None,
    fork: bool = False,
) -> Progress:
    """Run or resume a study. `progress` is called first and after each run; `fork` is `LocalPool`'s."""
    workers = cores() if jobs in (None, -1) else _JOBS.read(jobs)
    if scheduler is not None and jobs is not None:
        raise OptlabError("jobs counts workers on this machine; leave it out when a scheduler is given.")
    dispatcher = _Dispatcher(plan)
    # The pool comes first, so that a wrong address leaves no folder behind.
    pool = LocalPool(min(workers, plan.total), fork) if scheduler is None else ClusterPool(scheduler)
    try:
        with closing(pool), open_journal(folder, plan) as journal:
            progress(_progress(journal, plan))
            for record in dispatcher.run(pool, (each for each in plan.schedule() if each not in journal)):
                journal.add(record)
                progress(_progress(journal, plan))
            journal.finish()
    except CancelledError:
        raise OptlabError("The cluster dropped the study. Run the same command again to resume.") from None
    except OSError as error:
        raise OptlabError(
            f"The study in {folder} stopped: {file_trouble(error)} Finished runs are kept; "
            "mend that and run the same command again to resume."
        ) from error
    return _progress(journal, plan)


def _progress(journal: Journal, plan: Plan) -> Progress:
    return Progress(journal.done, plan.total, journal.failures)


class _Dispatcher:
    """Keeps a pool busy with a bounded number of batches, so that memory does not grow with the plan."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._additions = additions_for(plan)
        #: Pair of problem and method -> the seconds that its last runs took.
        self._seconds: dict[int, float] = {}

    def run(self, pool: Pool, numbers: Iterable[int]) -> Iterator[Record]:
        batches = self._batches(numbers)
        flying: dict[Future[Any], list[Task]] = {}
        suspects: list[Task] = []
        while True:
            if not suspects:
                for batch in islice(batches, max(0, pool.capacity() - len(flying))):
                    flying[pool.submit(run_batch, self._additions, batch)] = batch
            if not flying and not suspects:
                return
            for future in wait(flying, timeout=5, return_when=FIRST_COMPLETED).done:
                batch = flying.pop(future)
                try:
                    records, self._seconds[batch[0].number // self._plan.runs] = future.result()
                except pool.lost:
                    suspects += batch
                else:
                    yield from records
            if suspects and not flying:
                pool.recover()
                yield from (self._alone(pool, task) for task in suspects)
                suspects.clear()

    def _alone(self, pool: Pool, task: Task) -> Record:
        """A dying worker takes other runs with it; only a run that kills one by itself has failed."""
        try:
            return pool.submit(run_batch, self._additions, [task]).result()[0][0]
        except pool.lost:
            pool.recover()
        try:
            pool.submit(run_batch, self._additions, []).result()
        except pool.lost:
            raise OptlabError(
                "Workers die before they run anything; check the plug-ins and memory."
            ) from None
        return failed(task, "The worker process died during this run.")

    def _batches(self, numbers: Iterable[int]) -> Iterator[list[Task]]:
        for pair, same in groupby(numbers, lambda number: number // self._plan.runs):
            while batch := list(islice(same, self._batch_size(pair))):
                yield [self._plan.task(number) for number in batch]

    def _batch_size(self, pair: int) -> int:
        return max(1, min(50, int(_BATCH_SECONDS / (self._seconds.get(pair, _BATCH_SECONDS) + 1e-6))))
