"""Starting a job from a page, keeping its id in the link, and following it while it runs."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.studies.jobs import store
from optlab.studies.plan import Plan
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain, refuse

_REMEMBERED = 12

# A class that opens one example needs one job, not thirty. Only the examples' plans are kept here.
_shared: dict[str, str] = {}
_sharing = threading.Lock()


class Job(NamedTuple):
    id: str
    plan: Plan
    status: store.Status

    @property
    def shared(self) -> bool:
        return self.id in list(_shared.values())


class JobSlot:
    """The jobs that a visitor has had under one key of a page's link."""

    def __init__(self, settings: Settings, key: str = "job") -> None:
        self._settings, self._key = settings, key
        self._ids: list[str] = settings.values.setdefault(f"ids of {key}", [])

    def load(self, link: LinkReader) -> None:
        linked = self._settings.values[f"linked {self._key}"] = link.take(self._key, _job, None)
        if linked:
            self._remember(linked.id)

    def query(self, job: Job | None) -> dict[str, str]:
        return {self._key: job.id} if job else {}

    def latest(self) -> Job | None:
        return self._first(lambda plan: True)

    def of(self, plan: Plan, start: bool = False, shared: bool = False) -> Job | None:
        """The job that runs exactly this plan, so that no other's results can pass for its own."""
        linked = self._settings.values.pop(f"linked {self._key}", None)
        if linked and linked.plan != plan:
            st.warning(f"The link's {self._key} was run with other settings, so its results are not shown.")
        found = self._first(plan.__eq__)
        if start and not found:
            self.start(plan, shared)
            return self._first(plan.__eq__)
        return found

    def start(self, plan: Plan, shared: bool = False) -> None:
        """A visitor's new job ends their last, which can be resumed."""
        values, own = self._settings.values, f"own {self._key}"
        try:
            job = _shared_job(plan) if shared else store.submit(plan)
        except OptlabError as error:
            values[f"refusal of {self._key}"] = error
            return
        self._remember(job)
        with suppress(OptlabError):  # there is none, or it has expired
            store.cancel(values.pop(own, ""))
        values[own] = "" if shared else job

    def button(
        self,
        label: str,
        plan: Plan,
        shared: bool = False,
        disabled: bool = False,
        then: Callable[[], None] | None = None,
    ) -> None:
        def start() -> None:
            self._settings.set(f"refusal of {self._key}", None)
            self.start(plan, shared)
            if then:
                then()

        st.button(label, on_click=start, type="primary", disabled=disabled, icon=":material/play_arrow:")

    def show_refusal(self) -> None:
        if error := self._settings.values.pop(f"refusal of {self._key}", None):
            refuse(error)

    def follow(self, job: Job, draw: Callable[[], None] | None = None, doing: str = "Running") -> None:
        """Show how the job stands, with `draw` below. Only a job that is active is polled."""

        @st.fragment(run_every=_poll_seconds(job) if job.status.active else None)
        def standing() -> None:
            try:
                now = store.status(job.id)
            except OptlabError:
                self._settings.rerun()
            if now.active != job.status.active:
                self._settings.rerun()
            if now.state != "finished":
                with st.container(key=f"standing-{self._key}", horizontal=True, vertical_alignment="center"):
                    self._show_status(job, now, doing)
            if draw:
                draw()

        standing()

    def _show_status(self, job: Job, now: store.Status, doing: str) -> None:
        runs = f"{now.done:,} of {now.total:,} runs"
        if now.active:
            waiting = f"Waiting for other jobs: number {now.position} in the queue"
            st.progress(now.done / now.total, waiting if now.position else f"{doing}: {runs}")
            if not job.shared:
                st.button("Cancel", key=f"cancel {self._key}", on_click=self._act, args=(store.cancel, job))
            return
        why = f"The job failed after {runs}. {now.message}" if now.message else f"Stopped after {runs}."
        st.warning(plain(why + " What is shown is incomplete." * (now.done > 0)))
        st.button("Resume", key=f"resume {self._key}", on_click=self._act, args=(store.resume, job))
        self.show_refusal()

    def _act(self, action: Callable[[str], None], job: Job) -> None:
        try:
            action(job.id)
        except OptlabError as error:
            self._settings.values[f"refusal of {self._key}"] = error

    def _remember(self, job: str) -> None:
        self._ids[:] = list(dict.fromkeys([job, *self._ids]))[:_REMEMBERED]

    def _first(self, wanted: Callable[[Plan], bool]) -> Job | None:
        for job in list(self._ids):
            try:
                if wanted(store.plan_of(job)):
                    return _job(job)
            except OptlabError:
                self._ids.remove(job)
                st.warning(
                    "The server no longer has the results of an earlier job; run it again if you need them."
                )
        return None


def _poll_seconds(job: Job) -> float:
    return 0.8 if job.status.total <= 500 else 2.0


def _job(job: str) -> Job:
    return Job(job, store.plan_of(job), store.status(job))


def _shared_job(plan: Plan) -> str:
    name = repr(plan)
    with _sharing:
        with suppress(OptlabError):  # there is none yet, or it has expired
            store.resume(_shared.get(name, ""))
            return _shared[name]
        _shared[name] = store.submit(plan)
        return _shared[name]


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:,.1f} hours"
