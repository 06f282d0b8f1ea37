from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.genetic.breeding import Genetic, admit, tell_parents
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import Value
from optlab.core.population import Population
from optlab.core.search import Search, Steps
from optlab.core.sketch import Sketch

FRONTS = Layer("fronts, a colour each", "blue", size=0.6, plane="objectives")
FRONT_NUMBERS = Layer(FRONTS.name, plane="objectives", labels_below=True)
CROWDING_BOX = Layer(
    "crowding distance (larger dot: lonelier)", "ink", size=0.7, filled=True, plane="objectives"
)
NEIGHBOURS = Layer(CROWDING_BOX.name, "ink", size=0.7)
DROPPED = Layer("dropped", "grey", "cross", size=0.6)
DROPPED_SCORES = Layer(DROPPED.name, "grey", "cross", size=0.6, plane="objectives")
#: Later fronts share one colour.
_FRONTS_SHOWN = 5


@ALGORITHMS.register
class NondominatedSortingGA(Genetic):
    name = "nsga2"
    title = "Non-dominated sorting GA (NSGA-II)"
    about = (
        "A genetic algorithm for several objectives. Parents and children are sorted into fronts: the first "
        "holds those that no other beats in every objective, the second those beaten only by the first, and "
        "so on. Early fronts survive, and within a front the loneliest, so the members spread along the "
        "whole trade-off. A feasible point beats an infeasible one, and a smaller violation a larger."
    )
    citation = (
        "K. Deb, A. Pratap, S. Agarwal and T. Meyarivan (2002), A fast and elitist multiobjective genetic "
        "algorithm: NSGA-II."
    )
    why_no_handler = "its fronts already put feasible points first, and then the least violating"
    several_objectives = True
    classroom: ClassVar[Mapping[str, Value]] = {"population": 40}
    classroom_budget = 1600

    def run(self, search: Search) -> Steps:
        size = self.population
        members = self.first_members(search)
        fronts, crowding = standing(members)
        worst = np.nan_to_num(_scores(members), posinf=-np.inf).max(axis=0)
        while True:
            if search.sketch:
                _draw_fronts(search.sketch, members, fronts, crowding)
                _chart_progress(search.sketch, _scores(members)[members.feasible & (fronts == 0)], worst)
            replaced = yield members
            if replaced.size:
                fronts, crowding = standing(members)

            brood = self.breed(members, crowded_order(fronts, crowding, search.rng), search)
            children = search.evaluate(brood.mutated[:size])
            pool = Population.join(members, children)
            fronts, crowding = standing(pool)
            order = crowded_order(fronts, crowding, search.rng)
            rows = admit(members, children, order[:size])
            if search.sketch:
                _draw_selection(search.sketch, pool, fronts, order)
                tell_parents(search.sketch, brood, rows)
            fronts, crowding = fronts[rows], crowding[rows]


def standing(points: Population) -> tuple[Indices, Array]:
    """Each point's front, from 0, and its crowding distance within that front."""
    scores = _scores(points)
    fronts = nondominated_fronts(scores, points.violation)
    return fronts, crowding_distances(scores, fronts)


def crowded_order(fronts: Indices, crowding: Array, rng: np.random.Generator) -> Indices:
    """From best to worst: the earlier front, then the lonelier, then by lot."""
    return np.lexsort((rng.random(len(fronts)), -crowding, fronts))


def nondominated_fronts(scores: Array, violation: Array) -> Indices:
    """Peel off the feasible points that no other dominates; the infeasible follow by their violation."""
    feasible = violation == 0
    no_worse = np.ones((feasible.sum(),) * 2, dtype=bool)
    for column in scores[feasible].T:
        no_worse &= column[:, None] <= column
    dominates = no_worse & ~no_worse.T
    beaten_by, peeled, count = dominates.sum(axis=0), np.zeros(len(dominates), dtype=np.intp), 0
    while (front := np.flatnonzero(beaten_by == 0)).size:
        peeled[front], beaten_by[front] = count, -1
        beaten_by -= dominates[front].sum(axis=0)
        count += 1
    fronts = np.empty(len(scores), dtype=np.intp)
    fronts[feasible] = peeled
    fronts[~feasible] = count + np.unique(violation[~feasible], return_inverse=True)[1]
    return fronts


def crowding_distances(scores: Array, fronts: Indices) -> Array:
    """Summed over objectives: the gap between a point's two neighbours, as a share of its front's range.

    It is infinite at the ends of a front. A repeated point counts once, and its copies get zero.
    """
    distances = np.zeros(len(scores))
    distinct = np.unique(np.column_stack([fronts, scores]), axis=0, return_index=True)[1]
    for column in scores.T:
        rows = distinct[np.lexsort((column[distinct], fronts[distinct]))]
        values, front = column[rows], fronts[rows]
        first, last = np.searchsorted(front, front), np.searchsorted(front, front, side="right") - 1
        gaps = np.nan_to_num((np.roll(values, -1) - np.roll(values, 1)) / (values[last] - values[first]))
        gaps[first] = gaps[last] = np.inf
        distances[rows] += gaps
    return distances


def _scores(points: Population) -> Array:
    return points.f[:, None] if points.objectives is None else points.objectives


def _chart_progress(sketch: Sketch, front: Array, worst: Array) -> None:
    """The area between the front and the worst values of the first members, which is its hypervolume."""
    if front.shape[1] == 2:
        first, second = np.minimum(front[front[:, 0].argsort()], worst).T
        sketch.series("area that the front dominates", np.diff(first, append=worst[0]) @ (worst[1] - second))


def _draw_selection(sketch: Sketch, pool: Population, fronts: Indices, order: Indices) -> None:
    kept, dropped = np.split(order, 2)
    sketch.points(DROPPED, pool.x[dropped])
    if pool.objectives is not None:
        sketch.points(DROPPED_SCORES, pool.objectives[dropped[np.isfinite(pool.violation[dropped])]])
    last, count = fronts[kept[-1]], fronts.max() + 1
    offered, taken = np.count_nonzero(fronts == last), np.count_nonzero(fronts[kept] == last)
    whole = last + (taken == offered)
    survivors = [f"the first {whole} whole" if whole > 1 else "the first whole"] * bool(whole)
    survivors += [f"the {taken} loneliest of the {offered} in front {last + 1}"] * bool(taken < offered)
    sketch.say(
        f"{len(pool)} parents and children form {count} front{'s' * bool(count > 1)}. "
        f"Kept: {', and '.join(survivors)}."
    )


def _draw_fronts(sketch: Sketch, members: Population, fronts: Indices, crowding: Array) -> None:
    # In an even front of n points each has a distance of 2 / n for each objective.
    even = 2 * _scores(members).shape[1] / np.bincount(fronts)[fronts]
    sizes = np.where(members.feasible, np.sqrt(crowding / even).clip(0.6, 1.4), 1)
    sketch.members(groups=np.minimum(fronts, _FRONTS_SHOWN), sizes=sizes)
    if members.objectives is None:
        return
    for front in range(_FRONTS_SHOWN):
        rows = np.flatnonzero((fronts == front) & members.feasible)
        rows = rows[members.f[rows].argsort()]
        scores = members.objectives[rows]
        if scores.shape[1] > 2 or not rows.size:
            break
        sketch.lines(FRONTS, scores, groups=front)
        if fronts.any():
            sketch.labels(FRONT_NUMBERS, scores[0], [str(front + 1)], groups=front)
        if front == 0 and len(rows) > 2:
            loneliest = 1 + int(np.nan_to_num(crowding[rows[1:-1]], posinf=0).argmax())
            sketch.boxes(CROWDING_BOX, scores[loneliest - 1], scores[loneliest + 1])
            sketch.lines(NEIGHBOURS, members.x[rows[loneliest - 1 : loneliest + 2]])
