"""Where the action is in each frame, and how much of it there is.

Places are in shares of the box, from 0 to 1 both ways. An area is [x0, x1, y0, y1].
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.trace import Frame
from optlab.player.plane import Plane

#: Up to so many members, their recent path counts as the crowd.
FEW, RECENT = 2, 8
#: This share of the members is the crowd; the others count while within so many of its radii.
_CROWD, _REACH = 0.7, 2.0
#: What spans less of the closest view is a dot, and what moves less of its view stands still.
_DOT, _STILL = 0.04, 0.01
#: A smaller part of the run's whole gain is no news.
_NEWS = 1e-4


@dataclass(frozen=True)
class Action:
    """A row per frame."""

    areas: Array
    #: How far the members moved, as a share of their area.
    motion: Array
    #: By how many powers of ten the best point came nearer to its final value.
    gain: Array
    #: Whether the members are too close together for any view to tell them apart.
    collapsed: Mask

    @property
    def last_event(self) -> int:
        """The last frame in which something can be seen to happen."""
        events = np.flatnonzero(((self.motion > _STILL) & ~self.collapsed) | (self.gain > 0))
        return int(events[-1]) if len(events) else 0

    def __getitem__(self, rows: Indices) -> "Action":
        return Action(self.areas[rows], self.motion[rows], self.gain[rows], self.collapsed[rows])


def sizes(areas: Array) -> Array:
    return np.maximum(areas[..., 1] - areas[..., 0], areas[..., 3] - areas[..., 2])


def hull(areas: Array, starts: Indices) -> Array:
    """The area round each stretch of rows."""
    joined = np.maximum.reduceat(areas, starts)
    joined[:, ::2] = np.minimum.reduceat(areas[:, ::2], starts)
    return joined


def action_of(frames: Sequence[Frame], plane: Plane) -> Action:
    snapshots = list(dict.fromkeys(frame.members for frame in frames))
    number = {members: i for i, members in enumerate(snapshots)}
    areas, moves = [], []
    for count, alike in groupby((members.population for members in snapshots), len):
        x, f = (np.concatenate(part) for part in zip(*((each.x, each.f) for each in alike), strict=True))
        places = plane.shares(plane.project(x, f)).reshape(-1, count, 2)
        areas.append(_crowd_areas(places) if count > FEW else _path_areas(places))
        # The furthest quarter, since in many methods only a few members change in a generation.
        steps = np.sort(np.abs(np.diff(places, axis=0)).max(axis=2), axis=1)[:, -1 - count // 4 :]
        moves += [[1.0], steps.mean(axis=1)]
    area, moved = np.concatenate(areas), np.concatenate(moves)
    collapsed = sizes(area) < _DOT * plane.closest_view
    motion = moved / np.maximum(sizes(area), plane.closest_view)
    # Closing in on a dot shows nothing more, so the area keeps the size that it last had.
    seen = np.maximum.accumulate(np.where(collapsed, -1, np.arange(len(area))))
    kept = np.where(seen < 0, 1.0, sizes(area)[seen])
    area[collapsed] += kept[collapsed, None] * [-0.5, 0.5, -0.5, 0.5]
    rows = np.array([number[frame.members] for frame in frames])
    fresh = np.diff(rows, prepend=-1) > 0
    return Action(area[rows], motion[rows] * fresh, _gains(frames), collapsed[rows])


def with_marks(areas: Array, frames: Sequence[Frame], plane: Plane) -> Array:
    """Wide enough for the points that are drawn near the members, and for all of an operator's."""
    rows, points = list(range(len(frames))), [frame.best.x for frame in frames]
    for row, frame in enumerate(frames):
        for mark in frame.marks:
            if mark.layer.plane == "variables" and mark.kind == "points":
                rows.append(row)
                points.append(mark.corners[:, 0])
    if plane.graph:
        return areas
    owner = np.repeat(rows, [len(each) for each in points])
    places = plane.shares(plane.project(np.concatenate(points)))
    centres = (areas[:, ::2] + areas[:, 1::2]) / 2
    reach = sizes(areas) * np.where([frame.inner for frame in frames], 4, 0.9)
    near = np.abs(places - centres[owner]).max(axis=1) <= reach[owner]
    wider = areas.copy()
    for axis in (0, 1):
        np.minimum.at(wider[:, 2 * axis], owner[near], places[near, axis])
        np.maximum.at(wider[:, 2 * axis + 1], owner[near], places[near, axis])
    return wider


def _bounding(places: Array) -> Array:
    return np.stack([places.min(axis=1), places.max(axis=1)], axis=2).reshape(-1, 4)


def _crowd_areas(places: Array) -> Array:
    """(snapshots, members, 2) -> the area round the members, without strays."""
    count = places.shape[1]
    centres = np.sort(places, axis=1)[:, count // 2, None]
    distances = np.abs(places - centres).max(axis=2)
    radii = np.sort(distances, axis=1)[:, int(_CROWD * count), None]
    # Where most members are copies of one, the rest are all there is to see.
    radii = np.where(radii > 0, radii, np.inf)
    return _bounding(np.where((distances <= _REACH * radii)[..., None], places, centres))


def _path_areas(places: Array) -> Array:
    """The area round the last few different places."""
    moved = np.r_[True, (places[1:] != places[:-1]).any(axis=(1, 2))]
    recent = np.maximum(0, np.cumsum(moved)[:, None] - 1 - np.arange(RECENT))
    return _bounding(places[moved][recent].reshape(len(places), -1, 2))


def _gains(frames: Sequence[Frame]) -> Array:
    f, violation = np.array([(frame.best.f[0], frame.best.violation[0]) for frame in frames]).T
    gains = np.zeros(len(frames))
    for values, counted in ((violation, violation >= 0), (f, violation == 0)):
        rows = np.flatnonzero(counted & np.isfinite(values))
        if len(rows) and (whole := values[rows[0]] - values[rows[-1]]) > 1e-9 * abs(values[rows[-1]]):
            left = np.maximum((values[rows] - values[rows[-1]]) / whole, _NEWS)
            gains[rows[1:]] -= np.minimum(0, np.diff(np.log10(left)))
    return gains
