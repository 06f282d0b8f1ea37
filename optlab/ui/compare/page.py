"""The Compare page: its sidebar, the race, and the race repeated over many seeds."""

import streamlit as st

from optlab.core.errors import match_name
from optlab.core.problem import Problem
from optlab.player.scene import VIEWS, Scene
from optlab.studies.analysis.report import build_report
from optlab.studies.analysis.significance import verdict
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.studies.jobs import store
from optlab.studies.results import results_frame
from optlab.ui.compare.comparison import FEWEST, MOST, REPEATS, Comparison, read_comparison
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.shared import links
from optlab.ui.shared.examples import Example
from optlab.ui.shared.study_charts import box_chart, convergence_chart
from optlab.ui.widgets import forms, reports
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.example_list import ExampleList
from optlab.ui.widgets.jobs import Job, JobSlot
from optlab.ui.widgets.method_tabs import load_methods, method_tabs
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.settings import Settings


class ComparePage:
    def __init__(self) -> None:
        self.settings = Settings("compare")
        self.slot = JobSlot(self.settings)
        self._examples = ExampleList(self.settings, "races", read_comparison, self._load)
        self._examples.follow_link()

    def _load(self, link: links.LinkReader) -> None:
        comparison, settings = read_comparison(link), self.settings
        forms.load_problem(settings, comparison.problem)
        load_methods(settings, comparison.methods)
        forms.load_budget(settings, "budget", comparison.budget)
        settings.values |= {
            "seed": comparison.seed,
            "view": link.take("view", lambda text: match_name("view", text, VIEWS), None),
            "show": link.take("show", lambda text: match_name("show", text, ["race"]), None)
            or (None if link.has("job") else "race"),
            "opened": settings.values.get("opened", 0) + 1,
        }
        self.slot.load(link)
        self._examples.opened(comparison)

    def choose(self) -> tuple[Comparison, Problem, Example | None]:
        """Draw the sidebar, and give what it says."""
        settings = self.settings
        with st.sidebar:
            example, top, methods = forms.choosers("example"), forms.choosers("problem"), st.container()
            last = st.container()
        with top:
            spec = forms.problem_form(settings, last, last)
        problem = forms.built(spec)
        with methods:
            chosen = method_tabs(settings, problem, "Set-ups", FEWEST, MOST, classroom=True)
        with last:
            budget = forms.budget_form(settings, "budget", spec, problem, chosen)
            comparison = Comparison(spec, chosen, budget, forms.seed_form(settings))
        with example:
            return comparison, problem, self._examples.offer(comparison)

    def shows_repeats(self, job: Job | None) -> bool:
        ready = job is not None and job.status.done > 0 and not job.status.active
        return ready and self.settings.values["show"] != "race"

    def turn_to_repeats(self) -> None:
        self.settings.set("show", None)

    def query(self, comparison: Comparison, job: Job | None) -> dict[str, str]:
        values = self.settings.values
        extra = {"view": values["view"], "show": job and values["show"]}
        return comparison.query() | {key: text for key, text in extra.items() if text} | self.slot.query(job)

    def offer_switch(self, job: Job) -> None:
        """Between the race and its repeats."""
        back = self.shows_repeats(job)
        st.button(
            "Back to the race" if back else f"Show the {REPEATS} seeds",
            on_click=self.settings.set,
            args=("show", "race" if back else None),
            type="secondary" if back else "primary",
        )


def draft(link: links.LinkReader, request: DraftRequest) -> Scene:
    for key in ("view", "show", "job"):
        link.take(key, str, None)
    comparison = read_comparison(link)
    link.check()
    return request.scene(comparison.runs)


def repeats_verdict(job: Job) -> str:
    return verdict(store.results(job.id))


def show_repeats(job: Job, problem: Problem) -> None:
    records, names = store.records(job.id), [method.label for method in job.plan.methods]
    results = results_frame(records)
    reports.show_failures(results)
    if results["feasible"].any():
        curves, boxes = st.columns([3, 2])
        with curves:
            show_chart(convergence_chart(records, names), "Each set-up's median against evaluations")
        with boxes:
            show_chart(box_chart(results, names), "Box plots of each set-up's final values")
        st.caption(
            "Lower is better. A line is the median, and starts once most runs are feasible; its band "
            "holds the middle half of the runs. A dot is where one feasible run ended."
            + f" Errors below {NEGLIGIBLE_ERROR:g} are drawn at that level." * (problem.best_f is not None)
            + " Only the first objective is compared." * (problem.n_objectives > 1)
        )
    else:
        st.info(
            "No run found a feasible point, so there are no curves. Raise the budget, or try another handler."
        )
    report = remembered(("report", job.id, len(records), None), lambda: build_report(results))
    reports.show_tables(report.tables)
    files = {**reports.plan_file(job.plan), **reports.result_files(results, records)}
    reports.offer_files({**files, **reports.report_downloads(report, records)})
