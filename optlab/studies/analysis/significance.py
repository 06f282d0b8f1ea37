"""Whether differences between methods are real. Every test ranks runs by `summary.standing`."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError, match_name
from optlab.studies.analysis.summary import by_problem, middle, places, standing

ALPHA = 0.05
_PAIR = ["problem", "dim", "method", "against", "wins", "p"]
#: With fewer runs of each of two methods, no outcome can reach `ALPHA`.
_FEWEST_RUNS = 4


class Friedman(NamedTuple):
    #: Method -> its mean rank, the best first.
    ranks: "pd.Series[float]"
    p: float
    #: How many problems every method ran on; only those count.
    problems: int


def holm(p_values: Sequence[float] | Array) -> Array:
    """Holm's step-down correction for multiple comparisons."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    corrected = np.empty_like(p)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(corrected, 1.0)


def rank_sum_tests(results: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Each method against the baseline (by default the first) on each problem, corrected over all rows.

    `sign` is + if `method` is better than `against`, - if it is worse and = if chance can explain it.
    `wins` is the share of pairs of runs in which it is better, a tie counting half.
    """
    methods = list(results["method"].unique())
    if baseline not in methods:
        baseline = methods[0] if baseline is None else match_name("baseline method", baseline, methods)
    rows = []
    for problem, runs in by_problem(results):
        samples = _samples(runs)
        if baseline in samples:
            rows += [problem | _pair(samples, each, baseline) for each in samples if each != baseline]
    return _signed(rows)


def kruskal_wallis(results: pd.DataFrame) -> pd.DataFrame:
    """For each problem that several methods ran on: `h`, and `p` that they are all alike."""
    rows = []
    for problem, runs in by_problem(results):
        if len(samples := _samples(runs)) > 1:
            rows.append(problem | dict(zip("hp", _kruskal(samples), strict=True)))
    return pd.DataFrame(rows, columns=["problem", "dim", "h", "p"])


def post_hoc_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Rank-sum tests of every pair, corrected within a problem; = unless Kruskal-Wallis rejects too."""
    tables = []
    for problem, runs in by_problem(results):
        if len(samples := _samples(runs)) > 1:
            table = _signed([problem | _pair(samples, a, b) for a, b in combinations(samples, 2)])
            gated = len(samples) > 2 and _kruskal(samples)[1] >= ALPHA
            tables.append(table.assign(sign="=") if gated else table)
    return pd.concat(tables, ignore_index=True) if tables else _signed([])


def friedman(results: pd.DataFrame) -> Friedman:
    """Rank the methods' median runs on each problem. For two methods `p` is the sign test's."""
    methods = list(results["method"].unique())
    rows = []
    for _, runs in by_problem(results):
        if runs["method"].nunique() == len(methods):
            standings, labels = standing(runs), runs["method"].to_numpy()
            own = (standings[labels == method] for method in methods)
            medians = np.array([middle(each[np.lexsort(each.T[::-1])]) for each in own])
            rows.append(stats.rankdata(places(medians)))
    if not rows:
        return Friedman(pd.Series(dtype=float), 1.0, 0)
    ranks = np.array(rows)
    if not np.ptp(ranks, axis=1).any():
        p = 1.0
    elif len(methods) == 2:
        p = stats.binomtest(int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != 1.5).sum())).pvalue
    else:
        p = stats.friedmanchisquare(*ranks.T).pvalue
    return Friedman(pd.Series(ranks.mean(axis=0), methods).sort_values(kind="stable"), float(p), len(rows))


def verdict(results: pd.DataFrame) -> str:
    """One plain sentence on whether the leading method on one problem is really ahead."""
    if len(list(by_problem(results))) > 1:
        raise OptlabError("A verdict is about one problem; choose the rows of one.")
    if results["method"].nunique() < 2:
        return "There is nothing to compare yet: that takes runs of at least two methods."
    samples = _samples(results)
    if (results["failure"] != "").all():
        return "Every run failed, so there is nothing to compare."
    fewest = min(map(len, samples.values()))
    if fewest < _FEWEST_RUNS:
        return f"With only {fewest} run{'s' * (fewest > 1)} of a method, any difference may be chance."
    caveat = "" if results["feasible"].any() else ", though no run found a feasible point"
    if not np.ptp(np.concatenate(list(samples.values()))):
        return f"There is no difference: every run ended with the same result{caveat}."
    pooled = pd.Series(stats.rankdata(places(standing(results)))).groupby(results["method"].to_numpy()).mean()
    leader = str(pooled.idxmin())
    tests = post_hoc_tests(results)
    p_against = {
        other: p
        for a, b, sign, p in tests[["method", "against", "sign", "p_holm"]].to_numpy()
        for winner, other in [(a, b) if sign == "+" else (b, a)]
        if sign != "=" and winner == leader
    }
    if not p_against:
        return f"{leader} ranks first, but a lead of that size can be chance{caveat}."
    level = [each for each in samples if each != leader and each not in p_against]
    rest = f", but its lead over {_listed(level)} may be chance" if level else ""
    p = max(p_against.values())
    shown = "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
    return f"{leader} is better than {_listed(list(p_against))} by more than chance ({shown}){rest}{caveat}."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _samples(runs: pd.DataFrame) -> dict[str, Array]:
    scores, labels = places(standing(runs)), runs["method"].to_numpy()
    return {method: scores[labels == method] for method in runs["method"].unique()}


def _kruskal(samples: dict[str, Array]) -> tuple[float, float]:
    if not np.ptp(np.concatenate(list(samples.values()))):
        return 0.0, 1.0
    found = stats.kruskal(*samples.values())
    return float(found.statistic), float(found.pvalue)


def _pair(samples: dict[str, Array], method: str, against: str) -> dict[str, Any]:
    a, b = samples[method], samples[against]
    wins, p = 0.5, 1.0
    if np.ptp(np.concatenate([a, b])):
        found = stats.mannwhitneyu(a, b, alternative="two-sided")
        wins, p = 1 - found.statistic / (len(a) * len(b)), found.pvalue
    return {"method": method, "against": against, "wins": float(wins), "p": float(p)}


def _signed(rows: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=_PAIR)
    table["p_holm"] = holm(table["p"].to_numpy(float))
    table["sign"] = np.where(table["p_holm"] >= ALPHA, "=", np.where(table["wins"] > 0.5, "+", "-"))
    return table
