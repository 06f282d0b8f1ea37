"""Published and measured values side by side."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from optlab.studies.analysis.report import NOTHING, Table
from optlab.studies.published.agreement import Claim, Judgement, Verdict, judge
from optlab.studies.published.figures import Figure, figures_for
from optlab.studies.published.reproduction import Reproduction

RULE = (
    "A row agrees if published and measured differ by no more than 'allowed': the rounding of the printed "
    "figure, plus what chance gives two sets of runs of one method 95 times in 100. Otherwise ours is better "
    "or worse. Fewer runs allow more, so 'agrees' means that these runs show no difference. Measured values "
    "are of the feasible runs."
)
_CELL = ["problem", "dim", "method"]
_HEADER = (*_CELL, "verdict", "published", "measured", "allowed", "feasible")
_NONE_FEASIBLE = "none feasible"


class _Row(NamedTuple):
    problem: str
    dim: int
    method: str
    verdict: Verdict
    published: str
    measured: float | None
    allowed: float | None
    feasible: int
    runs: int


def comparison(reproduction: Reproduction, results: pd.DataFrame, quick: bool = False) -> Table:
    """A row for each problem and method of `results` that has a published figure."""
    rows, unpublished = [], []
    for _, runs in results.groupby(_CELL, sort=False):
        problem, dim, method = runs[_CELL].iloc[0]
        figures = {
            each.statistic: each
            for each in figures_for(problem, dim)
            if (each.source, each.method) == (reproduction.source, method)
        }
        if (claim := _claim(reproduction, figures)) is None:
            unpublished.append(f"{method} on {problem}")
            continue
        verdict, measured, allowed = _judged(reproduction, claim, runs)
        printed = _NONE_FEASIBLE if claim.value is None else figures[reproduction.statistic].printed
        rows.append(
            _Row(problem, dim, method, verdict, printed, measured, allowed, runs["feasible"].sum(), len(runs))
        )
    title = f"{reproduction.name}: {reproduction.source.short_credit}\n{reproduction.title}"
    note = " ".join(_notes(reproduction, rows, results, unpublished, quick))
    return Table(reproduction.name, title, note, _HEADER, list(map(_cells, rows)), 4, pd.DataFrame(rows))


def _claim(reproduction: Reproduction, figures: Mapping[str, Figure]) -> Claim | None:
    statistic = reproduction.statistic.removesuffix("_error")
    rate, std = figures.get("feasible_rate"), figures.get("std")
    if figure := figures.get(reproduction.statistic):
        runs = figure.runs or 1
        # Among values with many decimals, a bare -15 has only lost its zeros.
        slack = max(figure.rounding if "." in figure.printed else 0.0, reproduction.negligible)
        feasible = round(rate.value * runs) if rate else None
        return Claim(statistic, figure.value, slack, runs, std.value if std else None, feasible)
    if rate and rate.value == 0:
        return Claim(statistic, None, 0.0, reproduction.runs, feasible_runs=0)
    return None


def _judged(reproduction: Reproduction, claim: Claim, runs: pd.DataFrame) -> Judgement:
    feasible, best = runs[runs["feasible"]], runs["best_known"].iloc[0]
    if reproduction.statistic.endswith("_error"):
        return judge(claim, feasible["error"].to_numpy(), len(runs), 0.0)
    return judge(claim, feasible["fun"].to_numpy(), len(runs), None if pd.isna(best) else best)


def _cells(row: _Row) -> list[str]:
    return [
        *(row.problem, str(row.dim), row.method, row.verdict.value, row.published),
        _NONE_FEASIBLE if row.measured is None else f"{row.measured:.9g}",
        NOTHING if row.allowed is None else f"{row.allowed:.2g}",
        f"{row.feasible}/{row.runs}",
    ]


def _notes(
    reproduction: Reproduction, rows: list[_Row], results: pd.DataFrame, unpublished: list[str], quick: bool
) -> Iterator[str]:
    counts = Counter(row.verdict for row in rows)
    yield "; ".join(f"{each}: {counts[each]}" for each in Verdict if counts[each]).capitalize() + "."
    statistic = reproduction.statistic.replace("_", " ")
    runs = int(results["run"].max())
    yield f"Measured is the {statistic} of {runs} run{'s' * (runs != 1)} at the published budget."
    if quick and any(each.get("quick") != each.get("problems") for each in reproduction.plans):
        yield "This quick run leaves rows out, so its counts are not comparable with the whole table's."
    if reproduction.note:
        yield reproduction.note
    if unpublished:
        yield f"No usable figure is published for {', '.join(unpublished)}."
    if len(failed := results[results["failure"] != ""]):
        reason = failed["failure"].iloc[0]
        yield f"{len(failed)} of the runs failed and count as infeasible. The first: {reason}"
