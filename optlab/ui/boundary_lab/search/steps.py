"""Four ways to a boundary from one pair of points, step by step."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.boundary_search.bisection import Cut, cut_pairs
from optlab.operators.boundary_search.gradient_projection import GradientStep, project_points
from optlab.operators.boundary_search.target import Target
from optlab.operators.repair import Outcome, Repairs
from optlab.ui.boundary_lab.geometry import (
    Point,
    evaluated,
    flat_remark,
    free_evaluator,
    number_text,
    pair_text,
)

#: By their ids in links.
SEARCHES = {"bs": "BS", "bs-r": "BS-r", "bs-g": "BS-G", "adaptive": "Adaptive"}
_MOST_CUTS, _MOST_GRADIENT_STEPS = 100, 20
_DIGITS = 7
_ENDINGS = {
    Outcome.ARRIVED: "arrives",
    Outcome.NEAR: "ends within δ",
    Outcome.NO_GRADIENT: "stops: the gradient is zero or undefined",
}


class TextTable(NamedTuple):
    """A table of text."""

    columns: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Attempt:
    """One method's steps. Without a `result` it could not start, and `why_not` says why."""

    name: str
    title: str
    steps: Sequence[Cut | GradientStep]
    result: Repairs | None
    why_not: str = ""

    @property
    def cuts(self) -> bool:
        return self.name != SEARCHES["bs-g"]

    @property
    def costs(self) -> list[int]:
        """The evaluations spent after each step; those of the pair are not counted."""
        return [step.number if isinstance(step, Cut) else step.cost for step in self.steps]

    @property
    def values(self) -> Array:
        return np.array([step.values[0] for step in self.steps])

    @property
    def ending(self) -> str:
        """What follows the method's name."""
        if self.result is None:
            return "cannot start"
        outcome = Outcome(self.result.outcomes[0])
        return _ENDINGS.get(outcome, outcome.words)


@dataclass(frozen=True)
class Comparison:
    target: Target
    #: The points a and b.
    pair: Population
    attempts: list[Attempt]
    #: What is odd about the pair, if anything.
    remark: str

    def summary(self) -> TextTable:
        rows = []
        for each in self.attempts:
            cells = ["", "", "", ""]
            if each.result:
                end = each.result.points
                cells = [pair_text(end.x, 5), number_text(self.target.values(end)[0])]
                cells += [str(each.result.steps[0]), str(each.result.costs[0])]
            rows.append([each.name, *cells, each.ending])
        return TextTable(
            ["Method", "Point reached", self.target.symbol, "Steps", "Evaluations", "Outcome"], rows
        )

    def working(self, attempt: Attempt) -> TextTable:
        """Every step, with the numbers needed to check it by hand."""
        given = ["Cut", "a", "b", "r", "b + r (a − b)"] if attempt.cuts else ["Step", "From", "Move", "To"]
        rows = []
        for step, cost in zip(attempt.steps, attempt.costs, strict=True):
            if isinstance(step, Cut):
                cells = [
                    pair_text(step.a, _DIGITS),
                    pair_text(step.b, _DIGITS),
                    number_text(step.ratios[0], 5),
                ]
                verdict = f"replaces {'a' if step.values[0] <= 0 else 'b'}"
            else:
                cells, verdict = (
                    [pair_text(step.starts, _DIGITS), pair_text(step.vectors, _DIGITS)],
                    "goes on",
                )
            cells += [pair_text(step.points.x, _DIGITS), number_text(step.values[0], 4)]
            rows.append([str(step.number), *cells, "is done" if step.arrived[0] else verdict, str(cost)])
        return TextTable([*given, self.target.symbol, "So it", "Evaluations"], rows)


def compare_searches(
    problem: Problem,
    target: Target,
    a: Point,
    b: Point,
    ratio: float,
    tolerance: float,
    searches: Iterable[str] = tuple(SEARCHES),
) -> Comparison:
    pair, remark = evaluated(problem, [a, b]), ""
    values = target.values(pair)
    if values[1] <= 0 < values[0] < np.inf:
        pair, values = pair[::-1], values[::-1]
        remark = f"The point given as a is {target.side(1)} and the other is not, so they have changed names."
    no_pair = _why_no_pair(target, values)
    rules = {
        "bs": ("cut in half", 0.5),
        "bs-r": (f"cut at r = {ratio:g}", ratio),
        "adaptive": ("r from the values", None),
    }

    def attempt(search: str) -> Attempt:
        if search not in rules:
            return gradient_search(problem, target, pair[1], tolerance)
        name, (rule, share), cuts = SEARCHES[search], rules[search], list[Cut]()
        if no_pair:
            return Attempt(name, f"{name} · {rule}", cuts, None, no_pair)
        limits: dict[str, Any] = {"ratio": share, "tolerance": tolerance, "most": _MOST_CUTS}
        result = cut_pairs(free_evaluator(problem), pair[0], pair[1], target, watch=cuts.append, **limits)
        return Attempt(name, f"{name} · {rule}", cuts, result)

    with np.errstate(all="ignore"):
        attempts = [attempt(search) for search in searches]
    for first in (step for each in attempts for step in each.steps[:1] if isinstance(step, GradientStep)):
        remark = remark or flat_remark(problem, {target.symbol: first.vectors[0]})
    return Comparison(target, pair, attempts, remark)


def _why_no_pair(target: Target, values: Array) -> str:
    for name, value in zip("ab", values, strict=True):
        if not np.isfinite(value):
            return f"The problem is undefined at {name}, so that point is on neither side. Move it."
    if values[0] <= 0 < values[1]:
        return ""
    return (
        f"Both points are {target.side(values[0])}, so no boundary need lie between them. "
        f"Cuts need one {target.side(1 if values[0] <= 0 else -1)} too."
    )


def gradient_search(problem: Problem, target: Target, start: Population, tolerance: float) -> Attempt:
    name, title, values = "BS-G", "BS-G · gradient from b", target.values(start)
    if not np.isfinite(values[0]):
        return Attempt(name, title, [], None, "There is no gradient at b, where the problem is undefined.")
    if not target.violations(values)[0]:
        return Attempt(name, title, [], None, f"b already meets {target.name}, so it has no move to make.")
    projections: list[GradientStep] = []
    result = project_points(
        free_evaluator(problem),
        start,
        target,
        tolerance=tolerance,
        most=_MOST_GRADIENT_STEPS,
        watch=projections.append,
    )
    return Attempt(name, title, projections, result)
