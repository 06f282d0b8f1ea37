"""The shipped verdicts on the sources' tables, which need no run."""

from collections.abc import Sequence
from itertools import groupby

import plotly.graph_objects as go
import streamlit as st

from optlab.algorithms.differential_evolution.variation import VARIANTS
from optlab.studies.analysis.report import Table
from optlab.studies.published.agreement import Verdict
from optlab.studies.published.reproduction import Reproduction, load_reproduction, table_names
from optlab.studies.published.reproduction_report import RULE, pair_summary, run_counts, shipped, shipped_rows
from optlab.studies.published.verdict_rows import Row
from optlab.studies.results import to_csv
from optlab.ui.shared.chart_style import COLOURS, GREY, axis, chart
from optlab.ui.widgets import reports
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain

ALL = "all"
_SECTIONS = (
    "Our runs against the published figures",
    "Do the sources' claims hold in our runs?",
    "Questions that the authors left open",
)
#: Badge colour and sign; the sign keeps the verdicts apart without colour.
_LOOKS = {
    Verdict.AGREES: ("green", "✓"),
    Verdict.BETTER: ("blue", "▲"),
    Verdict.WORSE: ("red", "▼"),
    Verdict.DIFFERS: ("red", "≠"),
    Verdict.NO_DIFFERENCE: ("gray", "="),
    Verdict.UNDECIDED: ("orange", "?"),
    Verdict.TOO_FEW_RUNS: ("gray", "?"),
    Verdict.BELOW_OPTIMUM: ("violet", "!"),
}


def show_sources(settings: Settings) -> str:
    """Give the name of the table on show."""
    tables = sorted(map(load_reproduction, table_names()), key=_place)
    with st.container(key="choosers-source-table", width=520):
        labels = {ALL: "All tables"} | {table.name: table.label for table in tables}
        chosen: str = settings.choose("Table", "table", labels)
    if chosen == ALL:
        for section, group in groupby(tables, _section):
            st.markdown(f"##### {_SECTIONS[section]}")
            with st.container(gap="xsmall"):
                for table in group:
                    _show_summary(settings, table)
    else:
        _show_table(settings, chosen)
    st.caption(plain(RULE))
    return chosen


def _section(table: Reproduction) -> int:
    return 0 if not table.pairs else 1 if table.name.startswith("claim-") else 2


def _place(table: Reproduction) -> tuple[int, str]:
    return _section(table), table.name


def _show_summary(settings: Settings, table: Reproduction) -> None:
    rows = shipped_rows(table)
    runs = f"{run_counts(rows)} of {table.runs} runs".replace(" ", "\xa0")
    with st.container(horizontal=True, vertical_alignment="center", gap=None):
        with st.container(width=345):
            label = f"**:primary[{table.label}]**"
            st.button(label, on_click=settings.set, args=("table", table.name), type="tertiary")
        st.markdown(f"{_badges(rows)} :gray[:small[{runs}]]", width="content")


def _compact(table: Table) -> Table:
    """One column names the row, with only what varies, so that the verdict is in view on a phone."""
    at = table.labels - 1
    signs = {str(verdict): f"{sign}\xa0{verdict}" for verdict, (_, sign) in _LOOKS.items()}
    varying = [k for k in range(at) if k == 0 or len({row[k] for row in table.rows}) > 1]
    if "dim" in table.header and len({row[0] for row in table.rows}) == len(
        {tuple(row[:2]) for row in table.rows}
    ):
        varying = [k for k in varying if table.header[k] != "dim"]
    forms = {"dim": " ({}‑D)", "against": " against {}", "problem": "{}"}

    def name(row: Sequence[str]) -> str:
        return "".join(forms.get(table.header[k], " · {}").format(row[k]) for k in varying)

    rows = [[name(row), signs.get(row[at], row[at]), *row[at + 1 :]] for row in table.rows]
    header = ["problem", *table.header[at:]]
    if "of" in table.header and table.header.index("of") not in varying:
        header[2] = f"published {table.rows[0][table.header.index('of')]}"
    return table._replace(header=header, rows=rows, labels=2)


def _compact_pairs(table: Table) -> Table:
    """The badges above are the key to the signs."""
    signs = [_LOOKS[Verdict(kind)][1] for kind in table.header[2:-1]]
    rows = [[f"{method} against {rival}", *counts] for method, rival, *counts in table.rows]
    return table._replace(header=["methods", *signs, "of"], rows=rows, labels=1)


def _show_table(settings: Settings, name: str) -> None:
    table = load_reproduction(name)
    rows, shown = shipped_rows(table), shipped(table)
    st.markdown(_badges(rows))
    if table.statistic == "improvements" and rows:
        with st.container(key="choosers-source-problem", width=520):
            problem = settings.choose("Problem", "variants", {row["problem"]: row["problem"] for row in rows})
        figure = variants_chart([row for row in rows if row["problem"] == problem])
        show_chart(figure, f"Each variant's share of the improvements on {problem}")
    note = shown.note.partition(". ")[2]  # the badges have its first sentence
    in_full = _compact(shown)._replace(title="Problem by problem", note="")
    first, *rest = *map(_compact_pairs, pair_summary(shown)), in_full
    reports.show_tables([first._replace(title=table.title, note=note), *rest])
    st.caption(f"{plain(table.source.credit)}. To run it yourself: `optlab reproduce {name}`")
    reports.offer_files(
        {"Verdicts (CSV)": (f"{name}.csv", lambda: to_csv(shown.numbers).encode("utf-8-sig"))}
    )


def _badges(rows: Sequence[Row]) -> str:
    verdicts = [row["verdict"] for row in rows]
    return " ".join(
        f":{colour}-badge[{sign} {verdict}: {verdicts.count(verdict)}]"
        for verdict, (colour, sign) in _LOOKS.items()
        if verdict in verdicts
    )


def variants_chart(rows: Sequence[Row]) -> go.Figure:
    """A group of bars for each variant, with a bar for each selector."""
    names = [f"h{number} {name}" for number, name in enumerate(VARIANTS, 1)]
    figure = chart(axis("Improvements, %"), axis("", autorange="reversed", dtick=1), showlegend=True)
    for row, colour, pattern in zip(rows, COLOURS, ("", "/", "."), strict=False):
        shares = [float(row[name.split()[0]].rstrip("%")) for name in names]
        marker = {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}}
        figure.add_bar(x=shares, y=names, orientation="h", name=row["method"], marker=marker)
    figure.add_hline(len(names) / 2 - 0.5, line={"color": GREY, "dash": "dot"})
    return figure
