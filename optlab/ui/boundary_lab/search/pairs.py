"""The boundaries that a plane problem offers, and a pair of points that shows one of them well."""

import numpy as np

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.boundary_search.bisection import cut_pairs
from optlab.operators.boundary_search.gradient_projection import project_points
from optlab.operators.boundary_search.target import Target
from optlab.operators.repair import Outcome
from optlab.ui.boundary_lab.geometry import (
    Point,
    evaluated,
    free_evaluator,
    near_the_edge,
    opening_view,
    round_points,
)

REGION = "region"
_SAMPLE, _CANDIDATES, _ZOOMS = 1500, 500, 5


def targets_of(problem: Problem) -> dict[str, Target]:
    """Each constraint by its name and, where several inequalities enclose it, the feasible region."""
    centre = evaluated(problem, problem.bounds.mean(axis=1))
    each = [Target.of(centre, k) for k in range(problem.n_ineq + problem.n_eq)]
    whole = {REGION: Target()} if problem.n_ineq > 1 and not problem.n_eq else {}
    return {target.name: target for target in each} | whole


def good_pair(problem: Problem, target: Target) -> tuple[Point, Point]:
    """A point inside and one outside; if the target seems to have one side only, two points on that."""
    with np.errstate(all="ignore"):
        points = _both_sides(problem, target)
        values = target.values(points)
        inside, outside = np.flatnonzero(values <= 0), np.flatnonzero((values > 0) & np.isfinite(values))
        if inside.size and outside.size:
            rng = np.random.default_rng(0)
            a, b = (points[rng.choice(rows, _CANDIDATES)] for rows in (inside, outside))
            best = _merit(problem, target, a, b).argmax()
            ends = np.array([a.x[best], b.x[best]])
        else:
            ends = points.x[np.argsort(near_the_edge(points.x, opening_view(problem)), kind="stable")[:2]]
    (ax, ay), (bx, by) = ends.tolist()
    return (ax, ay), (bx, by)


def _both_sides(problem: Problem, target: Target) -> Population:
    """Points in view. While a side is missing, the whole box is added, then ever closer looks."""
    points, view = evaluated(problem, round_points(opening_view(problem), _SAMPLE)), problem.bounds
    for _ in range(_ZOOMS):
        values = target.values(points)
        if (values < 0).any() and ((values > 0) & np.isfinite(values)).any():
            break
        points = Population.join(points, evaluated(problem, round_points(view, _SAMPLE)))
        nearest = points.x[np.abs(target.values(points)).argmin()]
        view = nearest[:, None] + np.ptp(view, axis=1, keepdims=True) * [-0.05, 0.05]
        view = view.clip(problem.bounds[:, :1], problem.bounds[:, 1:])
    return points


def _merit(problem: Problem, target: Target, a: Population, b: Population) -> Array:
    """High for a long pair in view, on which every method has something to show."""
    evaluate, view = free_evaluator(problem), opening_view(problem)
    cuts, projections = cut_pairs(evaluate, a, b, target, most=20), project_points(evaluate, b, target)
    midpoints = evaluate((a.x + b.x) / 2)
    widths = np.maximum(np.ptp(view, axis=1), 1e-300)

    def apart(one: Population, other: Population, enough: float) -> Array:
        return np.minimum(np.linalg.norm((one.x - other.x) / widths, axis=1) / enough, 1)

    return (
        3 * apart(a, b, 0.7)
        + apart(a, cuts.points, 0.2)
        + apart(b, cuts.points, 0.2)
        # A first cut that all but hits the boundary would hide the next ones.
        + 2 * apart(midpoints, cuts.points, 0.1)
        + 3 * apart(b, projections.points, 0.3)
        + apart(cuts.points, projections.points, 0.15)
        + 3 * (cuts.steps >= 6)
        + 2 * np.isin(projections.outcomes, [Outcome.ARRIVED, Outcome.NEAR])
        + 2 * (projections.steps >= 2)
        + 0.5 * (np.abs(target.values(projections.points)) <= 1e-4)
        # A boundary point that breaks no other constraint is the kind that a run wants.
        + (cuts.points.violation < 1e-3)
        + 0.5 * a.feasible
        - 2 * sum(near_the_edge(each.x, view).clip(max=2) for each in (a, b, projections.points))
    )
