"""A plane at any angle through a problem's box, which can hold points that no plane of two variables does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array

#: A variable this near a bound, as a share of its range, leaves no room for a plane to spread along it.
_CRAMPED = 0.02
_PARALLEL = 1e-6


def box_widths(bounds: Array) -> Array:
    widths = np.ptp(bounds, axis=1)
    return np.where(widths > 0, widths, 1.0)


@dataclass(frozen=True, eq=False)
class ObliquePlane:
    """The points `origin + (s, t) @ basis`. Lengths and right angles are those of the box made a cube."""

    bounds: Array
    origin: Array
    #: (2, dim): at right angles, and of one length.
    basis: Array

    @classmethod
    def holding(cls, bounds: Array, start: Array, end: Array, towards: Array) -> "ObliquePlane":
        """`start` is at (0, 0) and `end` at (1, 0). The second axis leans to `towards`, if it can."""
        widths = box_widths(bounds)
        along = (end - start) / widths
        if not along.any():
            along = 0.1 * np.eye(len(widths))[np.ptp(bounds, axis=1).argmax()]
        across = _at_right_angles(along, towards / widths)
        if not across.any():
            room = room_at(bounds, (start + end) / 2) * (1.001 - np.abs(along) / np.linalg.norm(along))
            choices = (_at_right_angles(along, axis) for axis in np.eye(len(along))[np.argsort(-room)[:2]])
            across = next((each for each in choices if each.any()), across)
        return cls(bounds, start, np.array([along, across * np.linalg.norm(along)]) * widths)

    @classmethod
    def fitted(cls, bounds: Array, start: Array, end: Array, others: Array) -> "ObliquePlane":
        """It also holds that one of `others` which is farthest from the line."""
        line = cls.holding(bounds, start, end, np.zeros(len(bounds)))
        strays = others - line.lift(line.flatten(others) * [1, 0])
        farthest = others[np.linalg.norm(strays / box_widths(bounds), axis=1).argmax()]
        return cls.holding(bounds, start, end, farthest - start)

    def lift(self, flat: ArrayLike) -> Array:
        """(..., 2) -> (..., dim)."""
        return self.origin + np.asarray(flat, dtype=float) @ self.basis

    def flatten(self, x: ArrayLike) -> Array:
        """(..., dim) -> (..., 2): the nearest points of the plane."""
        widths = box_widths(self.bounds)
        basis = self.basis / widths
        return (np.asarray(x, dtype=float) - self.origin) / widths @ basis.T / (basis[0] @ basis[0])

    def outline(self, span: ArrayLike) -> Array:
        """The corners of that part of the range [s0, s1, t0, t1] which is in the box (Sutherland-Hodgman)."""
        corners = np.asarray(span, dtype=float)[[[0, 2], [1, 2], [1, 3], [0, 3]]]
        widths = np.tile(box_widths(self.bounds), 2)

        def room(flat: Array) -> Array:
            x = self.lift(flat)
            return np.hstack([x - self.bounds[:, 0], self.bounds[:, 1] - x]) / widths + 1e-9

        for wall in np.flatnonzero((room(corners) < 0).any(axis=0)):
            gaps, kept = room(corners)[:, wall], []
            for i, gap in enumerate(gaps):
                if (gap < 0) != (gaps[i - 1] < 0):
                    kept.append(corners[i] + gap / (gap - gaps[i - 1]) * (corners[i - 1] - corners[i]))
                if gap >= 0:
                    kept.append(corners[i])
            corners = np.reshape(kept, (-1, 2))
        return corners


def room_at(bounds: Array, x: Array) -> Array:
    """How far each variable is from its nearer bound, as a share of its range."""
    return np.minimum(x - bounds[:, 0], bounds[:, 1] - x) / box_widths(bounds)


def steepest_across(bounds: Array, start: Array, end: Array, gradient: Array) -> Array:
    """The way across a segment in which a function rises fastest, among the variables that have room.

    In that plane a boundary meets the segment at its true angle.
    """
    widths, free = box_widths(bounds), room_at(bounds, (start + end) / 2) > _CRAMPED
    return _at_right_angles(free * (end - start) / widths, free * gradient * widths) * widths


def _at_right_angles(along: Array, vector: Array) -> Array:
    """The part of `vector` across `along`, of length 1; or zero if there is none."""
    rest = vector - along * (vector @ along) / (along @ along) if along.any() else vector
    length = np.linalg.norm(rest)
    return rest / length if length > _PARALLEL * np.linalg.norm(vector) else np.zeros(len(vector))
