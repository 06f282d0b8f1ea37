"""Whether our runs agree with a published figure, allowing for chance and for the printed digits."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from optlab.core.arrays import Array
from optlab.studies.analysis.significance import ALPHA

_STATISTICS: dict[str, Callable[[Array], Any]] = {"best": np.min, "median": np.median, "mean": np.mean}
#: A median of normal values varies this much more than their mean.
_MEDIAN_SPREAD = math.sqrt(math.pi / 2)


class Verdict(StrEnum):
    AGREES = "agrees"
    BETTER = "better"
    WORSE = "worse"
    BELOW_OPTIMUM = "published below optimum"
    TOO_FEW_RUNS = "too few runs"


class Claim(NamedTuple):
    """What a source says of one method on one problem."""

    #: best, median or mean.
    statistic: str
    #: None if no run was feasible.
    value: float | None
    #: A difference up to this is rounding.
    slack: float
    runs: int
    std: float | None = None
    feasible_runs: int | None = None


class Judgement(NamedTuple):
    verdict: Verdict
    measured: float | None
    #: The largest difference that would still agree; None where values were not compared.
    allowed: float | None = None


def judge(claim: Claim, values: Array, runs: int, optimum: float | None) -> Judgement:
    """`values` are those of the feasible runs among our `runs`."""
    measured = float(_STATISTICS[claim.statistic](values)) if len(values) else None
    if claim.value is not None and optimum is not None and claim.value + claim.slack < optimum:
        return Judgement(Verdict.BELOW_OPTIMUM, measured)
    by_feasibility = _by_feasibility(claim, len(values), runs)
    if claim.value is None or by_feasibility != Verdict.AGREES:
        return Judgement(by_feasibility, measured)
    if measured is None:
        return Judgement(Verdict.WORSE, None)
    difference = measured - claim.value
    chance = _chance(claim, values, published_is_lower=difference > 0)
    allowed = claim.slack + (chance or 0.0)
    if abs(difference) <= allowed:
        return Judgement(Verdict.AGREES, measured, allowed)
    if chance is None:
        return Judgement(Verdict.TOO_FEW_RUNS, measured)
    return Judgement(Verdict.WORSE if difference > 0 else Verdict.BETTER, measured, allowed)


def _by_feasibility(claim: Claim, feasible: int, runs: int) -> Verdict:
    theirs = claim.feasible_runs
    if theirs is None:
        return Verdict.AGREES
    if stats.fisher_exact([[feasible, runs - feasible], [theirs, claim.runs - theirs]]).pvalue >= ALPHA:
        return Verdict.AGREES
    return Verdict.BETTER if feasible / runs > theirs / claim.runs else Verdict.WORSE


def _chance(claim: Claim, values: Array, published_is_lower: bool) -> float | None:
    """How far apart the two figures may fall if both sets of runs come from one method."""
    count = len(values)
    if claim.statistic == "median":
        # The number of our runs below their median follows this law, whatever the shape of the results.
        half = (claim.runs + 1) / 2
        if rank := int(stats.betabinom.ppf(ALPHA / 2, count, half, half)):
            end = np.sort(values)[rank - 1 if published_is_lower else -rank]
            return float(abs(end - np.median(values)))
    squares, freedom = count * float(np.var(values)), count - 1
    if claim.std is not None:
        squares, freedom = squares + (claim.runs - 1) * claim.std**2, freedom + claim.runs - 1
    if not freedom:
        return None
    error = math.sqrt(squares / freedom * (1 / count + 1 / claim.runs))
    return (
        stats.t.ppf(1 - ALPHA / 2, freedom) * error * (_MEDIAN_SPREAD if claim.statistic == "median" else 1)
    )
