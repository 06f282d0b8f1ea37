"""The plane on which a run is drawn, and the problem's values on grids over it."""

import copy
import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.handlers.base import Handler
from optlab.player.oblique import box_widths
from optlab.player.packing import Packed, fingerprint, packed

#: Nodes along a side of a tile that fills the stage, and of one for a shot of the camera.
FULL_SIDE, _SHOT_SIDE, LEAST_SIDE = 100, 56, 16
_TILE_BYTES = 130_000
_TILE_SECONDS = 0.04
_CLOSEST_VIEW = 1e-4
_ALIKE = 2.1
_ALWAYS_SENT = 6
#: Points that fall on no grid, by the steps of the R2 sequence (Roberts, 2018).
_PROBES, _STRIDES = 24, (0.7548776662, 0.5698402910)
_FARTHEST = 1e10  # in widths of the box


def widened_to_hold(problem: Problem, x: Array) -> Problem:
    """A copy whose made-up sides are doubled until `x` is well inside, unless it has run off for good."""
    box = problem.bounds
    widths = box_widths(box)[:, None]
    beyond = np.where(np.isinf(problem.limits), (x[:, None] - box) * [-1, 1] / widths, 0.0).clip(0)
    if not 0 < beyond.max() < _FARTHEST:
        return problem
    growth = np.where(beyond > 0, 2 ** np.ceil(np.log2(1.2 * (1 + beyond))) - 1, 0.0)
    wider = copy.copy(problem)
    wider.bounds = box + growth * widths * [-1, 1]
    vars(wider)["bands"] = problem.bands if problem.n_eq else np.empty(0)  # the run's, not the new box's
    return wider


class Plane:
    """Two variables, the others held at `anchor`. With a single variable, the second axis is f.

    A range is [x0, x1, y0, y1]. The picture opens on `home`: the problem's own view, or the `whole_box`.
    """

    def __init__(
        self,
        problem: Problem,
        axes: tuple[int, int],
        anchor: Array,
        handler: Handler | None = None,
        whole_box: bool = False,
    ) -> None:
        self.problem = problem
        self.graph = problem.dim == 1
        self.axes = [0, 0] if self.graph else list(axes)
        self.anchor = anchor
        self._upwards = -1 if problem.info.negated else 1
        self._handler = handler
        box = problem.bounds[self.axes].copy()
        if self.graph:
            f = problem.evaluate(np.linspace(box[0, 0], box[0, 1], 4 * self.side)[:, None]).f
            f = self._upwards * f[np.isfinite(f)] if np.isfinite(f).any() else np.zeros(1)
            box[1] = f.min() - 0.1 * np.ptp(f), f.max() + 0.1 * np.ptp(f)
        box[box[:, 0] == box[:, 1]] += [-0.5, 0.5]
        self.box = box.ravel()
        own_view = problem.info.view is not None and problem.dim == 2 and self.axes == list(problem.info.axes)
        own_view = own_view and not whole_box
        self.home = np.ravel(problem.info.view or ()).astype(float) if own_view else self.box
        self.origin = self.project(anchor.clip(*problem.bounds.T)[None])[0]

    def project(self, x: Array, f: Array | None = None) -> Array:
        """(n, dim) -> (n, 2)."""
        flat = x.take(self.axes, axis=1)
        if self.graph:
            flat[:, 1] = self.box[2] + 0.03 * (self.box[3] - self.box[2]) if f is None else self._upwards * f
        return flat

    def pack(self, flat: Array) -> tuple[Packed, Packed]:
        return packed(flat[:, 0], origin=self.origin[0]), packed(flat[:, 1], origin=self.origin[1])

    @cached_property
    def ground(self) -> str:
        """Planes with the same values under them share this text, and can share tiles."""
        x = np.tile(self.anchor, (_PROBES, 1))
        x[:, self.axes] = self.box[::2] + np.diff(self.box)[::2] * (np.outer(range(_PROBES), _STRIDES) % 1)
        if self.graph:
            x[:, 0] = np.linspace(self.box[0], self.box[1], _PROBES)
        e = self.problem.evaluate(x.clip(*self.problem.bounds.T))
        values = [packed(part, "f8") for part in (x, e.f, e.g, e.h)]
        return fingerprint({"values": values, "handler": self._handler and self._handler.name})

    @cached_property
    def side(self) -> int:
        """A slow function gets a coarser grid."""
        low, high = self.problem.bounds.T
        trial = low + (high - low) * np.linspace(0.05, 0.95, 100)[:, None]
        self.problem.evaluate(trial[:1])
        started = time.thread_time()
        self.problem.evaluate(trial)
        seconds = max(time.thread_time() - started, 1e-6) / len(trial)
        return int(np.clip(np.sqrt(_TILE_SECONDS / seconds), LEAST_SIDE, FULL_SIDE))

    def tile(self, span: Array, side: int = FULL_SIDE, most_bytes: int = _TILE_BYTES) -> dict[str, Any]:
        """f and the constraints on a square grid over the range `span`."""
        side = min(side, self.side)
        x = self.grid(span, side)
        e = self.problem.evaluate(x)
        constraints = np.concatenate([e.g, e.h], axis=1)
        sent = np.arange(constraints.shape[1])
        if len(sent) > _ALWAYS_SENT:
            # Among many, one that is met all over the tile has nothing to show.
            sent = sent[(sent >= e.g.shape[1]) | ~(constraints <= 0).all(axis=0)]
        outlines = self.problem.info.outlines
        fields = 1 + len(sent) * (2 if outlines else 1) + bool(self._handler)
        fitting = max(8, int(np.sqrt(most_bytes / (4 * fields))))
        if side > fitting:
            return self.tile(span, fitting, most_bytes)
        f = np.where(np.isfinite(e.f), e.f, np.nan)
        curves = outlines(x) if outlines else None
        tile = {
            "range": span.tolist(),
            "side": side,
            "f": packed(f, origin=np.fmin.reduce(f)),
            "constraints": [
                {"index": k, "values": packed(constraints[:, k])}
                | ({} if curves is None else {"outline": packed(curves[:, k])})
                for k in sent.tolist()
            ],
        }
        if self._handler:
            tile["excess"] = packed(self._handler.excess(Population(x, e.f, e.g, e.h, e.violation)))
        return tile | {"id": fingerprint(tile)}

    def grid(self, span: Array, side: int) -> Array:
        """Whole points over the range `span`, row by row from the bottom."""
        x = np.tile(self.anchor, (side * side, 1))
        x[:, self.axes[1]] = np.repeat(np.linspace(span[2], span[3], side), side)
        x[:, self.axes[0]] = np.tile(np.linspace(span[0], span[1], side), side)
        return x.clip(*self.problem.bounds.T)

    def opening_tiles(self) -> list[dict[str, Any]]:
        whole = [] if np.array_equal(self.home, self.box) else [self.tile(self.box, 56, _TILE_BYTES // 3)]
        return [self.tile(self.home), *whole]

    def shares(self, flat: Array) -> Array:
        """(n, 2) places as shares of the box."""
        return np.nan_to_num((flat - self.box[::2]) / np.diff(self.box)[::2], nan=0.5).clip(0, 1)

    def ranges(self, shares: Array) -> Array:
        """(n, 4) areas, given in shares of the box."""
        return np.asarray(self.box[::2].repeat(2) + shares * np.diff(self.box)[::2].repeat(2))

    @property
    def closest_view(self) -> float:
        """As a share of the box. Whole numbers are no clearer from nearer than a few of them."""
        widths = [
            width
            for axis, width in zip(self.axes, np.diff(self.box)[::2], strict=True)
            if axis in self.problem.integers
        ]
        return float(min(1.0, max([_CLOSEST_VIEW, *(8 / width for width in widths)])))

    @property
    def true_shape(self) -> bool:
        """Whether the two ranges are so alike that they should share one scale."""
        widths = np.diff(self.home)[::2]
        return not self.graph and bool(widths.max() <= _ALIKE * widths.min())

    def within_box(self, centres: Array, widths: Array) -> Array:
        widths = np.minimum(widths, self.box[1::2] - self.box[::2])
        lows = (centres - widths / 2).clip(self.box[::2], self.box[1::2] - widths)
        return np.stack([lows, lows + widths], axis=-1).reshape(-1, 4)

    def widened(self, span: Array, factor: float) -> Array:
        return self.within_box((span[::2] + span[1::2]) / 2, factor * (span[1::2] - span[::2]))[0]

    def tiles_for(self, views: Array, known: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        """Finer tiles for the camera's views, so that it needs nothing more from Python."""
        # Together they may cost twice the points of the opening tile, and its bytes.
        side = int(np.clip(self.side * np.sqrt(2 / max(1, len(views))), min(12, self.side), _SHOT_SIDE))
        spans, sides = [np.array(tile["range"]) for tile in known], [tile["side"] for tile in known]
        for view in views[np.argsort(views[:, 0] - views[:, 1], kind="stable")]:
            slack = 1e-7 * np.diff(view)[::2]
            cells = [
                nodes * (view[1] - view[0]) / (span[1] - span[0])
                for span, nodes in zip(spans, sides, strict=True)
                if (span[::2] <= view[::2] + slack).all() and (span[1::2] >= view[1::2] - slack).all()
            ]
            if max(cells, default=0) < 0.6 * side:
                spans.append(self.widened(view, 1.1))
                sides.append(side)
        wanted = spans[len(known) :]
        return [self.tile(span, side, _TILE_BYTES // max(3, len(wanted))) for span in wanted]
