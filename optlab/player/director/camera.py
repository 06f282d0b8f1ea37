"""The camera's way: a few still shots, and smooth moves between them.

It is a list of keyframes, each a time and a view; assets/player/playback/camera.js moves between them.
Views are squares in shares of the box, so that they all have the box's shape.
"""

from dataclasses import dataclass

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.player.director.action import hull, sizes

_WHOLE = np.array([0.0, 1.0, 0.0, 1.0])
#: Shots are chosen in slots of so many seconds, and last at least so many slots.
_SLOT, _LEAST_SLOTS = 0.25, 7
#: A move must be worth this much: seconds × (the logarithm of how much too wide the view is)².
_PRICE_OF_A_MOVE = 0.9
_MARGIN, _NEARLY_WHOLE = 1.3, 0.62
_WIDENING, _CLOSING_IN = 0.6, 1.0


@dataclass(frozen=True)
class CameraPath:
    times: Array
    views: Array

    def at(self, times: Array) -> Array:
        before = (np.searchsorted(self.times, times, "right") - 1).clip(0, len(self.times) - 2)
        start, end = self.views[before], self.views[before + 1]
        share = ((times - self.times[before]) / np.maximum(np.diff(self.times)[before], 1e-9)).clip(0, 1)
        share = share * share * (3 - 2 * share)
        # The size changes by equal factors, which is what looks even.
        ratio = sizes(end) / sizes(start)
        zooming = np.abs(ratio - 1) > 1e-6
        share[zooming] = (ratio**share - 1)[zooming] / (ratio[zooming] - 1)
        return np.asarray(start + share[:, None] * (end - start))


def camera_path(areas: Array, seconds: Array, closest: float) -> CameraPath:
    """It opens on the whole box, and keeps each tick's area in view."""
    ends = np.cumsum(seconds)
    edges = np.arange(0, ends[-1], _SLOT)
    first = np.searchsorted(ends, edges)
    slots = hull(areas, first)
    slots = _joined(slots, areas[np.r_[first[1:], len(areas) - 1]])
    slots[:4] = _WHOLE
    typical = np.add.reduceat(np.log(np.maximum(sizes(areas), closest / 2)), first)
    typical /= np.maximum(1, np.diff(first, append=len(areas)))
    starts = _shot_starts(slots, typical, closest / 2)
    shots = _squares(hull(slots, starts), _MARGIN, closest)

    times, views = [0.0], [shots[0]]
    for time, before, after in zip(edges[starts[1:]], shots[:-1], shots[1:], strict=True):
        # Make room before the members need it, and close in only once they have gathered.
        both = _squares(_joined(before, after)[None], 1.0, closest, snap=False)[0]
        if sizes(both) < 1.25 * sizes(before) and sizes(after) < 0.8 * sizes(before):
            times += [time - _WIDENING / 3, time + _CLOSING_IN]
            views += [before, after]
        elif sizes(both) < 1.6 * sizes(after):
            times += [time - _WIDENING, time + _CLOSING_IN / 4]
            views += [before, after]
        else:
            times += [time - _WIDENING, time, time + _CLOSING_IN]
            views += [before, both, after]
    return CameraPath(np.array([*times, max(times[-1], ends[-1])]), np.array([*views, shots[-1]]))


def _joined(a: Array, b: Array) -> Array:
    return np.where([True, False, True, False], np.minimum(a, b), np.maximum(a, b))


def _squares(areas: Array, margin: float, closest: float, snap: bool = True) -> Array:
    side = np.maximum(margin * sizes(areas), closest)[:, None]
    side = np.where(side > (_NEARLY_WHOLE if snap else 1), 1.0, side)
    low = ((areas[:, ::2] + areas[:, 1::2] - side) / 2).clip(0, 1 - side)
    return np.stack([low, low + side], axis=2).reshape(-1, 4)


def _shot_starts(slots: Array, typical: Array, least: float) -> Indices:
    """The division into shots that wastes least of the stage, by dynamic programming."""
    count = len(slots)
    cost, start = np.r_[0, np.full(count, np.inf)], np.zeros(count + 1, dtype=int)
    sums, squares = np.r_[0, np.cumsum(typical)], np.r_[0, np.cumsum(typical**2)]
    outwards = slots * [-1, 1, -1, 1]
    for end in range(_LEAST_SLOTS, count + 1):
        reach = np.maximum.accumulate(outwards[end - 1 :: -1])[::-1]
        side = np.log(np.maximum((reach[:, ::2] + reach[:, 1::2]).max(axis=1), least))
        length = end - np.arange(end)
        waste = length * side**2 - 2 * side * (sums[end] - sums[:end]) + squares[end] - squares[:end]
        totals = (cost[:end] + _SLOT * waste + _PRICE_OF_A_MOVE)[: end - _LEAST_SLOTS + 1]
        start[end] = totals.argmin()
        cost[end] = totals[start[end]]
    starts = [start[count]]
    while starts[-1]:
        starts.append(start[starts[-1]])
    return np.array(starts[::-1])
