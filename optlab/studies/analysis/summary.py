"""Describing the runs of each method on each problem, by the CEC rules."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from optlab.core.arrays import Array
from optlab.studies.results import PROBLEM

#: As in the CEC competitions, a smaller error counts as none: rounding must not decide a comparison.
NEGLIGIBLE_ERROR = 1e-8
CONFIDENCE = 0.95
_RESAMPLES = 1999


def by_problem(results: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for key, runs in results.groupby(PROBLEM, sort=False):
        yield dict(zip(PROBLEM, key, strict=True)), runs


def standing(runs: pd.DataFrame) -> Array:
    """Rows of (class, value), the lower the better: feasible by f, infeasible by violation, then failed."""
    feasible, failed = runs["feasible"].to_numpy(bool), (runs["failure"] != "").to_numpy()
    f = runs["fun"].mask(runs["error"].abs() < NEGLIGIBLE_ERROR, runs["best_known"]).to_numpy(float)
    violation = runs["violation"].fillna(np.inf).to_numpy(float)
    value = np.where(feasible, f, np.where(failed, 0.0, violation))
    return np.column_stack([np.where(feasible, 0, np.where(failed, 2, 1)), value])


def places(standings: Array) -> Array:
    """One number a row, in the same order and with the same ties: all that a rank test needs."""
    return np.unique(standings, axis=0, return_inverse=True)[1].ravel().astype(float)


def middle(ordered: Array) -> Array:
    """The median of sorted rows of (class, ...). Between two classes it is the worse row."""
    low, high = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return low / 2 + high / 2 if low[0] == high[0] else high


def bootstrap_interval(values: Array, statistic: Any = np.mean) -> tuple[float, float]:
    """A percentile interval, the same every time. One value gives none."""
    if len(values) < 2:
        return np.nan, np.nan
    found = stats.bootstrap(
        (np.sort(values),),
        statistic,
        n_resamples=_RESAMPLES,
        batch=max(1, 1_000_000 // len(values)),
        confidence_level=CONFIDENCE,
        method="percentile",
        rng=np.random.default_rng(0),
    )
    return float(found.confidence_interval.low), float(found.confidence_interval.high)


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """A row for each problem and method.

    `best`, `median` and `worst` follow `standing`; each has a `_violation` column, which is 0 if that
    run was feasible, and both are missing if it failed. `mean`, `std`, `mean_low` and `mean_high` are
    of the `feasible_runs` alone. Success is missing where no best value is known.
    """
    return pd.DataFrame(
        {**problem, "method": method, **_describe(runs), **_successes(runs)}
        for problem, everyone in by_problem(results)
        for method, runs in everyone.groupby("method", sort=False)
    )


def _describe(runs: pd.DataFrame) -> dict[str, object]:
    classes, values = standing(runs).T
    f = np.where(classes == 2, np.nan, runs["fun"].to_numpy(float))
    # An infeasible run whose violation was not given must not look feasible.
    violation = np.select([classes == 0, classes == 1], [0.0, np.where(values > 0, values, np.inf)], np.nan)
    ordered = np.column_stack([classes, f, violation])[np.lexsort((f, values, classes))]
    feasible = f[classes == 0]
    row: dict[str, object] = {
        "runs": len(runs),
        "feasible_runs": len(feasible),
        "failed_runs": int((classes == 2).sum()),
        "feasible_rate": len(feasible) / len(runs),
    }
    with np.errstate(all="ignore"):
        for name, run in {"best": ordered[0], "median": middle(ordered), "worst": ordered[-1]}.items():
            row |= {name: run[1], f"{name}_violation": run[2]}
        row["mean"] = feasible.mean() if len(feasible) else np.nan
        row["std"] = feasible.std(ddof=1) if len(feasible) > 1 else np.nan
        row["mean_low"], row["mean_high"] = bootstrap_interval(feasible)
    return row


def _successes(runs: pd.DataFrame) -> dict[str, object]:
    known = runs["best_known"].iloc[0]
    succeeded = runs["success"].fillna(False).to_numpy(bool)
    rate = succeeded.mean() if runs["success"].notna().any() else np.nan
    evaluations = runs["nfev_to_success"].astype(float)[succeeded].mean()
    return {
        "best_known": known,
        "below_best_known": int((runs["error"] < -NEGLIGIBLE_ERROR * max(1.0, abs(known))).sum()),
        "success_rate": rate,
        "nfev_to_success": evaluations,
        "success_performance": evaluations / rate if rate else np.nan,
    }
