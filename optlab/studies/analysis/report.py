"""A study's tables, worded once for the terminal, the pages, HTML and LaTeX."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from optlab.core.errors import OptlabError
from optlab.problems.spec import get_problem
from optlab.studies.analysis import significance
from optlab.studies.analysis.significance import ALPHA
from optlab.studies.analysis.summary import CONFIDENCE, NEGLIGIBLE_ERROR, summarise

NOTHING = "–"
#: Every pair of more methods than this would fill pages; a sweep has a hundred.
_MOST_METHODS_IN_PAIRS = 12


class Table(NamedTuple):
    #: Of its CSV file, which holds `numbers`.
    name: str
    title: str
    note: str
    #: Cells as they are shown; the first `labels` columns are names, and the rest figures.
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int
    numbers: pd.DataFrame


@dataclass(frozen=True)
class Report:
    notes: Sequence[str]
    tables: Sequence[Table]
    #: The runs from which it was made.
    results: pd.DataFrame


def build_report(results: pd.DataFrame, baseline: str | None = None) -> Report:
    if results.empty:
        raise OptlabError("No run has finished yet, so there is nothing to report.")
    summary = summarise(results)
    tables = [_values(summary), _rates(summary), *_comparisons(results, baseline)]
    return Report(list(_notes(results, summary)), [table for table in tables if table.rows], results)


def failure_note(results: pd.DataFrame) -> str:
    """Empty if no run failed."""
    failed = results[results["failure"] != ""]
    if failed.empty:
        return ""
    first = failed.iloc[0]
    return (
        f"{len(failed):,} of the runs failed and rank last. "
        f"The first was {first['method']} on {first['problem']}: {first['failure']}"
    )


def _notes(results: pd.DataFrame, summary: pd.DataFrame) -> Iterator[str]:
    problems, methods = len(summary.groupby(["problem", "dim"])), summary["method"].nunique()
    counts = {"run": len(results), "method": methods, "problem": problems}
    yield "{} of {} on {}.".format(*(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items()))
    yield from results.attrs.get("notes", ())
    pairs = results[["problem", "dim"]].drop_duplicates().to_numpy()
    if several := [name for name, dim in pairs if _has_several_objectives(name, dim)]:
        yield f"Only the first objective is judged on {', '.join(several)}; this says nothing of the fronts."
    if failures := failure_note(results):
        yield failures
    for row in _records(summary[summary["below_best_known"] > 0]):
        yield (
            f"{row['method']} went below the best known value of {problem_label(row)} in "
            f"{row['below_best_known']} of {row['runs']} runs: "
            f"{row['best']:.12g} against {row['best_known']:.12g}."
        )
    if problems == 1 and 1 < methods <= _MOST_METHODS_IN_PAIRS:
        yield significance.verdict(results)


def _has_several_objectives(name: str, dim: int) -> bool:
    try:
        return get_problem(name, dim).n_objectives > 1
    except OptlabError:
        return False


def _records(table: pd.DataFrame) -> list[Any]:
    return table.to_dict("records")


def problem_label(row: Mapping[str, Any]) -> str:
    return f"{row['problem']} ({row['dim']}-D)" if row["dim"] else row["problem"]


def _number(value: float, style: str = ".7g") -> str:
    return NOTHING if math.isnan(value) else format(value, style)


def run_text(row: Mapping[str, Any], which: str) -> str:
    violation = row[f"{which}_violation"]
    if math.isnan(violation):
        return "failed"
    if violation > 0:
        return "infeasible" if math.isinf(violation) else f"infeasible by {violation:.2g}"
    return _number(row[which]) + "*" * (which == "best" and row["below_best_known"] > 0)


def mean_text(row: Mapping[str, Any]) -> str:
    some = 0 < row["feasible_runs"] < row["runs"]
    return _number(row["mean"]) + f" ({row['feasible_runs']} of {row['runs']})" * some


def _values(summary: pd.DataFrame) -> Table:
    rows = [
        [
            *(
                problem_label(row),
                row["method"],
                run_text(row, "best"),
                run_text(row, "median"),
                run_text(row, "worst"),
            ),
            *(mean_text(row), _number(row["std"], ".3g")),
            NOTHING if math.isnan(row["mean_low"]) else f"{row['mean_low']:.6g} to {row['mean_high']:.6g}",
        ]
        for row in _records(summary)
    ]
    note = (
        "Feasible runs rank first, by f; then infeasible ones, by violation. The mean, its bootstrap "
        "interval and the deviation are of feasible runs alone, counted in brackets if that is not all."
    )
    note += " * is below the best known value." * bool(summary["below_best_known"].any())
    header = [
        "Problem",
        "Method",
        "Best",
        "Median",
        "Worst",
        "Mean",
        "Deviation",
        f"{CONFIDENCE:.0%} interval",
    ]
    return Table("summary", "Final values", note, header, rows, 2, summary)


def _rates(summary: pd.DataFrame) -> Table:
    styles = {"runs": ",", "feasible_rate": ".0%", "success_rate": ".0%", "nfev_to_success": ",.0f"}
    styles |= {"success_performance": ",.0f", "best_known": ".7g"}
    rows = [
        [problem_label(row), row["method"], *(_number(row[key], style) for key, style in styles.items())]
        for row in _records(summary)
    ]
    note = (
        "A run succeeds on meeting a feasible point within the tolerance (by default 0.0001) of the best "
        "known value. Evaluations is their mean to success; performance is that divided by the rate."
    )
    header = ["Problem", "Method", "Runs", "Feasible", "Success", "Evaluations", "Performance", "Best known"]
    numbers = summary[["problem", "dim", "method", *styles]]
    return Table("rates", "Feasibility and success", note, header, rows, 2, numbers)


def _comparisons(results: pd.DataFrame, baseline: str | None) -> Iterator[Table]:
    methods = results["method"].nunique()
    if len(tests := significance.rank_sum_tests(results, baseline)):
        yield _rank_sum(tests)
    if methods > 2:
        yield _kruskal_wallis(significance.kruskal_wallis(results))
    if 2 < methods <= _MOST_METHODS_IN_PAIRS:
        yield _post_hoc(significance.post_hoc_tests(results))
    if methods > 1 and (found := significance.friedman(results)).problems > 1:
        yield _friedman(found)


def _rank_sum(tests: pd.DataFrame) -> Table:
    methods, against = list(tests["method"].unique()), tests["against"].iloc[0]
    cells: dict[str, dict[str, str]] = {}
    for row in _records(tests):
        cells.setdefault(problem_label(row), {})[row["method"]] = f"{row['sign']} ({row['p_holm']:.2g})"
    rows = [[problem, *(own.get(method, NOTHING) for method in methods)] for problem, own in cells.items()]
    signs = [list(tests.loc[tests["method"] == method, "sign"]) for method in methods]
    rows.append(["Total + / = / -", *(" / ".join(str(own.count(sign)) for sign in "+=-") for own in signs)])
    note = (
        f"+ is better than {against}, - is worse, and = is no difference shown at the {ALPHA:.0%} level. "
        f"In brackets is p, Holm-corrected over the whole table. Errors below {NEGLIGIBLE_ERROR:g} tie."
    )
    return Table("rank-sum", f"Rank-sum tests against {against}", note, ["Problem", *methods], rows, 1, tests)


def _kruskal_wallis(tests: pd.DataFrame) -> Table:
    rows = [[problem_label(row), f"{row['h']:.4g}", f"{row['p']:.2g}"] for row in _records(tests)]
    note = f"A p below {ALPHA:g} says that the methods are not all alike on that problem."
    return Table("kruskal-wallis", "Kruskal-Wallis tests", note, ["Problem", "H", "p"], rows, 1, tests)


def _post_hoc(tests: pd.DataFrame) -> Table:
    rows = [
        [
            problem_label(row),
            row["method"],
            row["against"],
            row["sign"],
            f"{row['wins']:.0%}",
            f"{row['p_holm']:.2g}",
        ]
        for row in _records(tests)
    ]
    note = (
        "Rank-sum tests of every pair, with Holm's correction within each problem; + and - need the "
        "Kruskal-Wallis test to agree. Wins is the share of pairs of runs in which the method is better."
    )
    header = ["Problem", "Method", "Against", "Sign", "Wins", "p"]
    return Table("post-hoc", "Post-hoc tests", note, header, rows, 3, tests)


def _friedman(found: significance.Friedman) -> Table:
    rows = [[str(method), f"{rank:.2f}"] for method, rank in found.ranks.items()]
    test = "sign test" if len(rows) == 2 else "Friedman test"
    note = (
        f"Median runs ranked on each of the {found.problems} problems that every method ran on; 1 is best. "
        f"The {test} gives p = {found.p:.2g}."
    )
    numbers = pd.DataFrame({"method": found.ranks.index, "mean_rank": found.ranks.to_numpy(), "p": found.p})
    return Table("friedman", "Friedman ranks", note, ["Method", "Mean rank"], rows, 1, numbers)
