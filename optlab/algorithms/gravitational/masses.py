"""What CFO and GSA share: bodies that attract each other, in a box scaled to sides of length 1."""

import numpy as np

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


def distances(places: Array) -> Array:
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(places, places))


def attraction(places: Array, weights: Array) -> Array:
    """Row i is the sum over j of weights[i, j] * (places[j] - places[i])."""
    # Measured from the middle of the crowd, where weights are large and digits would cancel.
    centred = places - places[weights.sum(axis=0).argmax()]
    total: Array = weights @ centred - weights.sum(axis=1, keepdims=True) * centred
    return total
