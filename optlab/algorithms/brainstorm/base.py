"""The generation that BSO, MBSO and SMBSO share: group, replace a centre, create, select."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from optlab.algorithms.base import Algorithm
from optlab.algorithms.brainstorm.clustering import cell_walls, nearest
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import Value, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

CELLS = Layer("clusters", "grey", "plus", size=0.8, dashed=True)
CENTRES = Layer("centres", "ink", "ring", size=1.8)
JUMP = Layer("centres", "ink", "flash", dashed=True)
BLEND = Layer("one new idea", "pink", dashed=True)
BASE = Layer("one new idea", "ink", "square", size=0.7)
NEW_IDEA = Layer("one new idea", "red", "diamond")
REACH = Layer("one new idea", "red", size=0.6, filled=True)
_IDEAS_PER_DRAW = 4000


class Recipe(NamedTuple):
    """The chance in one generation. Each new idea has a column in all but `seeds`."""

    #: The different ideas from which the clusters grow.
    seeds: Indices
    #: (2, n): the cluster of either parent, and its place there, from 0 (the centre) to 1.
    clusters: Indices
    places: Array
    #: (n, 1): the second parent's share of the base, which is 0 if one cluster is used.
    blend: Array
    #: (2, n): two different ideas of the whole population.
    partners: Indices


class Brainstorm(Algorithm):
    family = "Brainstorm"
    cast = "ideas"
    classroom: ClassVar[Mapping[str, Value]] = {"population": 30, "clusters": 3}

    population: int = param(
        100, 2, 100_000, slider=(2, 200), main=True, label="Ideas, NP", help="More is slower but surer."
    )
    clusters: int = param(
        5,
        1,
        1000,
        slider=(1, 10),
        main=True,
        label="Clusters, M",
        help="More keep more places in play. There are never more clusters than ideas.",
    )
    p_replace: float = param(
        0.2,
        0,
        1,
        main=True,
        label="Chance to replace a centre, p-replace",
        help="Higher swaps a cluster's best idea for a random one more often.",
    )
    p_one: float = param(
        0.8,
        0,
        1,
        label="Chance to use one cluster, p-one",
        help="Higher blends ideas of two clusters less often.",
    )
    p_one_centre: float = param(
        0.4,
        0,
        1,
        label="Chance to use its centre, p-one-center",
        help="Higher builds on a cluster's best idea more often.",
    )
    p_two_centres: float = param(
        0.5,
        0,
        1,
        label="Chance to blend two centres, p-two-center",
        help="Higher blends the best ideas, not random ones.",
    )

    def anchors(self, x: Array, seeds: Indices) -> Array:
        """One point per cluster; each idea joins the nearest."""
        return x.take(seeds, axis=0)

    def perturb(self, bases: Array, x: Array, partners: Indices, search: Search) -> Array:
        """The new ideas, one from each base."""
        raise NotImplementedError

    def draw_reach(self, base: Array, partners: Array, search: Search) -> None:
        """Show where the new idea of one base may fall."""
        raise NotImplementedError

    def centre_chance(self, rng: np.random.Generator, shape: tuple[int, ...]) -> float | Array:
        """How likely a base from one cluster is to be its centre."""
        return self.p_one_centre

    def run(self, search: Search) -> Steps:
        rng, sketch = search.rng, search.sketch
        ideas = search.evaluate(search.uniform(self.population))
        if sketch:
            sketch.say(f"{len(ideas)} ideas start at random places.")
        for recipe in self._recipes(rng):
            yield ideas
            anchors = self.anchors(ideas.x, recipe.seeds)
            members, starts, sizes = _group(ideas, anchors, recipe.seeds, search)
            replacing = rng.random() < self.p_replace
            if replacing:
                _replace(ideas, members[starts[rng.integers(len(starts))]], search)

            places = (recipe.places * sizes[recipe.clusters]).astype(np.intp)
            parents = ideas.x.take(members[starts[recipe.clusters] + places], axis=0)
            bases = parents[0] + recipe.blend * (parents[1] - parents[0])
            new = search.evaluate(self.perturb(bases, ideas.x, recipe.partners, search))
            if sketch:
                sketch.points(CENTRES, ideas.x[members[starts]])
                self.draw_reach(bases[0], ideas.x[recipe.partners[:, 0]], search)
                if recipe.blend[0]:
                    sketch.lines(BLEND, parents[:, 0])
                sketch.points(BASE, bases[0])
                sketch.points(NEW_IDEA, new.x[0])

            ideas, kept = _select(ideas, new, search)
            if sketch:
                born = kept >= 0
                sketch.parents(np.where(recipe.blend != 0, parents, parents[0])[:, kept], born)
                _draw_clusters(ideas, anchors, search)
                jump = ", and a centre jumps at random" if replacing else ""
                sketch.say(f"Selection keeps {born.sum()} of {len(ideas)} new ideas{jump}.")
        return None

    def _recipes(self, rng: np.random.Generator) -> Iterator[Recipe]:
        """No choice here depends on the ideas, so many generations' worth are drawn at once."""
        count, clusters = self.population, min(self.clusters, self.population)
        shape = (max(1, _IDEAS_PER_DRAW // count), count)
        while True:
            order, mode, centre, weight = rng.random((4, *shape))
            two = (mode >= self.p_one) & (clusters > 1)
            from_members = centre >= np.where(two, self.p_two_centres, self.centre_chance(rng, shape))
            yield from map(
                Recipe,
                order.argpartition(clusters - 1)[:, :clusters],
                _two_different(rng, clusters, shape),
                rng.random((shape[0], 2, count)) * from_members[:, None],
                (weight * two)[..., None],
                _two_different(rng, count, shape),
            )


def _two_different(rng: np.random.Generator, limit: int, shape: tuple[int, int]) -> Indices:
    """(generations, 2, ideas) of numbers below `limit`, the two unequal wherever that is possible."""
    first, second = rng.integers(limit, size=shape), rng.integers(max(1, limit - 1), size=shape)
    return np.stack([first, second + (second >= first) * (limit > 1)], axis=1)


def _group(
    ideas: Population, anchors: Array, seeds: Indices, search: Search
) -> tuple[Indices, Indices, Indices]:
    """The rows cluster by cluster, each led by its centre; where each cluster starts; and its size."""
    labels = nearest(ideas.x, anchors)
    sizes = np.bincount(labels, minlength=len(seeds))
    if np.count_nonzero(sizes) < len(seeds):
        # Ideas that coincide leave a cluster empty, unless each keeps its seed.
        labels[seeds] = np.arange(len(seeds))
        sizes = np.bincount(labels)
    best_first = search.handler.sort(ideas)
    members = best_first[labels[best_first].argsort(kind="stable")]
    return members, np.add.accumulate(sizes) - sizes, sizes


def _replace(ideas: Population, centre: np.intp, search: Search) -> None:
    stranger = search.evaluate(search.uniform(1))
    if search.sketch:
        search.sketch.arrows(JUMP, ideas.x[centre], stranger.x)
    ideas.put(centre, stranger)


def _select(ideas: Population, new: Population, search: Search) -> tuple[Population, Indices]:
    """The survivors, and the row of each among the new ideas, which is negative for an old one."""
    handler, count = search.handler, len(ideas)
    if handler.ranks_pool:
        pool = Population.join(ideas, new)
        survivors = handler.rank(pool)[:count]
        return pool[survivors], survivors - count
    wins = handler.better(new, ideas)
    ideas.accept(wins, new)
    return ideas, np.where(wins, np.arange(count), -1)


def _draw_clusters(ideas: Population, anchors: Array, search: Search) -> None:
    # Numbered from left to right, a place tends to keep its colour although the seeds change.
    search.sketch.members(groups=nearest(ideas.x, anchors[anchors[:, 0].argsort()]))
    search.sketch.points(CELLS, anchors)
    if search.dim == 2:
        search.sketch.lines(CELLS, cell_walls(anchors, search.lower, search.upper))
