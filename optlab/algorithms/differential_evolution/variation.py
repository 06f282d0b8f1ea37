"""The starts, mutations and crossovers from which every differential evolution here is put together."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.search import Search

STARTS = {"uniform": "Uniform", "halton": "Halton", "scrambled-halton": "Scrambled Halton"}
REPAIRS = {"halfway": "Halfway to the bound", "clip": "Onto the bound", "redraw": "To a random place"}


class Variant(NamedTuple):
    """One way to make trials. Its guide is the best member or a random one."""

    name: str
    follows_best: bool
    #: The mutant starts part of the way from the parent to the guide, not at the guide.
    from_current: bool
    differences: int
    binomial: bool

    @property
    def others(self) -> int:
        """How many members it draws besides the parent."""
        return 2 * self.differences + (not self.follows_best)


#: In the order h1 to h12 of Villela Tinoco (2010).
VARIANTS = {
    (name := f"{mutation}/{crossover}"): Variant(
        name, "best" in mutation, "current" in mutation, int(mutation[-1]), crossover == "bin"
    )
    for crossover in ("exp", "bin")
    for mutation in ("best/1", "rand/1", "current-to-best/1", "best/2", "rand/2", "current-to-rand/1")
}


class Brood(NamedTuple):
    """A generation's trial points, and what they were made of; a row per parent."""

    points: Array
    bases: Array
    #: (2 * differences, n, dim): the head and the tail of each difference in turn.
    ends: Array
    scale: float
    #: Which coordinates came from the mutant.
    taken: Mask


def breed(
    variant: Variant, parents: Array, guides: Array, ends: Array, scale: float, rate: float, search: Search
) -> Brood:
    """Add the scaled differences to the bases, and cross these mutants with their parents."""
    bases = parents + scale * (guides - parents) if variant.from_current else guides
    mutants = ends[0] - ends[1]
    if variant.differences == 2:
        mutants += ends[2] - ends[3]
    mutants *= scale
    mutants += bases
    taken = (binomial if variant.binomial else exponential)(search.rng, parents.shape, rate)
    return Brood(np.where(taken, mutants, parents), bases, ends, scale, taken)


def starting_points(start: str, count: int, search: Search) -> Array:
    if start == "uniform":
        return search.uniform(count)
    from scipy.stats import qmc

    sequence = qmc.Halton(search.dim, scramble=start == "scrambled-halton", rng=search.rng)
    # Point 0 of the plain sequence is a corner of the box.
    return search.first_points(search.lower + search.width * sequence.fast_forward(1).random(count))


def distinct_others(rng: np.random.Generator, members: int, count: int) -> Indices:
    """(count, members): for each member, `count` different other members, every choice equally likely.

    They are its successors on one shuffled ring, which is cheaper than drawing and rejecting.
    """
    ring = rng.permutation(members)
    return ring[_successors(members, count)].take(ring.argsort(), axis=1)


@lru_cache(maxsize=16)
def _successors(places: int, count: int) -> Indices:
    return (np.arange(places) + np.arange(1, count + 1)[:, None]) % places


def binomial(rng: np.random.Generator, shape: tuple[int, ...], rate: float | Array) -> Mask:
    """Which coordinates come from the mutant: one for certain, each other with probability `rate`."""
    members, dim = shape
    draws = rng.random(members * (dim + 1))
    taken = draws[members:].reshape(shape) < rate
    taken.put((draws[:members] * dim).astype(np.intp) + np.arange(0, taken.size, dim), True)
    return taken


def exponential(rng: np.random.Generator, shape: tuple[int, ...], rate: float) -> Mask:
    """One random coordinate and those after it, wrapping round, while draws stay below `rate`."""
    members, dim = shape
    length = dim if rate >= 1 else rng.geometric(1 - rate, (members, 1))
    return (np.arange(dim) - rng.integers(dim, size=(members, 1))) % dim < length


def halfway_back(trials: Array, parents: Array, search: Search) -> Array:
    """A coordinate outside the box goes halfway from the parent's to the bound that it crossed."""
    inside = np.minimum(np.maximum(trials, search.lower), search.upper)
    outside = inside != trials
    return np.where(outside, 0.5 * (inside + parents), trials) if np.count_nonzero(outside) else trials


def redrawn(trials: Array, search: Search) -> Array:
    """A coordinate outside the box is drawn afresh, evenly between its bounds."""
    inside = (trials >= search.lower) & (trials <= search.upper)
    return trials if inside.all() else np.where(inside, trials, search.uniform(len(trials)))
