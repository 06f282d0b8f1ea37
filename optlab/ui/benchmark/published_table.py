"""A study's figures beside those that the sources print for the same problems."""

import math
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from optlab.studies.analysis.report import NOTHING, Table, mean_text, run_text
from optlab.studies.analysis.summary import summarise
from optlab.studies.published.figures import Figure, Source, figures_for
from optlab.studies.results import PROBLEM

_VALUES = ("best", "median", "mean", "worst")
_RATES = ("feasible_rate", "success_rate")
_HEADER = ("Method", "From", "Budget", "Runs", "Best", "Median", "Mean", "Worst", "Feasible", "Success")
_NOTE = (
    "Values of f, or errors where marked. Figures compare fairly only at equal budgets; ours is the most "
    "evaluations that a run used. Each source has its own rule for success."
)


def published_problems(results: pd.DataFrame) -> list[tuple[str, int]]:
    """Those of the results' problems for which something is published."""
    pairs = results[PROBLEM].drop_duplicates().itertuples(index=False)
    return [(problem, dim) for problem, dim in pairs if figures_for(problem, dim)]


def beside_published(results: pd.DataFrame, problem: str, dim: int) -> tuple[Table, list[Source]]:
    """Our methods first, then the published ones; and the sources to credit."""
    runs = results[(results["problem"] == problem) & (results["dim"] == dim)]
    budgets = runs.groupby("method")["nfev"].max()
    summary: list[Any] = summarise(runs).to_dict("records")
    rows = [_our_row(row, budgets[row["method"]]) for row in summary]
    groups: dict[object, list[Figure]] = {}
    for figure in figures_for(problem, dim):
        key = (figure.source, figure.method, figure.budget, figure.runs)
        # A source may print one statistic twice, with different values; the second gets a row of its own.
        clash = any(
            (each.statistic == figure.statistic and each.value != figure.value)
            for each in groups.get(key, ())
        )
        groups.setdefault((key, figure.table) if clash else key, []).append(figure)
    rows += [row for row in map(_published_row, groups.values()) if set(row[4:]) != {NOTHING}]
    title, numbers = f"{problem} ({dim}-D)", pd.DataFrame(rows, columns=list(_HEADER))
    sources = dict.fromkeys(figure.source for figure in figures_for(problem, dim))
    return Table("published", title, _NOTE, _HEADER, rows, 2, numbers), list(sources)


def _count(count: Any) -> str:
    return "not given" if pd.isna(count) else f"{count:,}"


def _our_row(row: Mapping[str, Any], budget: Any) -> list[str]:
    values = [mean_text(row) if which == "mean" else run_text(row, which) for which in _VALUES]
    rates = [NOTHING if math.isnan(row[rate]) else f"{row[rate]:.0%}" for rate in _RATES]
    return [row["method"], "▶ These runs", _count(budget), _count(row["runs"]), *values, *rates]


def _published_row(figures: list[Figure]) -> list[str]:
    first, given = figures[0], {figure.statistic: figure for figure in figures}

    def value(which: str) -> str:
        if which in given:
            return given[which].printed
        return f"error {given[f'{which}_error'].printed}" if f"{which}_error" in given else NOTHING

    rates = [f"{given[rate].value:.0%}" if rate in given else NOTHING for rate in _RATES]
    tables = ", ".join(dict.fromkeys(figure.table for figure in figures))
    without_initials = re.sub(r"\b\w\. ", "", first.source.short_credit)
    origin = f"{without_initials}, {tables.replace(', Table', ',')}"
    return [first.method, origin, _count(first.budget), _count(first.runs), *map(value, _VALUES), *rates]
