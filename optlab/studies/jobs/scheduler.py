"""Which of a server's jobs run when. Short and long jobs have lanes of their own."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from optlab.core.errors import OptlabError
from optlab.studies.execution.pools import ONE_THREAD, cores

#: A job is short if it takes no more processor time than this.
SHORT_SECONDS = 90.0
#: For short jobs, then for long ones.
RUNNING_AT_ONCE = (2, 1)
WAITING_AT_MOST = (40, 8)
_NICENESS = (10, 19)
_MOST_RUNNING = 4
_MOST_WORKERS = 8


def workers(long: bool) -> int:
    """A long job leaves a core to the pages, whose answers low priority alone does not protect."""
    return max(1, min(cores() - long, _MOST_WORKERS))


@dataclass
class _Running:
    process: "subprocess.Popen[bytes]"
    errors: IO[bytes]
    #: When it stops counting as short, so that a wrong estimate blocks no one for long.
    long_from: float


class JobQueue:
    """Shared by all of a server's threads. It knows a job by its folder."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._waiting: tuple[list[Path], list[Path]] = ([], [])
        self._running: dict[Path, _Running] = {}
        self._failures: dict[Path, str] = {}

    def add(self, folder: Path, work_seconds: float) -> None:
        lane = int(work_seconds > SHORT_SECONDS)
        with self._lock:
            if self.place(folder) is not None:
                return
            if len(self._waiting[lane]) >= WAITING_AT_MOST[lane]:
                advice = "try again later, or make the plan smaller" if lane else "try again in a minute"
                raise OptlabError(f"The queue is full; {advice}.")
            self._failures.pop(folder, None)
            self._waiting[lane].append(folder)
            self._advance()

    def place(self, folder: Path) -> int | None:
        """0 for a running job, 1 for the next of its lane, and None for one that is not here."""
        with self._lock:
            if folder in self._running:
                return 0
            return next((lane.index(folder) + 1 for lane in self._waiting if folder in lane), None)

    def failure(self, folder: Path) -> str:
        return self._failures.get(folder, "")

    def remove(self, folder: Path) -> None:
        with self._lock:
            for lane in self._waiting:
                if folder in lane:
                    lane.remove(folder)
            if running := self._running.pop(folder, None):
                running.process.kill()
                running.process.wait()
            self._advance()

    def _advance(self) -> None:
        for lane, waiting in enumerate(self._waiting):
            while waiting and len(self._running) < _MOST_RUNNING and self._busy(lane) < RUNNING_AT_ONCE[lane]:
                folder = waiting.pop(0)
                try:
                    self._start(folder, lane)
                except OSError as error:
                    self._failures[folder] = f"The job could not start: {error.strerror}."

    def _busy(self, lane: int) -> int:
        return sum((time.monotonic() >= each.long_from) == lane for each in self._running.values())

    def _start(self, folder: Path, lane: int) -> None:
        errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `_follow`)
        # A checkout that is not installed must be importable in the child too.
        paths = filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")])
        process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "optlab.studies.jobs.process",
                folder,
                str(workers(long=bool(lane))),
                str(_NICENESS[lane]),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env={**os.environ, **ONE_THREAD, "PYTHONPATH": os.pathsep.join(paths)},
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        running = _Running(process, errors, time.monotonic() + (0 if lane else SHORT_SECONDS))
        self._running[folder] = running
        threading.Thread(target=self._follow, args=(folder, running), daemon=True).start()

    def _follow(self, folder: Path, running: _Running) -> None:
        with running.errors, running.process.stdin or running.errors:
            try:
                running.process.wait(SHORT_SECONDS + 1)
            except subprocess.TimeoutExpired:
                with self._lock:
                    self._advance()
                running.process.wait()
            running.errors.seek(0)
            last_words = running.errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        with self._lock:
            if self._running.get(folder) is running:
                del self._running[folder]
                if code := running.process.returncode:
                    self._failures[folder] = last_words if code == 1 and last_words else "The job was ended."
            self._advance()
