"""Grouping points by distance."""

from itertools import combinations

import numpy as np

from optlab.algorithms.blocks import MOST_ENTRIES, row_blocks
from optlab.core.arrays import Array, Indices

_MOST_PASSES = 10
_MOST_CELLS_DRAWN = 12


def nearest(x: Array, anchors: Array) -> Indices:
    """For each point, the nearest anchor."""
    if len(x) > 16 and len(x) * len(anchors) > MOST_ENTRIES:
        return np.concatenate([nearest(x[rows], anchors) for rows in row_blocks(len(x), len(anchors))])
    # Measured from an anchor, the products keep their precision when the points have converged.
    spokes = (anchors - anchors[0]).T
    nearness = x.dot(spokes)
    nearness -= 0.5 * (anchors + anchors[0]).dot(spokes).diagonal()
    return nearness.argmax(axis=1)


def k_means(x: Array, means: Array) -> Array:
    """Move each mean to the middle of the points nearest to it, until none moves or the passes run out."""
    numbers = [np.arange(len(means))[rows, None] for rows in row_blocks(len(means), len(x))]
    for _ in range(_MOST_PASSES):
        labels = nearest(x, means)
        sizes = np.bincount(labels, minlength=len(means))[:, None]
        sums = np.concatenate([(labels == each) @ x for each in numbers])
        moved = np.where(sizes > 0, sums / np.maximum(sizes, 1), means)
        if (moved == means).all():
            break
        means = moved
    return means


def cell_walls(anchors: Array, lower: Array, upper: Array) -> Array:
    """(walls, 2, 2): the segments of a plane box along which the nearest anchor changes."""
    if not 1 < len(anchors) <= _MOST_CELLS_DRAWN:
        return np.empty((0, 2, 2))
    pairs = np.array(list(combinations(range(len(anchors)), 2)))
    one, other = anchors[pairs.T]
    middle, along = (one + other) / 2, (other - one)[:, ::-1] * [-1, 1]
    # The wall is middle + t * along. Each third anchor and each side of the box asks rate * t <= room.
    spokes = anchors - one[:, None]
    rate = (spokes * along[:, None]).sum(axis=2)
    room = (spokes * (spokes / 2 - (middle - one)[:, None])).sum(axis=2)
    room[np.arange(len(pairs)), pairs[:, 1]] = np.inf
    rate, room = np.hstack([rate, along, -along]), np.hstack([room, upper - middle, middle - lower])
    limit = room / np.where(rate == 0, 1, rate)
    start = np.where(rate < 0, limit, -np.inf).max(axis=1)
    end = np.where(rate > 0, limit, np.inf).min(axis=1)
    seen = (start < end) & np.isfinite(end - start) & ~((rate == 0) & (room < 0)).any(axis=1)
    return middle[seen, None] + np.column_stack([start, end])[seen, :, None] * along[seen, None]
