"""The Tune page: its sidebar, the sweep as it fills in, and the re-check of its winner."""

from collections.abc import Sequence
from typing import NoReturn

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from optlab.setups import MethodSpec, Setup
from optlab.studies.jobs import store
from optlab.studies.recheck import judge
from optlab.studies.records import Record
from optlab.studies.results import results_frame
from optlab.studies.sweep import Measure, Sweep
from optlab.ui.shared import links
from optlab.ui.shared.examples import Example
from optlab.ui.tune.charts import cell_texts, sweep_chart
from optlab.ui.tune.sweep_form import AXES, MEASURE, RUNS, TOLERANCE, Knob, Tuning, knobs, read_tuning
from optlab.ui.widgets import forms, reports
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.example_list import ExampleList
from optlab.ui.widgets.jobs import Job, JobSlot
from optlab.ui.widgets.navigation import page_file
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain

_FRESH_SEEDS = 20
_WATCHED = "seed of the cell opened last"


class Tuner:
    def __init__(self) -> None:
        self.settings = Settings("tune")
        self.slot, self.recheck_slot = JobSlot(self.settings), JobSlot(self.settings, "recheck")
        self._examples = ExampleList(self.settings, "sweeps", read_tuning, self._load)
        # Opening a cell leaves its link in this page's history, where Back must not take it for a sweep.
        if AXES[0] in st.query_params or st.query_params.get("seed", "") != st.session_state.get(_WATCHED):
            self._examples.follow_link()

    @property
    def measure(self) -> Measure:
        return self.settings.values["measure"]

    def _load(self, link: links.LinkReader) -> None:
        tuning, settings = read_tuning(link), self.settings
        setup = tuning.setup
        forms.load_problem(settings, setup.problem)
        forms.load_method(settings, setup.method)
        settings.values |= {"budget": setup.budget, "generations": setup.generations or 0, "seed": setup.seed}
        settings.values |= {
            "runs": tuning.runs,
            "tolerance": tuning.tolerance,
            "measure": link.value(MEASURE),
        }
        settings.values |= dict(zip(AXES, [*tuning.axes, ""], strict=False))
        for (key, text), knob in zip(tuning.axes.items(), tuning.knobs, strict=True):
            settings.values[f"values of {_full(setup.method.algorithm, key)}"] = (
                text.split(",") if knob.choices else text
            )
        self.slot.load(link)
        self.recheck_slot.load(link)
        self._examples.opened(tuning)

    def choose(self) -> tuple[Tuning, Example | None]:
        """Draw the sidebar, and give what it says."""
        settings, values = self.settings, self.settings.values
        with st.sidebar:
            example, top = forms.choosers("example"), forms.choosers("setup")
            swept, scoring = st.container(key="swept", border=True), st.container()
            main, last, more = st.container(), st.container(), st.expander("More settings")
        before = [values[name] for name in AXES if values[name]]
        with top:
            spec = forms.problem_form(settings, main, more)
        problem = forms.built(spec)
        with top:
            hidden = [_full(values["algorithm"], key) for key in before]
            method = forms.method_form(settings, problem, main, more, hidden=hidden)
        with swept, forms.choosers("axes"):
            axes = self._choose_axes(method)
        if list(axes) != before:
            settings.rerun()  # other controls are to be hidden now
        with scoring:
            with forms.choosers("measure"):
                settings.parameter(MEASURE, "measure")
            if self.measure == "success_rate":
                settings.parameter(TOLERANCE, "tolerance")
            runs = settings.parameter(RUNS, "runs")
        for place, limit in [(last, links.BUDGET), (more, links.GENERATIONS)]:
            if limit.name not in axes:
                with place:
                    settings.parameter(limit, limit.name)
        with last:
            setup = Setup(
                spec, method, values["budget"], values["generations"] or None, forms.seed_form(settings)
            )
        tuning = Tuning(setup, axes, runs, values["tolerance"])
        with example:
            return tuning, self._examples.offer(tuning)

    def _choose_axes(self, method: MethodSpec) -> dict[str, str]:
        axes: dict[str, str] = {}
        for name, label in zip(AXES, ["Sweep", "Against"], strict=True):
            offered = knobs(method, axes)
            labels = {key: knob.label for key, knob in offered.items() if key not in axes}
            if key := self.settings.choose(
                label, name, {"": "Nothing: draw a curve"} | labels if axes else labels
            ):
                axes[key] = self._choose_values(offered[key], f"values of {_full(method.algorithm, key)}")
        return axes

    def _choose_values(self, knob: Knob, key: str) -> str:
        if choices := knob.choices:
            listed = {"options": list(choices), "format_func": choices.__getitem__}
            return ",".join(
                self.settings.widget(st.multiselect, "Values", key, list(choices), None, **listed)
            )
        advice = (
            f"A list such as 1, 2, 5, or a range such as 1 to 9 in 5 steps. Each is {knob.parameter.allowed}."
        )
        return self.settings.widget(st.text_input, "Values", key, knob.usual_values(), help=advice)

    def recheck(self, sweep: Sweep, job: Job) -> Job | None:
        """Run a finished sweep's leaders on fresh seeds, and say whether the first stays ahead."""
        results = store.results(job.id)
        reports.show_failures(results)
        leaders = sweep.leaders(results, self.measure)
        if not results["feasible"].any():
            st.info(
                "No run found a feasible point, so there is no winner. Raise the budget, or try other values."
            )
            return None
        if len(leaders) < 2:
            st.info("One cell has no rival. Give more values to find the best.")
            return None
        fresh = self.recheck_slot.of(sweep.recheck_plan(leaders, _FRESH_SEEDS), start=True, shared=job.shared)
        self.recheck_slot.show_refusal()
        if not fresh:
            st.button("Try the re-check again")
        elif fresh.status.state == "finished":
            found = judge(sweep, leaders[0], store.results(fresh.id), self.measure)
            (st.success if found.confirmed else st.info)(plain(found.sentence))
        else:
            leader = plain(sweep.label(leaders[0]))
            self.recheck_slot.follow(fresh, doing=f"“{leader}” leads. Re-checking it on fresh seeds")
        return fresh


def _full(algorithm: str, key: str) -> str:
    return key if "." in key else f"{algorithm}.{key}"


@st.cache_resource(max_entries=32, show_spinner=False)
def _drawn(
    name: tuple[str, int], measure: Measure, narrow: bool, _tuning: Tuning, _records: Sequence[Record]
) -> tuple[pd.DataFrame, pd.DataFrame, go.Figure]:
    """Made once for each state of a job, however many visitors poll it and however often."""
    results, sweep = results_frame(_records), _tuning.sweep()
    table = sweep.table(results)
    return results, table, sweep_chart(sweep, _tuning.knobs, table, measure, narrow)


def show_sweep(tuning: Tuning, sweep: Sweep, measure: Measure, job: Job | None) -> None:
    """The chart of the runs so far; without a job, its empty frame."""
    records = store.records(job.id) if job else []
    # The server is not told the window's width.
    narrow = "Mobi" in st.context.headers.get("User-Agent", "")
    results, table, figure = _drawn(
        (repr((job and job.id, sweep)), len(records)), measure, narrow, tuning, records
    )

    def watch(row: int) -> NoReturn:
        setup = sweep.setup_of(sweep.cells[row], int(table["median_run"].iloc[row]))
        st.session_state[_WATCHED] = str(setup.seed)
        st.session_state.pop("cell", None)
        st.switch_page(page_file("explore"), query_params=links.setup_query(setup))

    description = "The sweep's results, which the list below also holds"
    chosen = show_chart(figure, description, key="sweep", on_select="rerun", selection_mode="points")
    for point in chosen.selection.points:
        if "customdata" in point:
            watch(point["customdata"])
    texts = cell_texts(sweep, table, measure)
    with st.container(key="cells", horizontal=True, vertical_alignment="center"):
        row = st.selectbox(
            "Open a cell in Explore",
            list(texts),
            None,
            texts.__getitem__,
            key="cell",
            placeholder="Click a cell, or choose it here, to watch its median run",
            label_visibility="collapsed",
        )
        if job and not job.status.active:
            reports.offer_files({**reports.plan_file(job.plan), **reports.result_files(results)})
    if row is not None:
        watch(row)
    if texts and len(sweep.axes) == 1 and measure == "median_error":
        st.caption("Lower is better. A bar spans the middle half of a cell's runs, where they are feasible.")
    if narrow and len(sweep.axes) > 1 and table[measure].eq(float("inf")).any():
        st.caption("✕: at least half of the cell's runs are infeasible.")
    if len(results) and results["best_known"].isna().all():
        st.caption("This problem has no best known f, so errors count from the best value among these runs.")
    if job and len(job.plan.methods) < len(sweep.cells):
        st.caption("Cells whose values do not go together stay empty.")
