"""The boundaries that a problem offers, a pair of points that shows one well, and a plane for the pair."""

from functools import lru_cache

import numpy as np

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.operators.boundary_search.bisection import cut_pairs
from optlab.operators.boundary_search.gradient_projection import project_points
from optlab.operators.boundary_search.target import Target
from optlab.operators.repair import Outcome
from optlab.player.oblique import box_widths
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane
from optlab.ui.boundary_lab.geometry import (
    Point,
    evaluated,
    free_evaluator,
    near_the_edge,
    opening_view,
    round_points,
    rounded,
)
from optlab.ui.boundary_lab.search.steps import gradient_search

REGION = "region"
_SAMPLE, _CANDIDATES, _ZOOMS = 1500, 500, 5
_ROUNDS, _BROOD = 60, 300


@lru_cache(maxsize=32)
def targets_of(problem: Problem) -> dict[str, Target]:
    """Each constraint by its name and, where several inequalities enclose it, the feasible region."""
    centre = evaluated(problem, problem.bounds.mean(axis=1))
    each = [Target.of(centre, k) for k in range(problem.n_ineq + problem.n_eq)]
    whole = {REGION: Target()} if problem.n_ineq > 1 and not problem.n_eq else {}
    return {target.name: target for target in each} | whole


@lru_cache(maxsize=32)
def usual_target(problem: Problem) -> str:
    """The first that has two sides in the box, which `x >= 0` has not."""
    targets = targets_of(problem)
    with np.errstate(all="ignore"):
        # With many variables a closer look is dear, so a chance sample goes first.
        if problem.dim > 2:
            sample = evaluated(problem, round_points(problem.bounds, 100))
            for name, target in targets.items():
                if _crossed(target, sample):
                    return name
        for name, target in targets.items():
            if _crossed(target, _both_sides(problem, target)):
                return name
    return next(iter(targets))


def _crossed(target: Target, points: Population) -> bool:
    inside = target.values(points) <= 0
    return bool(inside.any() and not inside.all())


def good_pair(problem: Problem, target: Target) -> tuple[Point, Point]:
    """A point inside and one outside; if the target seems to have one side only, two points on that."""
    with np.errstate(all="ignore"):
        points = _both_sides(problem, target)
        values = target.values(points)
        inside, outside = np.flatnonzero(values <= 0), np.flatnonzero((values > 0) & np.isfinite(values))
        if inside.size and outside.size:
            rng, count = np.random.default_rng(0), 2 * _CANDIDATES // problem.dim
            a, b = (points[rng.choice(rows, count)] for rows in (inside, outside))
            if problem.dim > 2:
                a = _facing(problem, target, a, b)
            best = _merit(problem, target, a, b).argmax()
            ends = np.array([a.x[best], b.x[best]])
        else:
            ends = points.x[np.argsort(near_the_edge(points.x, opening_view(problem)), kind="stable")[:2]]
    return tuple(ends[0].tolist()), tuple(ends[1].tolist())


@lru_cache(maxsize=32)
def plane_of_pair(problem: Problem, target: Target, pair: tuple[Point, ...]) -> DrawnPlane:
    """It holds a and b, and as far as it can the gradient steps from b."""
    with np.errstate(all="ignore"):
        steps = gradient_search(problem, target, evaluated(problem, pair[1]), 1e-4).steps
    points = np.vstack([pair, *(step.points.x for step in steps[-1:])])
    return DrawnPlane.through(problem, pair, points, target.constraint)


def _both_sides(problem: Problem, target: Target) -> Population:
    """Points in view. While a side is missing, the whole box is added, then ever closer looks."""
    points, view = evaluated(problem, round_points(opening_view(problem), _SAMPLE)), problem.bounds
    for _ in range(_ZOOMS if problem.dim == 2 else 1):
        values = target.values(points)
        if (values < 0).any() and ((values > 0) & np.isfinite(values)).any():
            break
        points = Population.join(points, evaluated(problem, round_points(view, _SAMPLE)))
        nearest = points.x[np.abs(target.values(points)).argmin()]
        view = nearest[:, None] + np.ptp(view, axis=1, keepdims=True) * [-0.05, 0.05]
        view = view.clip(problem.bounds[:, :1], problem.bounds[:, 1:])
    for sign in (1, -1) if problem.dim > 2 else ():
        if not (sign * target.values(points) < 0).any():
            points = Population.join(points, _descend(problem, target, points, sign))
    return points


def _descend(problem: Problem, target: Target, points: Population, sign: int) -> Population:
    """Towards a side that chance does not hit: each brood is drawn round the best fifth of the last."""
    rng = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        values = sign * target.values(points)
        if np.count_nonzero(values < 0) > _BROOD // 10:
            break
        best = points[np.argsort(np.where(np.isfinite(values), values, np.inf))[: _BROOD // 5]]
        base, one, other = best.x[rng.integers(len(best), size=(3, _BROOD))]
        points = Population.join(best, evaluated(problem, base + 0.6 * (one - other)))
    return points


def _facing(problem: Problem, target: Target, a: Population, b: Population) -> Population:
    """In many variables a chance pair only grazes the boundary. So a moves to where b's gradient leads."""
    reached = project_points(free_evaluator(problem), b, target).points.x
    way, chance = reached - b.x, a.x - b.x
    lengths = [
        np.linalg.norm(each / box_widths(problem.bounds), axis=1, keepdims=True) for each in (way, chance)
    ]
    aimed = b.x + 1.4 * way + chance * np.minimum(1, lengths[0] / lengths[1])
    moved = evaluated(problem, rounded(np.nan_to_num(aimed), opening_view(problem)).clip(*problem.bounds.T))
    return evaluated(problem, np.where((target.values(moved) <= 0)[:, None], moved.x, a.x))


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
        + 6 * (problem.dim > 2) * np.minimum(_squareness(problem, target, a, b, cuts.points), 0.7)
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


def _squareness(
    problem: Problem, target: Target, a: Population, b: Population, crossings: Population
) -> Array:
    """From 0 for a pair that runs along the boundary to 1 for one that crosses it at a right angle."""
    widths = box_widths(problem.bounds)
    probes = crossings.x[:, None] + 1e-6 * np.diag(widths)
    rises = target.values(evaluated(problem, probes.reshape(-1, problem.dim))).reshape(len(a), -1)
    normals, ways = rises - target.values(crossings)[:, None], (b.x - a.x) / widths
    lengths = np.linalg.norm(normals, axis=1) * np.linalg.norm(ways, axis=1)
    return np.nan_to_num(np.abs((normals * ways).sum(axis=1)) / lengths)
