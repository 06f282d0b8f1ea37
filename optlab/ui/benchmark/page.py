"""The Benchmark page: building or uploading a plan, running it, and opening results."""

import hashlib
from typing import NamedTuple

import streamlit as st

from optlab.algorithms.base import ALGORITHMS
from optlab.core.errors import match_name
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.handlers.base import HANDLERS
from optlab.operators.base import OPERATORS
from optlab.problems.catalogue import PROBLEMS, SUITES
from optlab.problems.spec import OWN, ProblemSpec
from optlab.studies.jobs import store
from optlab.studies.plan import Plan
from optlab.studies.plan_file import load_plan
from optlab.studies.published.reproduction import table_names
from optlab.studies.results import results_frame
from optlab.ui.benchmark import plan_form
from optlab.ui.benchmark.plan_form import (
    BUDGET,
    DIM,
    FIRST_PLAN,
    MOST_METHODS,
    RUNS,
    PlanChoices,
    describe,
    read_choices,
)
from optlab.ui.benchmark.results_page import show_findings
from optlab.ui.benchmark.sources_page import ALL, show_sources
from optlab.ui.benchmark.uploads import read_upload
from optlab.ui.shared.links import LinkReader
from optlab.ui.shared.method_list import prefix
from optlab.ui.widgets import forms, reports
from optlab.ui.widgets.jobs import Job, JobSlot, duration
from optlab.ui.widgets.method_tabs import load_methods, method_tabs
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain

BUILD, UPLOAD, OPEN, SOURCES = "Build a plan", "Upload a plan", "Open results", "Published and ours"


class Upload(NamedTuple):
    name: str
    data: bytes
    digest: str


class BenchmarkPage:
    def __init__(self) -> None:
        self.settings = Settings("benchmark")
        self.slot = JobSlot(self.settings)
        self.settings.follow_link(self._load, first=FIRST_PLAN)

    def _load(self, link: LinkReader) -> None:
        choices, values = read_choices(link), self.settings.values
        # Other pages start a method with values that suit a picture; a benchmark needs its real defaults.
        values |= {
            f"{prefix(place)}{part.name}.{name}": parameter.default
            for place in range(MOST_METHODS)
            for part in (*ALGORITHMS, *HANDLERS, *OPERATORS)
            for name, parameter in part.parameters.items()
        }
        load_methods(self.settings, choices.methods)
        if choices.typed:
            forms.keep_own_formulas(choices.typed)
        values |= {
            "source": BUILD,
            "suite": choices.suite,
            "problems": list(choices.problems),
            "dim": choices.dim,
        }
        values |= {"runs": choices.runs, "budget": choices.budget, "seed": choices.seed}
        values |= {
            "choices": choices,
            "unasked": not link.has("job") and choices == read_choices(LinkReader(FIRST_PLAN)),
        }
        if link.has("table"):
            table = link.take("table", lambda name: match_name("table", name, [ALL, *table_names()]), ALL)
            values |= {"source": SOURCES, "table": table}
        self.slot.load(link)

    def source(self) -> str:
        with st.sidebar:
            return self.settings.widget(
                st.radio,
                "Start from",
                "source",
                BUILD,
                options=[BUILD, UPLOAD, OPEN, SOURCES],
                label_visibility="collapsed",
            )

    def plan(self, source: str) -> Plan | None:
        if source == BUILD:
            choices = self.settings.values["choices"] = self._choices()
            return remembered(repr(choices), choices.plan)
        file = self._upload(
            "Plan (TOML)", "Upload a plan in the sidebar. **Download plan** gives one to edit."
        )
        return remembered(("plan", file.digest), lambda: load_plan(file.data)) if file else None

    def offer_run(self, plan: Plan) -> None:
        if self.settings.values.pop("unasked", False):
            self.slot.start(plan, shared=True)
        job = self.slot.latest()
        with st.container(key="headline", horizontal=True, vertical_alignment="center"):
            words, button = st.empty(), st.empty()
            # A plan that is too large for this server can still be taken elsewhere.
            reports.offer_files(reports.plan_file(plan, "Download plan"))
        words.markdown(f"**{describe(plan)}**")
        if job and job.plan == plan and job.status.state == "finished":
            words.markdown(f"**{describe(plan)}**: finished. Change the plan to run another.")
            return
        seconds = remembered(("estimate", repr(plan)), lambda: store.estimate_seconds(plan))
        words.markdown(f"**{describe(plan)}**: about {duration(seconds)}")
        busy = job is not None and job.status.active and not job.shared
        with button:
            self.slot.button("Run", plan, disabled=busy or (job is not None and job.plan == plan))

    def show_sources(self) -> None:
        self.settings.show_link({"table": show_sources(self.settings)})

    def show_link(self, job: Job | None) -> None:
        self.settings.show_link(self.settings.values["choices"].query() | self.slot.query(job))

    def show_job(self, job: Job, plan: Plan | None) -> None:
        """A long job outlives changes in the sidebar, so it says whose results it has."""
        with st.container(key="job"):
            if job.plan != plan:
                names = ", ".join(method.label for method in job.plan.methods[:MOST_METHODS])
                earlier = plain(f"{describe(job.plan)} ({names}).")
                st.info(f"Below is the plan that was run last, **not the one chosen now**: {earlier}")
            self.slot.follow(job)
            if job.status.active:
                st.caption(
                    "This page's address leads back here, so you can close it or pass it on meanwhile."
                )
        if not job.status.active and (records := store.records(job.id)):
            results = results_frame(records)
            if len(records) < job.status.total:
                results.attrs["notes"] = [
                    f"The study is unfinished: {len(records):,} of {job.status.total:,} runs."
                ]
            show_findings(self.settings, (job.id, len(records)), results, records, job.plan)

    def show_uploaded_results(self) -> None:
        advice = (
            "Open a study's runs.jsonl or results.csv in the sidebar, or a table of your own with the "
            "columns problem, method and fun."
        )
        if file := self._upload("Results (CSV or JSON Lines)", advice):
            name = ("results", file.digest)
            results, records = remembered(name, lambda: read_upload(file.data, file.name))
            st.markdown(f"**Results from {plain(file.name)}**")
            for note in results.attrs["notes"]:
                st.warning(plain(note))
            show_findings(self.settings, name, results, records)

    def _choices(self) -> PlanChoices:
        settings, typed = self.settings, forms.own_formulas()
        with st.sidebar, forms.choosers("problems"):
            suites = {name: f"{name} ({len(SUITES[name])} problems)" for name in SUITES.names()}
            suite = settings.choose("Suite", "suite", {"": "None"} | suites)
            labels = {entry.name: entry.name for entry in PROBLEMS}
            labels |= {OWN: f"Your own: {typed.title or 'typed problem'}"} if typed else {}
            listed = {
                "options": list(labels),
                "format_func": labels.__getitem__,
                "placeholder": "Add a problem",
            }
            names = tuple(settings.widget(st.multiselect, "Problems", "problems", [], None, **listed))
            if any(plan_form.is_resizable(*each) for each in plan_form.members(suite, names)):
                self._number(DIM)
            runs, budget = self._number(RUNS), self._number(BUDGET, 1000)
        dim, typed = settings.values["dim"], typed if OWN in names else None
        specs = plan_form.problem_specs(suite, names, dim, typed)
        problem = remembered(("most demanding", repr(specs)), lambda: _most_demanding(specs))
        with st.sidebar:
            seed = forms.seed_form(settings)
            methods = method_tabs(settings, problem, "Methods", 1, MOST_METHODS)
        return PlanChoices(suite, names, dim, typed, methods, runs, budget, seed)

    def _number(self, parameter: Parameter, step: int = 1) -> int:
        ends = {"min_value": int(parameter.low), "max_value": int(parameter.high), "step": step}
        return self.settings.widget(
            st.number_input, parameter.label, parameter.name, parameter.default, None, **ends
        )

    def _upload(self, label: str, advice: str) -> Upload | None:
        """The file stays when its box is hidden, as on another page."""
        key = f"file: {label}"

        def keep() -> None:
            file = st.session_state[key]
            self.settings.set(
                key, file and Upload(file.name, file.getvalue(), hashlib.sha256(file.getvalue()).hexdigest())
            )

        with st.sidebar:
            st.file_uploader(label, key=key, on_change=keep)
        if not self.settings.values.get(key):
            st.info(advice, icon=":material/upload_file:")
        return self.settings.values.get(key)


def _most_demanding(specs: tuple[ProblemSpec, ...]) -> Problem:
    """The problem that decides which algorithms and handlers are offered."""
    return max((spec.build() for spec in specs), key=lambda each: (each.n_objectives, each.constrained))
