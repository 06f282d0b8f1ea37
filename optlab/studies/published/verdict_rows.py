"""A table's runs as rows of text, each with its verdict and its number of runs."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from scipy import stats

from optlab.algorithms.differential_evolution.variation import VARIANTS
from optlab.core.arrays import Array
from optlab.studies.analysis.report import NOTHING
from optlab.studies.analysis.significance import ALPHA
from optlab.studies.published.agreement import FEWEST, Claim, Verdict, compare_rates, judge
from optlab.studies.published.figures import Figure, figures_for
from optlab.studies.published.reproduction import Reproduction
from optlab.studies.records import Record

#: Column -> cell. The columns up to "verdict" name the row.
Row = dict[str, str]
#: Problem, dimension and method -> their runs.
_Cells = dict[tuple[str, int, str], list[Record]]
_NONE_FEASIBLE = "none feasible"


def verdict_rows(table: Reproduction, records: Iterable[Record]) -> list[Row]:
    cells: _Cells = {}
    for record in records:
        cells.setdefault((record["problem"], record["dim"], record["method"]), []).append(record)
    problems = list(dict.fromkeys(key[:2] for key in cells))
    cells = dict(sorted(cells.items(), key=lambda cell: problems.index(cell[0][:2])))
    return list(_KINDS.get(table.statistic, _value_rows)(table, cells))


def _published(table: Reproduction, problem: str, dim: int, method: str) -> dict[str, Figure]:
    found = figures_for(problem, dim)
    return {each.statistic: each for each in found if (each.source, each.method) == (table.source, method)}


def _total(runs: Sequence[Record], count: str) -> int:
    return sum(run.get("counts", {}).get(count, 0) for run in runs)


def _value_rows(table: Reproduction, cells: _Cells) -> Iterator[Row]:
    of_error = table.statistic.endswith("_error")
    for (problem, dim, method), runs in cells.items():
        figures, best = _published(table, problem, dim, method), runs[0]["best_known"]
        feasible = [run for run in runs if run["feasible"]]
        solved = None if best is None else sum(run["error"] <= table.success for run in feasible)
        names = {"problem": problem, "dim": str(dim), "method": method}
        counts = {"feasible": str(len(feasible)), "solved": NOTHING if solved is None else str(solved)}
        counts["runs"] = str(len(runs))
        claim = _claim(table, figures, best)
        values = np.array([run["error" if of_error else "fun"] for run in feasible])
        if claim:
            verdict, measured, allowed = judge(
                claim, values, len(runs), 0.0 if of_error else best, table.success
            )
            yield names | {
                "of": table.statistic.replace("_", " "),
                "verdict": verdict,
                "published": _NONE_FEASIBLE if claim.value is None else figures[table.statistic].printed,
                "measured": _NONE_FEASIBLE if measured is None else f"{measured:.9g}",
                "allowed": NOTHING if allowed is None else f"{allowed:.2g}",
                **counts,
            }
        if (rate := figures.get("success_rate")) and rate.runs and solved is not None:
            verdict = compare_rates(solved, len(runs), round(rate.value * rate.runs), rate.runs)
            yield names | {
                "of": "success rate",
                "verdict": verdict if len(runs) >= FEWEST else Verdict.TOO_FEW_RUNS,
                "published": f"{rate.value:.0%}",
                "measured": f"{solved / len(runs):.0%}",
                "allowed": NOTHING,
                **counts,
            }


def _claim(table: Reproduction, figures: dict[str, Figure], best: float | None) -> Claim | None:
    statistic = table.statistic.removesuffix("_error")
    rate, std = figures.get("feasible_rate"), figures.get("std") or figures.get("std_error")
    if figure := figures.get(table.statistic):
        runs = figure.runs or 1
        if std and std.value == 0 and best is not None and figure.value > best + 1e3 * table.success:
            # No spread, far from the optimum: only one of the source's runs was feasible.
            runs, std = 1, None
        # Among values with many decimals, a bare -15 has only lost its zeros.
        slack = max(figure.rounding if "." in figure.printed else 0.0, table.negligible)
        feasible = round(rate.value * runs) if rate else None
        return Claim(statistic, figure.value, slack, runs, std.value if std else None, feasible)
    if rate and rate.value == 0:
        return Claim(statistic, None, 0.0, table.runs, feasible_runs=0)
    return None


def _consensus_rows(table: Reproduction, cells: _Cells) -> Iterator[Row]:
    """The share of infeasible points that a variant improves, on all problems together and on each."""
    tallies = {}
    for key, runs in cells.items():
        figures = _published(table, *key)
        ours = _total(runs, "consensus improvements"), _total(runs, "consensus starts")
        tallies[key] = (*ours, int(figures["improved"].value), int(figures["infeasible"].value), len(runs))
    totals = {}
    for _, dim, method in cells:
        own = np.array([tally for key, tally in tallies.items() if key[2] == method])
        totals["all", dim, method] = (*own[:, :4].sum(axis=0), own[:, 4].min())
    for (problem, dim, method), (improved, starts, theirs, their_starts, count) in (totals | tallies).items():
        yield {
            "problem": problem,
            "dim": str(dim),
            "method": method,
            "verdict": compare_rates(improved, starts, theirs, their_starts),
            "published": f"{theirs / their_starts:.1%}",
            "measured": f"{improved / max(starts, 1):.1%}",
            "runs": str(count),
        }


def _variant_rows(table: Reproduction, cells: _Cells) -> Iterator[Row]:
    """Each variant's share of the improvements; a sign test over the runs says which crossover leads."""
    binomial = np.array([variant.binomial for variant in VARIANTS.values()])
    for (problem, _, method), runs in cells.items():
        counts = np.array([[_total([run], f"improvements by {name}") for name in VARIANTS] for run in runs])
        lead = counts[:, binomial].sum(axis=1) - counts[:, ~binomial].sum(axis=1)
        wins, decided = int((lead > 0).sum()), np.count_nonzero(lead)
        leader = "neither"
        if decided and stats.binomtest(wins, decided).pvalue < ALPHA:
            leader = "binomial" if 2 * wins > decided else "exponential"
        claimed = table.leading.get(problem)
        verdict = Verdict.UNDECIDED if leader == "neither" else Verdict.DIFFERS
        shares = counts.sum(axis=0) / max(counts.sum(), 1)
        yield {
            "problem": problem,
            "method": method,
            "verdict": NOTHING if claimed is None else Verdict.AGREES if leader == claimed else verdict,
            "published": claimed or NOTHING,
            "measured": leader,
            **{f"h{number}": f"{share:.1%}" for number, share in enumerate(shares, 1)},
            "runs": str(len(runs)),
        }


def _rank_rows(table: Reproduction, cells: _Cells) -> Iterator[Row]:
    """Wilcoxon's rank-sum test of each pair of methods on each problem."""
    for method, against in table.pairs:
        for (problem, dim, label), runs in cells.items():
            if label != method or not (rivals := cells.get((problem, dim, against))):
                continue
            ours, theirs = np.split(_ranks([*runs, *rivals], table.success), [len(runs)])
            p = stats.mannwhitneyu(ours, theirs).pvalue if np.ptp([*ours, *theirs]) else 1.0
            verdict = Verdict.BETTER if ours.mean() < theirs.mean() else Verdict.WORSE
            # Fewer than four runs each could not reach the level, however far apart.
            if min(len(runs), len(rivals)) < 4:
                verdict = Verdict.TOO_FEW_RUNS
            elif p >= ALPHA:
                verdict = Verdict.NO_DIFFERENCE
            yield {
                "problem": problem,
                "dim": str(dim),
                "method": method,
                "against": against,
                "verdict": verdict,
                "median": _middle(runs, ours),
                "its median": _middle(rivals, theirs),
                "p": f"{p:.2g}",
                "runs": str(min(len(runs), len(rivals))),
            }


def _ranks(runs: Sequence[Record], tolerance: float) -> Array:
    """Feasible runs first, by f in steps of the tolerance; then the others by violation."""

    def key(run: Record) -> tuple[float, float]:
        if not run["feasible"]:
            return 1, np.inf if run["violation"] is None else run["violation"]
        return 0, (run["fun"] if run["error"] is None else max(run["error"], 0)) // tolerance

    places = np.unique(np.array([key(run) for run in runs]), axis=0, return_inverse=True)[1]
    return np.asarray(stats.rankdata(places))


def _middle(runs: Sequence[Record], ranks: Array) -> str:
    run = runs[ranks.argsort(kind="stable")[(len(runs) - 1) // 2]]
    return f"{run['fun']:.7g}" if run["feasible"] else "infeasible"


_KINDS: dict[str, Callable[[Reproduction, _Cells], Iterator[Row]]] = {
    "improved": _consensus_rows,
    "improvements": _variant_rows,
    "ranks": _rank_rows,
}
