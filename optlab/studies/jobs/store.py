"""Studies started from a page. A job is a study's folder, and its name is the id that a link holds."""

import os
import re
import secrets
import shutil
import threading
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from platformdirs import user_cache_path

from optlab.core.errors import OptlabError
from optlab.studies.execution.estimate import wall_seconds, work_seconds
from optlab.studies.execution.worker import additions_for
from optlab.studies.folder import JOURNAL, MANIFEST, create, parse_record, stored_plan
from optlab.studies.jobs import scheduler
from optlab.studies.plan import Plan
from optlab.studies.plan_file import plan_from_dict
from optlab.studies.records import Record

if TYPE_CHECKING:
    import pandas as pd

FOLDER_VARIABLE = "OPTLAB_JOBS"
MOST_RUNS = 10_000
MOST_DIM = 100
MOST_WORK_HOURS = 4
#: How far a count, such as a population, may go beyond the end of its slider.
_BEYOND_SLIDER = 10
KEPT_DAYS, KEPT_DAYS_IF_EMPTY = 180, 1
_ID = re.compile(r"[0-9a-f]{32}")
_ELSEWHERE = "or download the plan and run it with 'optlab study'"
_QUEUE = scheduler.JobQueue()


class Status(NamedTuple):
    #: A job that the server's end cut short counts as cancelled. Cancelled and failed jobs can be resumed.
    state: Literal["queued", "running", "finished", "cancelled", "failed"]
    done: int
    total: int
    #: If queued: 1 for the next to start.
    position: int = 0
    #: If failed: why.
    message: str = ""

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


def jobs_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_cache_path("optlab") / "jobs").expanduser().absolute()


def estimate_seconds(plan: Plan) -> float:
    """Roughly how long the plan takes once it starts. It refuses what is too large even to try."""
    _check_size(plan)
    work = work_seconds(plan)
    return wall_seconds(work, plan, scheduler.workers(long=work > scheduler.SHORT_SECONDS))


def submit(plan: Plan) -> str:
    """Queue a plan and give the job's id."""
    work = _allowed_work(plan)
    clean_up()
    folder = jobs_folder() / secrets.token_hex(16)
    try:
        # Listing the folder would give away every id.
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        create(folder, plan)
        _QUEUE.add(folder, work)
    except (OptlabError, OSError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise OptlabError(
                f"The server cannot store the job ({error.strerror}); try later, {_ELSEWHERE}."
            ) from None
        raise
    return folder.name


def status(job: str) -> Status:
    folder = _folder(job)
    # The queue first: a job that ends in between must not look cut short.
    place = _QUEUE.place(folder)
    done, total = len(records(job)), _total(folder)
    if place is not None:
        return Status("queued" if place else "running", done, total, place)
    if done >= total:
        return Status("finished", done, total)
    failure = _QUEUE.failure(folder)
    return Status("failed" if failure else "cancelled", done, total, message=failure)


def cancel(job: str) -> None:
    """Stop a job. Its finished runs stay."""
    _QUEUE.remove(_folder(job))


def resume(job: str) -> None:
    now = status(job)
    if now.state in ("cancelled", "failed"):
        _QUEUE.add(_folder(job), _allowed_work(plan_of(job)) * (1 - now.done / now.total))


def plan_of(job: str) -> Plan:
    return _plan(_folder(job))


def records(job: str) -> list[Record]:
    """The runs finished so far, for `analysis.curves`. Only new lines are read; do not change them."""
    return _follower(_folder(job)).read()


def results(job: str) -> "pd.DataFrame":
    from optlab.studies.results import results_frame

    return results_frame(records(job))


def clean_up() -> None:
    """Remove jobs left alone for `KEPT_DAYS`, or for `KEPT_DAYS_IF_EMPTY` if no run of theirs finished."""
    for manifest in jobs_folder().glob(f"*/{MANIFEST}"):
        folder, journal = manifest.parent, manifest.with_name(JOURNAL)
        with suppress(OSError):  # another thread may be removing it too
            days = (time.time() - (journal if journal.exists() else manifest).stat().st_mtime) / 86_400
            kept = KEPT_DAYS if journal.exists() and journal.stat().st_size else KEPT_DAYS_IF_EMPTY
            if days > kept and _ID.fullmatch(folder.name) and _QUEUE.place(folder) is None:
                shutil.rmtree(folder)


def _folder(job: str) -> Path:
    if not (isinstance(job, str) and _ID.fullmatch(job) and (jobs_folder() / job / MANIFEST).is_file()):
        raise OptlabError("This server has no such job; check the link, or run the plan again.")
    return jobs_folder() / job


@lru_cache(maxsize=64)
def _plan(folder: Path) -> Plan:
    return plan_from_dict(stored_plan(folder))


@lru_cache(maxsize=256)
def _total(folder: Path) -> int:
    """Without building the plan, whose plug-in may be gone."""
    plan = stored_plan(folder)
    return len(plan["problems"]) * len(plan["methods"]) * plan["runs"]


def _allowed_work(plan: Plan) -> float:
    _check_size(plan)
    if additions_for(plan).pickled:
        raise OptlabError("Jobs know only plug-in files; start the app with 'optlab app --plugin FILE'.")
    work = work_seconds(plan)
    if work > 3600 * MOST_WORK_HOURS:
        raise OptlabError(
            f"This plan needs about {work / 3600:,.0f} hours of processor time, and a shared server allows "
            f"{MOST_WORK_HOURS}; lower runs or budget, {_ELSEWHERE}."
        )
    return work


def _check_size(plan: Plan) -> None:
    sizes = [
        ("runs in all", plan.total, MOST_RUNS),
        ("dim", max(each.dim for each in plan.problems), MOST_DIM),
    ]
    for method in (each.spec.build() for each in plan.methods):
        for part in (method.algorithm, method.handler, *method.operators):
            for name, parameter in part.parameters.items():
                if type(parameter.default) is int and parameter.slider:
                    most = _BEYOND_SLIDER * max(int(parameter.slider[1]), parameter.default)
                    sizes.append((name, getattr(part, name), most))
    for name, size, most in sizes:
        if size > most:
            raise OptlabError(
                f"{name} is {size:,}, and a shared server allows {most:,}; lower it, {_ELSEWHERE}."
            )


class _Follower:
    """Reads a journal as it grows."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._records: dict[int, Record] = {}
        self._file = self._offset = 0

    def read(self) -> list[Record]:
        with self._lock:
            with suppress(FileNotFoundError), self._path.open("rb") as journal:
                # A finished study replaces its journal with a sorted one.
                if (file := os.fstat(journal.fileno()).st_ino) != self._file:
                    self._file, self._offset = file, 0
                journal.seek(self._offset)
                for line in journal:
                    if not line.endswith(b"\n"):
                        break
                    self._offset += len(line)
                    if (record := parse_record(line)) and record["number"] not in self._records:
                        arrays = {key: np.array(record[key], dtype=float) for key in ("x", "curve")}
                        self._records[record["number"]] = record | arrays
            return list(self._records.values())


@lru_cache(maxsize=48)
def _follower(folder: Path) -> _Follower:
    return _Follower(folder / JOURNAL)
