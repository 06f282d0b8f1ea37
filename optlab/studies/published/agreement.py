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
#: Errors that differ by more than this factor never agree, nor do rates that differ by more than this.
_GAP, _RATE_GAP = 10, 0.25
#: Feasible runs needed to estimate chance, and runs needed to say that none is ever feasible.
FEWEST, _FEWEST_INFEASIBLE = 3, 10


class Verdict(StrEnum):
    AGREES = "agrees"
    BETTER = "better"
    WORSE = "worse"
    #: Where neither side is the better one.
    DIFFERS = "differs"
    #: Between two of our own methods.
    NO_DIFFERENCE = "no difference"
    UNDECIDED = "undecided"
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


def judge(claim: Claim, values: Array, runs: int, optimum: float | None, success: float = 0.0) -> Judgement:
    """`values` are those of the feasible runs among our `runs`. An error up to `success` is no gap."""
    measured = float(_STATISTICS[claim.statistic](values)) if len(values) else None
    if claim.value is not None and optimum is not None and claim.value + claim.slack < optimum:
        return Judgement(Verdict.BELOW_OPTIMUM, measured)
    by_feasibility = _by_feasibility(claim, len(values), runs)
    if claim.value is None or by_feasibility != Verdict.AGREES:
        return Judgement(by_feasibility, measured)
    if measured is None:
        return Judgement(Verdict.WORSE if runs >= _FEWEST_INFEASIBLE else Verdict.TOO_FEW_RUNS, None)
    difference = measured - claim.value
    chance = _chance(claim, values, published_is_lower=difference > 0)
    allowed = claim.slack + (chance or 0.0)
    if abs(difference) <= allowed:
        # Scattered runs allow almost anything, and that is no evidence of agreement.
        low, high = sorted(value - (optimum or 0.0) for value in (measured, claim.value))
        apart = abs(difference) > max(claim.slack, success) and high > _GAP * low
        apart &= optimum is not None or low >= 0
        return Judgement(Verdict.UNDECIDED if apart else Verdict.AGREES, measured, allowed)
    if chance is None:
        return Judgement(Verdict.TOO_FEW_RUNS, measured)
    return Judgement(Verdict.WORSE if difference > 0 else Verdict.BETTER, measured, allowed)


def _by_feasibility(claim: Claim, feasible: int, runs: int) -> Verdict:
    theirs = claim.feasible_runs
    verdict = Verdict.AGREES if theirs is None else compare_rates(feasible, runs, theirs, claim.runs)
    # Unless the counts differ for certain, the values decide.
    return Verdict.AGREES if verdict == Verdict.UNDECIDED and claim.value is not None else verdict


def compare_rates(ours: int, our_trials: int, theirs: int, their_trials: int) -> Verdict:
    """Fisher's exact test on two counts of successes."""
    lead = ours / max(our_trials, 1) - theirs / their_trials
    if stats.fisher_exact([[ours, our_trials - ours], [theirs, their_trials - theirs]]).pvalue >= ALPHA:
        return Verdict.UNDECIDED if abs(lead) > _RATE_GAP else Verdict.AGREES
    return Verdict.BETTER if lead > 0 else Verdict.WORSE


def _chance(claim: Claim, values: Array, published_is_lower: bool) -> float | None:
    """How far apart the two figures may fall if both sets of runs come from one method."""
    count = len(values)
    if claim.statistic == "median":
        # The number of our runs below their median follows this law, whatever the shape of the results.
        half = (claim.runs + 1) / 2
        if rank := int(stats.betabinom.ppf(ALPHA / 2, count, half, half)):
            end = np.sort(values)[rank - 1 if published_is_lower else -rank]
            return float(abs(end - np.median(values)))
    if count < FEWEST:
        return None
    ours = float(np.var(values, ddof=1))
    allowed = _student(ours * (1 / count + 1 / claim.runs), count - 1)
    if claim.std is not None and claim.runs > 1:
        # Pooled or Welch's, whichever allows more: a few stuck runs make the two spreads very unequal.
        theirs, freedom = claim.std**2, count + claim.runs - 2
        pooled = ((count - 1) * ours + (claim.runs - 1) * theirs) / freedom
        allowed = _student(pooled * (1 / count + 1 / claim.runs), freedom)
        if variance := ours / count + theirs / claim.runs:
            share = ours / count / variance
            welch = 1 / (share**2 / (count - 1) + (1 - share) ** 2 / (claim.runs - 1))
            allowed = max(allowed, _student(variance, welch))
    return allowed * (_MEDIAN_SPREAD if claim.statistic == "median" else 1)


def _student(variance: float, freedom: float) -> float:
    return float(stats.t.ppf(1 - ALPHA / 2, freedom)) * math.sqrt(variance)
