"""Feeling the slope under a point by probing both sides of it along each axis."""

import numpy as np

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.search import Search


def downhill(search: Search, centres: Population, radius: Array) -> tuple[Array, Array]:
    """f(x - r) - f(x + r) along each axis, (n, dim); and the probes, (2, n, dim, dim).

    The difference is zero where a probe is undefined, or where it points through a wall that x touches.
    """
    x, whole = centres.x, search.evaluate.integers
    reach = radius
    if whole.size:
        reach = radius.copy()
        reach[whole] = np.maximum(radius[whole], 1)  # a nearer probe would be rounded back to x
    offsets = np.diag(reach)
    probes = search.evaluate((x[:, None] + np.array([-offsets, offsets])[:, None]).reshape(-1, search.dim))

    # A handler's values compare only within one batch.
    felt = search.handler.scalar(Population.join(probes, centres) if whole.size else probes)
    below, above = felt[: len(probes)].reshape(2, *x.shape)
    drop = below - above
    if whole.size:
        neighbour_is_better = np.minimum(below, above)[:, whole] < felt[len(probes) :, None]
        drop[:, whole] *= neighbour_is_better * radius[whole] / reach[whole]
    lower, upper = search.evaluate.walls
    drop[~np.isfinite(drop) | np.where(drop > 0, x >= upper, x <= lower)] = 0
    return drop, probes.x.reshape(2, *x.shape, -1)


def lengths(vectors: Array) -> Array:
    """The length of each row, without overflow."""
    result: Array = np.hypot.reduce(vectors, axis=-1, initial=0.0)
    return result
