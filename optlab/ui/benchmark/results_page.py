"""What the Benchmark page shows of a study's results."""

from collections.abc import Hashable, Sequence

import pandas as pd
import streamlit as st

from optlab.studies.analysis.curves import TARGETS
from optlab.studies.analysis.report import build_report, failure_note
from optlab.studies.plan import Plan
from optlab.studies.records import Record
from optlab.ui.benchmark.published_table import beside_published, published_problems
from optlab.ui.shared.study_charts import targets_chart
from optlab.ui.widgets import reports
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain


def show_findings(
    settings: Settings,
    name: Hashable,
    results: pd.DataFrame,
    records: Sequence[Record],
    plan: Plan | None = None,
) -> None:
    """`name` identifies these very results."""
    reports.show_failures(results)
    titles = ["Targets reached", "Tables", "Published figures", "Downloads"]
    has_targets = any(record["best_known"] is not None for record in records)
    targets, tables, published, downloads = st.tabs(titles, default=titles[0 if has_targets else 1])
    with tables, st.container(key="choosers-baseline", width=420):
        methods = {method: method for method in results["method"].unique()}
        baseline = settings.choose("Baseline", "baseline", methods) if len(methods) > 1 else None
    report = remembered(("report", name, baseline), lambda: build_report(results, baseline))
    with targets:
        _show_targets(name, records)
    with tables:
        st.markdown("  \n".join(plain(note) for note in report.notes if note != failure_note(results)))
        reports.show_tables(report.tables)
    with published:
        _show_published(settings, results)
    with downloads:
        files = {**(reports.plan_file(plan, "Plan of these runs (TOML)") if plan else {})}
        reports.offer_files({**files, **reports.result_files(results, records)})
        reports.offer_files(reports.report_downloads(report, records))
        st.caption(
            "**Open results** reads either results file again, and `optlab report` reads the CSV file."
        )


def _show_targets(name: Hashable, records: Sequence[Record]) -> None:
    if not records:
        st.info("A table holds only final values. For this chart, open the study's runs.jsonl.")
    elif (figure := remembered(("targets", name), lambda: targets_chart(records))) is None:
        st.info("Targets are measured from a best known value, and none of these problems has one.")
    else:
        show_chart(figure, "The share of targets that each method has reached, against evaluations")
        unknown = {record["problem"] for record in records if record["best_known"] is None}
        st.caption(
            f"Higher is better. Each run has {len(TARGETS)} targets: a feasible point with an "
            f"error below {TARGETS.max():g}, and so on down to {TARGETS.min():g}."
            + plain(f" Left out for want of a best known value: {', '.join(sorted(unknown))}.")
            * bool(unknown)
        )


def _show_published(settings: Settings, results: pd.DataFrame) -> None:
    problems = {f"{problem} ({dim}-D)": (problem, dim) for problem, dim in published_problems(results)}
    if not problems:
        st.info(
            "The sources print no figures for these problems at these sizes. They do for most of cec2006."
        )
        return
    with st.container(key="choosers-published", width=420):
        chosen = settings.choose("Problem", "published", {label: label for label in problems})
    table, sources = beside_published(results, *problems[chosen])
    reports.show_tables([table])
    st.caption("  \n".join(plain(f"{source.credit}.") for source in sources))
    st.caption("**Published and ours**, in the sidebar, has our runs at the sources' own settings.")
