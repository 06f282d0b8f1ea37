"""What the genetic algorithms share: tournaments, crossover, mutation, and their picture."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from optlab.algorithms.base import Algorithm
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import Value, param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.core.sketch import Sketch

TOURNAMENT = Layer("tournament, loser to winner", "grey", dashed=True)
PARENTS = Layer("parents", "green", "ring", size=1.4)
CROSSOVER = Layer("crossover", "green", "diamond", size=1.3)
MUTATION = Layer("mutation", "red", size=1.2)
CHILDREN = Layer("all children", "ink", "diamond", size=0.55)
#: So many generations are told step by step.
_SLOW_GENERATIONS = 2


class Brood(NamedTuple):
    """A row for each child. Rows 0 and 1 are siblings, then 2 and 3, and so on."""

    #: The members in the tournament for the child's parent, the winner first.
    entrants: Indices
    parents: Array
    crossed: Array
    mutated: Array


class Genetic(Algorithm):
    family = "Genetic algorithms"
    cast = "members"
    classroom: ClassVar[Mapping[str, Value]] = {"population": 30}

    population: int = param(
        100, 2, 5000, slider=(2, 200), main=True, label="Members, N", help="More keep more variety."
    )
    tournament: int = param(
        2,
        1,
        100,
        slider=(1, 10),
        main=True,
        label="Tournament size, k",
        help="Higher lets only the best become parents, so variety is lost sooner.",
    )
    crossover: float = param(
        0.9, 0, 1, main=True, label="Chance of crossover, pc", help="Higher mixes more pairs of parents."
    )
    mutation: float = param(
        0.5,
        0,
        100,
        slider=(0, 3),
        main=True,
        label="Mutations per child, n·pm",
        help="Higher changes more of a child's variables at random.",
    )
    eta_c: float = param(
        15.0,
        0,
        1000,
        slider=(0, 50),
        label="Crossover index, ηc",
        help="Higher keeps children nearer their parents.",
    )
    eta_m: float = param(
        20.0, 0, 1000, slider=(0, 100), label="Mutation index, ηm", help="Higher makes mutations smaller."
    )

    def first_members(self, search: Search) -> Population:
        members = search.evaluate(search.uniform(self.population))
        if search.sketch:
            search.sketch.say(f"{len(members)} members start at random places.")
        return members

    def breed(self, members: Population, order: Indices, search: Search) -> Brood:
        """A child for each member, and one more to fill a pair. `order` runs from best to worst."""
        count = len(members) + len(members) % 2
        entrants = tournaments(order, count, self.tournament, search.rng)
        parents = members.x[entrants[:, 0]]
        crossed = simulated_binary_crossover(parents, self.crossover, self.eta_c, search)
        mutated = polynomial_mutation(crossed, self.mutation / search.dim, self.eta_m, search)
        return Brood(entrants, parents, crossed, mutated)


def tournaments(order: Indices, count: int, size: int, rng: np.random.Generator) -> Indices:
    """(count, size) rows, each sorted from winner to loser. Every member enters equally often."""
    rounds = -(-count * size // len(order))
    places = rng.random((rounds, len(order))).argsort(axis=1).ravel()[: count * size]
    return order[np.sort(places.reshape(count, size), axis=1)]


def simulated_binary_crossover(parents: Array, chance: float, eta: float, search: Search) -> Array:
    """Deb and Agrawal (1995). Each variable of a pair is, with chance 1/2, spread about the pair's mean
    by a factor β near 1, whose distribution is cut off so that children stay in the box."""
    first, second = parents[0::2], parents[1::2]
    mean, half = (first + second) / 2, np.abs(first - second) / 2
    u, takes_part, swapped = search.rng.random((3, *mean.shape))
    crossing = (search.rng.random((len(mean), 1)) < chance) & (takes_part < 0.5) & (half > 0)

    def spread(room: Array) -> Array:
        v = u * (2 - (half / room) ** (eta + 1))
        return half * np.where(v <= 1, v, 1 / (2 - v)) ** (1 / (eta + 1))

    low, high = mean - spread(mean - search.lower), mean + spread(search.upper - mean)
    children = parents.copy()
    np.copyto(children[0::2], np.where(swapped < 0.5, high, low), where=crossing)
    np.copyto(children[1::2], np.where(swapped < 0.5, low, high), where=crossing)
    return children


def polynomial_mutation(x: Array, chance: float, eta: float, search: Search) -> Array:
    """Deb and Goyal (1996). Each variable moves, with this chance, by a share δ of the box: usually a
    small one, and at most as far as the bound."""
    chosen, up, u = search.rng.random((3, *x.shape))
    room = np.where(up < 0.5, search.upper - x, x - search.lower).clip(0)
    beyond = (1 - room / np.where(search.width > 0, search.width, 1)) ** (eta + 1)
    length = search.width * (1 - (u + (1 - u) * beyond) ** (1 / (eta + 1)))
    # A shorter step along an integer variable would be rounded back.
    length[:, search.evaluate.integers] = np.ceil(length[:, search.evaluate.integers])
    return np.where(chosen < chance, x + np.where(up < 0.5, length, -length), x)


def admit(members: Population, children: Population, survivors: Indices) -> Indices:
    """Keep the `survivors` of members and children joined, and give each member's row in that pool.

    A child takes the row of one that died, so that the others are seen to stay.
    """
    rows = np.arange(len(members))
    died = np.setdiff1d(rows, survivors, assume_unique=True)
    rows[died] = survivors[survivors >= len(members)]
    members.put(died, children[rows[died] - len(members)])
    return rows


def tell_parents(sketch: Sketch, brood: Brood, rows: Indices) -> None:
    """For the members that `admit` has just let in."""
    child = (rows - len(rows)).clip(0)
    sketch.parents([brood.parents[child], brood.parents[child ^ 1]], born=rows >= len(rows))


def draw_breeding(search: Search, members: Array, brood: Brood) -> None:
    """Every child, and the making of one pair: the one with most to show."""
    sketch = search.sketch
    width = np.where(search.width > 0, search.width, 1)
    others = brood.parents[np.arange(len(brood.parents)) ^ 1]
    from_parent, from_other, mutations = (
        (np.abs(brood.crossed - points) / width).max(axis=1).reshape(-1, 2).max(axis=1)
        for points in (brood.parents, others, brood.mutated)
    )
    crossing = np.minimum(from_parent, from_other)
    first = 2 * int(np.lexsort((crossing, np.minimum(crossing, 3 * mutations)))[-1])
    pair = Brood._make(part[first : first + 2] for part in brood)
    if search.generation < _SLOW_GENERATIONS:
        _draw_tournaments(sketch, members, pair)
        size = pair.entrants.shape[1]
        sketch.step(
            f"Tournaments: the best of {size} members picked at random becomes a parent, twice.", dwell=2
        )
        _draw_crossover(sketch, pair)
        mixed = f"{np.count_nonzero(from_parent)} of {len(crossing)} pairs"
        sketch.step(f"Crossover: {mixed} exchange and blend variables to make two children.", dwell=2)
        _draw_crossover(sketch, pair)
        _draw_mutation(sketch, brood)
        sketch.points(CHILDREN, brood.mutated[: len(members)])
        changed = np.count_nonzero((brood.mutated != brood.crossed).any(axis=1))
        sketch.step(f"Mutation: {changed} of {len(brood.mutated)} children take a random step.", dwell=2)
    _draw_tournaments(sketch, members, pair)
    _draw_crossover(sketch, pair)
    _draw_mutation(sketch, pair)
    sketch.points(CHILDREN, brood.mutated[: len(members)])


def _draw_tournaments(sketch: Sketch, members: Array, pair: Brood) -> None:
    for winner, *losers in pair.entrants:
        sketch.arrows(TOURNAMENT, members[losers], members[winner])
    sketch.points(PARENTS, pair.parents)


def _draw_crossover(sketch: Sketch, pair: Brood) -> None:
    sketch.points(PARENTS, pair.parents)
    sketch.points(CROSSOVER, pair.crossed)
    for child in pair.crossed:
        sketch.segments(CROSSOVER, pair.parents, child, sizes=0.5)


def _draw_mutation(sketch: Sketch, brood: Brood) -> None:
    moved = (brood.mutated != brood.crossed).any(axis=1)
    sketch.arrows(MUTATION, brood.crossed[moved], brood.mutated[moved])
