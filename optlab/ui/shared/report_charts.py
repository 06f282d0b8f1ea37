"""The pages' charts as a part of the HTML report. Plotly travels inside it, so that it works offline."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from string import ascii_uppercase
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from optlab.studies.analysis.report import Report, problem_label
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.studies.records import Record
from optlab.ui.shared.chart_style import COLOURS
from optlab.ui.shared.study_charts import box_chart, convergence_chart, rank_chart, targets_chart

_MOST_METHODS = len(COLOURS)
_MOST_PROBLEMS = 60
# A chart is drawn when it comes near the window or is printed, so that a long report opens at once.
_DRAW = """<script>
const draw = (box) => {
  const source = box.querySelector("script");
  if (!source) return;
  source.remove();
  const { data, layout } = JSON.parse(source.textContent);
  Plotly.newPlot(box, data, layout, { displayModeBar: false, responsive: true });
};
const boxes = document.querySelectorAll("figure");
const near = new IntersectionObserver((entries) => {
  entries.forEach((entry) => entry.isIntersecting && draw(entry.target));
}, { rootMargin: "800px" });
boxes.forEach((box) => near.observe(box));
addEventListener("beforeprint", () => boxes.forEach(draw));
</script>"""
_GRID = {"gridcolor": "#e3e7ec", "zerolinecolor": "#c5ccd4"}
_PAPER = {"layout": {"xaxis": _GRID, "yaxis": _GRID, "font": {"family": "system-ui, sans-serif"}}}


class _Section(NamedTuple):
    title: str
    note: str
    #: What a screen reader says of each chart -> the chart.
    figures: dict[str, go.Figure]


def charts_html(report: Report, records: Sequence[Record] = ()) -> str:
    """Without `records`, which hold the curves, there are only box plots and ranks."""
    sections = [*_overall(report, records), *_by_problem(report.results, records)]
    if not any(section.figures for section in sections):
        return ""
    return "\n".join([*map(_html, sections), f"<script>{get_plotlyjs()}</script>", _DRAW])


def _overall(report: Report, records: Sequence[Record]) -> Iterator[_Section]:
    for table in report.tables:
        if table.name == "friedman":
            ranks = table.numbers.set_index("method")["mean_rank"]
            yield _Section("Ranks", table.note, {"Each method's mean rank": rank_chart(ranks)})
    if report.results["method"].nunique() <= _MOST_METHODS and (figure := targets_chart(records)):
        note = "Higher is better. A target is a feasible point with an error below 100, and so on to 0.0001."
        yield _Section("Targets reached", note, {"The share of targets reached, against evaluations": figure})


def _by_problem(results: pd.DataFrame, records: Sequence[Record]) -> Iterator[_Section]:
    curves = defaultdict(list)
    for record in records:
        curves[record["problem"], record["dim"]].append(record)
    problems = list(results.groupby(["problem", "dim"], sort=False))
    methods = list(results["method"].unique())
    explained = (
        "Lower is better. A line is the median and its band the middle half of the runs; a dot is where one "
        f"feasible run ended. Errors below {NEGLIGIBLE_ERROR:g} are drawn at that level. "
    )
    for key, runs in problems[:_MOST_PROBLEMS]:
        title = problem_label(dict(zip(("problem", "dim"), key, strict=True)))
        if not runs["feasible"].any():
            yield _Section(title, "No run found a feasible point.", {})
            continue
        names, note = methods, explained
        if len(methods) > _MOST_METHODS:
            medians = runs["fun"].where(runs["feasible"], float("inf")).groupby(runs["method"]).median()
            names = list(medians.nsmallest(_MOST_METHODS).index)
            note += f"Of {len(methods)} methods, those with the best medians are drawn. "
        figures = {}
        if own := [record for record in curves[key[0], key[1]] if record["method"] in names]:
            figures["Each method's median against evaluations"] = convergence_chart(own, names)
        figures["Box plots of final values"] = box_chart(runs[runs["method"].isin(names)], names)
        letters = "; ".join(f"{letter}: {name}" for letter, name in zip(ascii_uppercase, names, strict=False))
        yield _Section(title, note + letters, figures)
        explained = ""
    if len(problems) > _MOST_PROBLEMS:
        yield _Section("Other problems", f"The first {_MOST_PROBLEMS} are drawn; the tables hold all.", {})


def _html(section: _Section) -> str:
    def box(description: str, figure: go.Figure) -> str:
        figure.layout.template = _PAPER
        data = figure.to_json().replace("<", "\\u003c")
        return (
            f'<figure role="img" aria-label="{escape(description)}" style="height:{figure.layout.height}px">'
            f'<script type="application/json">{data}</script></figure>'
        )

    boxes = "".join(box(*each) for each in section.figures.items())
    return (
        f'<h2>{escape(section.title)}</h2>\n<p>{escape(section.note)}</p>\n<div class="charts">{boxes}</div>'
    )
