"""Running a set-up inside the server without holding up anyone else."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.result import Result
from optlab.setups import Setup
from optlab.ui.live.runs import Outcome, Runs
from optlab.ui.live.workers import WORKERS
from optlab.ui.shared.cache import SharedCache

T = TypeVar("T")

MOST_SECONDS = 60
_QUICK_SECONDS = 0.25
_PROGRESS_EVERY = 0.3
_CACHED = 48

_cache: SharedCache[Any] = SharedCache(_CACHED)
# Threads that compute at once waste time in passing the interpreter back and forth. So quick work goes
# one at a time, and slow work takes short turns and rests between them.
_turn = threading.Lock()
_TURN_SECONDS, _REST_SECONDS = 0.004, 0.002


def remembered(key: Hashable, make: Callable[[], T]) -> T:
    """A small cache that all visitors share; `key` must say all that `make` depends on."""
    notes: list[Any] = []

    def waiting() -> None:
        # Streamlit can interrupt a script only where that draws something.
        notes.append(notes[-1] if notes else st.empty())
        notes[-1].caption("Somebody else has just started the same run; waiting for it.")

    made = _cache.get(key, make, waiting)
    if notes:
        notes[-1].empty()
    return made


class Pacer:
    """Lets quick work be. Slow work shows progress, at which Streamlit can interrupt it, and takes turns.

    Use it in a `with` block, and call `pause` every few milliseconds. `name` identifies the work.
    """

    def __init__(self, name: str, quick_seconds: float = _QUICK_SECONDS) -> None:
        self._name, self._quick_seconds = name, quick_seconds
        self._place = st.empty()
        self._bar: Any = None
        self._began = time.thread_time()
        self._quick_until = time.monotonic() + quick_seconds
        self._shown = self._turn_began = 0.0
        self._has_turn = False

    @property
    def seconds(self) -> float:
        """The processor time used so far."""
        return time.thread_time() - self._began

    def pause(self, progress: float, text: str) -> None:
        # The wall clock is much cheaper to read, and never behind.
        if time.monotonic() < self._quick_until:
            return
        used = self.seconds
        if used < self._quick_seconds or used - self._turn_began < _TURN_SECONDS:
            return
        self.wait(progress, text)
        if used > MOST_SECONDS:
            raise OptlabError(
                f"This run needs more than {MOST_SECONDS} s. Lower the budget, or run it from Python."
            )
        time.sleep(_REST_SECONDS)
        self._has_turn = _turn.acquire(timeout=1)
        self._turn_began = used

    def wait(self, progress: float, text: str) -> None:
        """Show progress without asking for a turn, while another visitor does the work."""
        self._give_way()
        if time.monotonic() - self._shown < _PROGRESS_EVERY:
            return
        if self._bar is None:
            with self._place.container(horizontal=True, vertical_alignment="center"):
                self._bar = st.empty()
                st.button("Cancel", key=f"cancel {hash(self._name)}", on_click=_cancel, args=(self._name,))
        self._bar.progress(progress, text)
        self._shown = time.monotonic()

    def _give_way(self) -> None:
        if self._has_turn:
            _turn.release()
            self._has_turn = False

    def __enter__(self) -> "Pacer":
        if st.session_state.get("cancelled run") == self._name:
            st.info("The run was cancelled. Change a setting, or run it after all.")
            st.button("Run it", on_click=_cancel, args=(None,), type="primary")
            st.stop()
        self._has_turn = _turn.acquire(timeout=1)
        return self

    def __exit__(self, *failure: object) -> None:
        self._give_way()
        if self._bar is not None:
            self._place.empty()


def _cancel(name: str | None) -> None:
    st.session_state["cancelled run"] = name


def run_on_page(setup: Setup, problem: Problem, trace: bool = True) -> Result:
    """The run, with progress and a Cancel button if it is slow."""
    with Pacer(repr(setup)) as pacer:

        def watch(population: Population, search: Search) -> None:
            pacer.pause(search.progress, f"Running: {search.evaluate.spent:,} evaluations")

        return setup.run(trace, watch=watch, problem=problem)


def outcome_on_page(runs: Runs, problem: Problem) -> Outcome:
    """Made once for all visitors who ask for it."""

    def make() -> Outcome:
        with WORKERS.counted():
            return WORKERS.outcome(runs) or runs.outcome(lambda setup: run_on_page(setup, problem))

    return remembered(repr(runs), make)
