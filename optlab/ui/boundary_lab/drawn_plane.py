"""The plane on which the lab draws: the problem's own, or with more variables one that holds the points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.problem import Problem, ProblemInfo, Values, batch_problem
from optlab.core.trace import Members, Trace
from optlab.player.backdrop import Backdrop
from optlab.player.oblique import ObliquePlane, box_widths
from optlab.player.packing import fingerprint, packed
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.geometry import Point, evaluated, opening_view, squared

#: A point this near the plane, as a share of the box, lies in it. Dropped points are rounded more finely.
_IN_PLANE, _ROUNDING = 1e-4, 1e-6
_MARGIN = 1.6


@dataclass(frozen=True, eq=False)
class DrawnPlane:
    """Searches run on `problem`. The player is given `shown`, which has two variables."""

    problem: Problem
    shown: Problem
    true_angles: bool
    oblique: ObliquePlane | None = None
    #: The points to which an oblique plane was fitted. A link keeps them, so that it stays put under a drag.
    anchors: tuple[Point, ...] = ()

    @classmethod
    def own(cls, problem: Problem, true_angles: bool = True) -> "DrawnPlane":
        return cls(problem, *(squared(problem) if true_angles else (problem, False)))

    @classmethod
    def through(
        cls, problem: Problem, anchors: tuple[Point, ...], points: Array, only: int | None = None
    ) -> "DrawnPlane":
        """It holds the first two `points` and the one farthest from their line, and has all in view.

        With `only`, every other constraint is left out of the picture.
        """
        oblique = ObliquePlane.fitted(problem.bounds, points[0], points[1], points)
        flat = np.vstack([oblique.flatten(points).clip(-2, 3), [1, 0]])
        centre = (flat.min(axis=0) + flat.max(axis=0)) / 2
        view = centre[:, None] + np.array([-0.5, 0.5]) * _MARGIN * np.ptp(flat, axis=0).max()

        drawn = [only in (None, k) for k in range(problem.n_ineq + problem.n_eq)]

        def batch(x: Array) -> Values:
            found = evaluated(problem, oblique.lift(x))
            g, h = np.hsplit(np.where(drawn, found.constraints, -1.0), [problem.n_ineq])
            return found.f, g, h

        name = f"{problem.name} {fingerprint({'points': packed(points, 'f8')})}"
        info = ProblemInfo(
            name, problem.info.title, variables=("along", "across"), negated=problem.info.negated
        )
        return cls(problem, batch_problem(batch, view, info), True, oblique, anchors)

    @property
    def view(self) -> Array:
        return opening_view(self.shown)

    def flatten(self, x: ArrayLike) -> Array:
        """Whole points as they are drawn."""
        return self.oblique.flatten(x) if self.oblique else np.asarray(x, dtype=float)

    def lift(self, flat: Array) -> Array:
        return self.oblique.lift(flat) if self.oblique else flat

    def holds(self, points: Sequence[Point]) -> bool:
        flat, (low, high) = self.flatten(points), self.shown.bounds.T
        apart = np.abs(self.lift(flat) - points) / box_widths(self.problem.bounds)
        slack = 0.01 * (high - low)
        return bool(apart.max() <= _IN_PLANE and ((flat >= low - slack) & (flat <= high + slack)).all())

    def place(self, flat: Point) -> Point:
        """The point under the hand. Beyond the box it is drawn back, without leaving the plane."""
        low, high = self.problem.bounds.T
        if self.oblique is None:
            return tuple(np.clip(flat, low, high).tolist())
        inner, widths = np.mean(self.anchors, axis=0), box_widths(self.problem.bounds)
        move = self.oblique.lift(np.clip(flat, *self.shown.bounds.T)) - inner
        moving = np.abs(move) > _ROUNDING * widths
        room = (np.where(move > 0, high, low) - inner)[moving] / move[moving]
        x, decimals = inner + room.min(initial=1) * move, np.ceil(-np.log10(_ROUNDING * widths)).astype(int)
        return tuple(
            (
                np.clip([round(*each) for each in zip(x.tolist(), decimals.tolist(), strict=True)], low, high)
                + 0.0
            ).tolist()
        )

    def projected(self, points: Population) -> Population:
        return replace(points, x=self.flatten(points.x), objectives=None)

    def members(self, points: Population) -> Members:
        return Members(self.projected(points), np.zeros(len(points), dtype=np.intp))

    def scene(
        self, panels: Sequence[tuple[str, Trace]], advice: str, backdrop: Backdrop | None = None, **extra: Any
    ) -> Scene:
        if self.oblique:
            advice += f" This is one plane in {self.problem.dim} variables; steps off it are projected."
            extra["outline"] = packed(self.oblique.outline(self.shown.bounds.ravel()))
        return Scene(self.shown, panels, (0, 1), backdrop=backdrop, footnote=advice, extra=extra)


#: The plane for some points of a problem with more than two variables.
Fit = Callable[[tuple[Point, ...]], DrawnPlane]


def plane_holding(points: Sequence[Point], anchors: tuple[Point, ...], fit: Fit) -> DrawnPlane:
    """That of `anchors` for as long as the points stay in it."""
    if np.shape(anchors) == np.shape(points) and (plane := fit(anchors)).holds(points):
        return plane
    return fit(tuple(points))


def frames_wanted(costs: Sequence[int], upto: float | None) -> list[int]:
    """All frames or, for a draft, only the last within `upto`."""
    if upto is None:
        return list(range(len(costs)))
    return [max((i for i, cost in enumerate(costs) if cost <= upto), default=0)]
