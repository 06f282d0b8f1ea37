"""What CFO and GSA share: bodies that attract each other, in a box scaled to sides of length 1."""

from collections.abc import Callable

import numpy as np

from optlab.algorithms.blocks import row_blocks
from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.search import Search


def merit(search: Search, bodies: Population) -> Array:
    """1 for the best body and 0 for the worst or an undefined one, in proportion between."""
    felt = search.handler.scalar(bodies) / 2  # halved, so that no difference overflows
    defined = np.isfinite(felt)
    if not defined.any():
        return np.ones(len(bodies))
    best, worst = felt[defined].min(), felt[defined].max()
    return np.where(defined, (worst - felt) / (worst - best) if worst > best else 1.0, 0.0)


def in_unit_box(search: Search, points: Array) -> Array:
    return (points - search.lower) / np.where(search.width > 0, search.width, 1.0)


def distances(some: Array, places: Array) -> Array:
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(some, places))


def attraction(places: Array, weigh: Callable[[slice], Array], rng: np.random.Generator) -> Array | None:
    """Row i is the sum over j of w[i, j] * (places[j] - places[i]); None if every w is 0.

    `weigh` gives some rows of w, and may draw from `rng`. A large w is never held whole, but made twice.
    """
    blocks = row_blocks(len(places), len(places))
    state = rng.bit_generator.state if len(blocks) > 1 else None
    weights = weigh(blocks[0])
    exerted = weights.sum(axis=0)
    for rows in blocks[1:]:
        exerted = np.vstack([exerted, weigh(rows)]).sum(axis=0)
    if not exerted.any():
        return None
    # Measured from the middle of the crowd, where weights are large and digits would cancel.
    centred = places - places[exerted.argmax()]
    total = np.empty_like(places)
    if state:
        rng.bit_generator.state = state
    for rows in blocks:
        if state:
            weights = weigh(rows)
        total[rows] = weights @ centred - weights.sum(axis=1, keepdims=True) * centred[rows]
    return total
