"""A study's tables and downloads on a page."""

import io
import json
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import streamlit as st

from optlab.studies.analysis.latex import to_latex
from optlab.studies.analysis.report import Report, Table, failure_note
from optlab.studies.analysis.report_formats import html_table, report_files, to_html
from optlab.studies.plan import Plan
from optlab.studies.plan_file import plan_to_toml
from optlab.studies.records import Record
from optlab.studies.results import to_csv
from optlab.ui.shared.report_charts import charts_html
from optlab.ui.widgets.text import plain

#: Button label -> file name, and what makes its content when the button is pressed.
Files = Mapping[str, tuple[str, Callable[[], str | bytes]]]


def show_tables(tables: Iterable[Table]) -> None:
    st.html(f'<section class="study-tables">{"".join(map(html_table, tables))}</section>')


def show_failures(results: pd.DataFrame) -> None:
    if note := failure_note(results):
        st.warning(plain(note), icon=":material/warning:")


def offer_files(files: Files) -> None:
    with st.container(horizontal=True, width="content"):
        for label, (name, make) in files.items():
            st.download_button(label, make, name, on_click="ignore", icon=":material/download:")


def plan_file(plan: Plan, label: str = "Plan (TOML)") -> Files:
    return {label: ("plan.toml", lambda: plan_to_toml(plan))}


def result_files(results: pd.DataFrame, records: Sequence[Record] = ()) -> Files:
    """Made from the very rows on the screen, whatever a job has added since."""

    def table() -> bytes:
        text = to_csv(results)
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")

    def journal() -> str:
        ordered = sorted(records, key=lambda record: record["number"])
        return "".join(f"{json.dumps(record, default=np.ndarray.tolist)}\n" for record in ordered)

    curves = {"Runs with curves (JSON Lines)": ("runs.jsonl", journal)} if records else {}
    return {"Results (CSV)": ("results.csv", table), **curves}


def report_downloads(report: Report, records: Sequence[Record] = ()) -> Files:
    def archive() -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as folder:
            for name, content in report_files(report, charts_html(report, records)).items():
                folder.writestr(name, content)
        return packed.getvalue()

    return {
        "Report (HTML)": ("report.html", lambda: to_html(report, charts_html(report, records))),
        "Report (LaTeX)": ("report.tex", lambda: to_latex(report)),
        "Every table (ZIP)": ("report.zip", archive),
    }
