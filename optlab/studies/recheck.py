"""Whether a sweep's winner is still ahead on seeds that played no part in choosing it."""

import math
from typing import NamedTuple

import pandas as pd

from optlab.studies.analysis.significance import rank_sum_tests
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.studies.sweep import Cell, Measure, Sweep


class Recheck(NamedTuple):
    #: Only then may the winner be called best.
    confirmed: bool
    sentence: str


def judge(sweep: Sweep, winner: Cell, fresh: pd.DataFrame, measure: Measure) -> Recheck:
    """`fresh` holds the results of `sweep.recheck_plan`, for the winner and its nearest rivals."""
    name, seeds = f"“{sweep.label(winner)}”", f"{fresh['run'].nunique()} fresh seeds"
    if not fresh["feasible"].any():
        return Recheck(False, f"{name} did not hold up: on {seeds} no leading cell found a feasible point.")
    scores = dict(zip(sweep.cells, sweep.table(fresh)[measure].clip(lower=0), strict=True))
    own, leader = _shown(scores[winner], measure), sweep.leaders(fresh, measure, 1)[0]
    what = measure.replace("_", " ")
    tests = rank_sum_tests(fresh, sweep.label(winner))
    signs = dict(zip(tests["method"], tests["sign"], strict=True))
    if abs(scores[leader] - scores[winner]) > NEGLIGIBLE_ERROR:
        gap = "" if signs[sweep.label(leader)] == "+" else ", though that gap may be chance too"
        return Recheck(
            False,
            f"{name} led the sweep but did not hold up: on {seeds} “{sweep.label(leader)}” did better "
            f"({what} {_shown(scores[leader], measure)} against {own}){gap}.",
        )
    unbeaten = " or ".join(f"“{rival}”" for rival, sign in signs.items() if sign != "-")
    if unbeaten:
        return Recheck(
            False,
            f"{name} led the sweep but is not clearly best: on {seeds} ({what} {own}) "
            f"it does not beat {unbeaten} by more than chance.",
        )
    return Recheck(
        True,
        f"{name} holds up as the best: on {seeds} ({what} {own}) "
        "it beats the runners-up by more than chance.",
    )


def _shown(score: float, measure: Measure) -> str:
    if measure == "success_rate":
        return f"{score:.0%}"
    return "infeasible" if math.isinf(score) else f"{score:.3g}"
