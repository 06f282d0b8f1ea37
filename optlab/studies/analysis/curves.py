"""How the runs of a study converged, from the curves that its folder keeps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from optlab.core.arrays import Array
from optlab.studies.records import CHECKPOINTS, Record

#: Errors from 100 down to the CEC threshold of success, five to a decade.
TARGETS = 10.0 ** (np.arange(10, -21, -1) / 5)
_BAND = ["problem", "dim", "method", "evaluations", "low", "median", "high", "feasible_rate", "best_known"]


def best_so_far(record: Record, evaluations: Array) -> Array:
    """A run's best feasible f after each count; infinite while it has none. Exact at `CHECKPOINTS`."""
    counts, f, violation = np.reshape(record["curve"], (-1, 3)).T
    values = np.concatenate([[np.inf], np.where(violation == 0, f, np.inf)])
    return values[np.searchsorted(counts, evaluations, side="right")]


def median_curves(records: Iterable[Record]) -> pd.DataFrame:
    """Quartiles of the best feasible f, a row for each problem, method and count of evaluations.

    A run with no feasible point yet ranks last, and a quartile that falls on one is missing.
    """
    tables = []
    for (problem, dim, method), runs in _grouped(records, "problem", "dim", "method").items():
        counts = _counts(runs)
        values = np.array([best_so_far(run, counts) for run in runs])
        ordered = np.sort(values, axis=0)
        quartiles = [_quantile(ordered, share) for share in (0.25, 0.5, 0.75)]
        known = np.nan if runs[0]["best_known"] is None else runs[0]["best_known"]
        columns = [problem, dim, method, counts, *quartiles, np.isfinite(values).mean(axis=0), known]
        tables.append(pd.DataFrame(dict(zip(_BAND, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_BAND)


def targets_reached(records: Iterable[Record], targets: Array = TARGETS) -> pd.DataFrame:
    """The `share` of pairs of run and target error that each `method` has reached after `evaluations`.

    Problems without a best known value are left out.
    """
    known = [each for each in records if each["best_known"] is not None]
    counts, rising = _counts(known), np.sort(targets)
    rows = []
    for (method,), runs in _grouped(known, "method").items():
        errors = np.array([best_so_far(run, counts) - run["best_known"] for run in runs])
        shares = 1 - np.searchsorted(rising, errors).mean(axis=0) / len(rising)
        rows += [(method, count, share) for count, share in zip(counts, shares, strict=True)]
    return pd.DataFrame(rows, columns=["method", "evaluations", "share"])


def _grouped(records: Iterable[Record], *keys: str) -> dict[tuple[object, ...], list[Record]]:
    groups = defaultdict(list)
    for record in sorted(records, key=lambda each: each["number"]):
        groups[tuple(record[key] for key in keys)].append(record)
    return groups


def _counts(runs: Sequence[Record]) -> Array:
    last = max((run["nfev"] or 1 for run in runs), default=1)
    return np.array([*(count for count in CHECKPOINTS if count < last), last])


def _quantile(ordered: Array, share: float) -> Array:
    """As NumPy's, which gives NaN and a warning beside an infinite value even when it has no weight."""
    below, weight = divmod(share * (len(ordered) - 1), 1)
    value = ordered[int(below)]
    if weight:
        value = (1 - weight) * value + weight * ordered[int(below) + 1]
    return np.where(np.isfinite(value), value, np.nan)
