"""How the best value falls under other seeds, so that a user can tell luck from effect."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from optlab.result import Result
from optlab.setups import Setup
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.shared.cache import SharedCache

SEEDS = 12
_POINTS = 120

_bands: SharedCache[dict[str, Any]] = SharedCache(64)


def seed_band(setup: Setup, request: DraftRequest) -> dict[str, Any]:
    def make() -> dict[str, Any]:
        others = [replace(setup, seed=setup.seed + step) for step in range(1, SEEDS + 1)]
        return band_of([request.run(other, trace=False) for other in others])

    return _bands.get(repr(setup), make)


def band_of(results: Sequence[Result]) -> dict[str, Any]:
    """The lowest, median and highest best f of the feasible runs; None until most runs are feasible."""
    evaluations = np.unique(np.linspace(1, max(result.nfev for result in results), _POINTS).round())
    best = np.full((len(results), len(evaluations)), np.inf)
    for row, result in zip(best, results, strict=True):
        for count, f, violation in result.history:
            row[np.searchsorted(evaluations, count) :] = f if violation == 0 else np.inf
    # A run with nothing feasible counts as the worst, so the median is finite once most have something.
    median = np.median(best, axis=0)
    lines = {
        "low": best.min(axis=0),
        "median": median,
        "high": np.where(np.isfinite(best), best, -np.inf).max(axis=0),
    }
    shown = np.isfinite(median) & np.isfinite(lines["low"])
    band = {
        name: [float(f) if known else None for f, known in zip(line, shown, strict=True)]
        for name, line in lines.items()
    }
    return band | {"evaluations": evaluations.tolist(), "seeds": len(results)}
