"""How each consensus variant turns the feasibility vectors of a point into one move.

A rule takes vectors (points, constraints, dim), zero where a constraint has no say, and which constraints
are equalities. It gives a weight for every vote; the consensus vector is the weighted sum over constraints.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Mask


class Variant(NamedTuple):
    weigh: Callable[[Array, Mask], Array]
    #: What it does with the votes, to follow "the move is".
    words: str
    #: Every second step repeats the last move, rescaled, without new gradients.
    stretches: bool = False
    #: Only the most violated constraint has a say.
    worst_only: bool = False


def mean_components(vectors: Array, equalities: Mask) -> Array:
    return _shared(vectors != 0)


def summed_components(vectors: Array, equalities: Mask) -> Array:
    return (vectors != 0).astype(float)


def shortest_leads(vectors: Array, equalities: Mask) -> Array:
    lengths = np.linalg.norm(vectors, axis=2)
    return _led_by(only_largest(-lengths, lengths > 0), vectors)


def longest_leads(vectors: Array, equalities: Mask) -> Array:
    lengths = np.linalg.norm(vectors, axis=2)
    return _led_by(only_largest(lengths, lengths > 0), vectors)


def majority_mean(vectors: Array, equalities: Mask) -> Array:
    up, down = _majority(vectors)
    return _shared(up | down)


def majority_largest(vectors: Array, equalities: Mask) -> Array:
    return majority_bounded(vectors, np.zeros_like(equalities))


def majority_bounded(vectors: Array, equalities: Mask) -> Array:
    """The largest move serves every inequality that wants that direction; an equality wants its own."""
    (up, down), exact = _majority(vectors), equalities[:, None]
    largest = only_largest(vectors, up & ~exact) | only_largest(-vectors, down & ~exact)
    return _shared(largest | ((up | down) & exact))


def only_largest(scores: Array, among: Mask) -> Mask:
    """Of the constraints `among`, the first with the largest score."""
    first = np.where(among, scores, -np.inf).argmax(axis=1, keepdims=True)
    chosen = np.zeros_like(among)
    np.put_along_axis(chosen, first, True, axis=1)
    return chosen & among


def _shared(counted: Mask) -> Array:
    return counted / np.maximum(counted.sum(axis=1, keepdims=True), 1)


def _led_by(leader: Mask, vectors: Array) -> Array:
    """The leader decides the variables on which it votes, and the mean decides the rest."""
    votes = vectors != 0
    led = votes & leader[..., None]
    return _shared(np.where(led.any(axis=1, keepdims=True), led, votes))


def _majority(vectors: Array) -> tuple[Mask, Mask]:
    """The votes up and the votes down that are not outnumbered."""
    lead = np.sign(vectors).sum(axis=1, keepdims=True)
    return (vectors > 0) & (lead >= 0), (vectors < 0) & (lead <= 0)
