"""The marks of many frames as a few flat arrays; assets/player/marks.js reads them."""

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np

from optlab.core.arrays import Array
from optlab.core.marks import Kind, Layer, Mark
from optlab.player.packing import packed
from optlab.player.plane import Plane

KINDS: tuple[str, ...] = get_args(Kind)


class LayerList:
    """The layers of a scene, each with a kind of mark, numbered as they are met."""

    def __init__(self) -> None:
        self.entries: list[dict[str, Any]] = []
        self._numbers: dict[tuple[Layer, Kind, bool], int] = {}

    def number(self, layer: Layer, kind: Kind, in_design: bool = False) -> int:
        number = self._numbers.get((layer, kind, in_design))
        if number is None:
            number = self._numbers[layer, kind, in_design] = len(self.entries)
            plane = "design" if in_design else layer.plane
            self.entries.append(vars(layer) | {"kind": kind, "plane": plane})
        return number


def pack_marks(frames: Sequence[Sequence[Mark]], layers: LayerList, plane: Plane | None) -> dict[str, Any]:
    """Without a `plane` the marks are a problem's own drawing, and already flat."""
    table: list[int] = []
    corners: list[Array] = [np.empty((0, 2))]
    looks: list[Array] = [np.empty(0)]
    texts: dict[int, tuple[str, ...]] = {}
    corner_count = look_count = 0
    for number, mark in enumerate(mark for marks in frames for mark in marks):
        flat = _flat(mark, plane if mark.layer.plane == "variables" else None)
        shapes = len(mark.corners)
        table += [
            KINDS.index(mark.kind),
            layers.number(mark.layer, mark.kind, plane is None),
            shapes,
            len(flat) // shapes,
        ]
        table.append(corner_count)
        corners.append(flat)
        corner_count += len(flat)
        for values in (mark.groups, mark.sizes, mark.shades):
            table.append(-1 if values is None else look_count)
            if values is not None:
                looks.append(values)
                look_count += shapes
        if mark.texts:
            texts[number] = mark.texts
    points = np.concatenate(corners)
    x, y = plane.pack(points) if plane else (packed(points[:, 0]), packed(points[:, 1]))
    return {
        "first": packed(np.cumsum([0, *map(len, frames)]), "i4"),
        "table": packed(table, "i4"),
        "x": x,
        "y": y,
        "looks": packed(np.concatenate(looks)),
        "texts": texts,
    }


def _flat(mark: Mark, plane: Plane | None) -> Array:
    """(shapes * corners, 2). An ellipse becomes its centre and the ends of two conjugate radii."""
    points = mark.corners.reshape(-1, mark.corners.shape[2])
    flat = plane.project(points) if plane else points[:, :2]
    if mark.spread is None:
        return flat
    i, j = plane.axes if plane else (0, 1)
    if mark.spread.ndim == 2:
        across, shear, up = mark.spread[:, i], np.zeros(len(flat)), mark.spread[:, j]
    else:
        # The Cholesky factor of the projected covariance.
        across = np.sqrt(mark.spread[:, i, i])
        shear = np.nan_to_num(mark.spread[:, i, j] / across)
        up = np.sqrt(np.maximum(mark.spread[:, j, j] - shear**2, 0))
    ellipses = np.repeat(flat[:, None], 3, axis=1)
    ellipses[:, 1, 0] += across
    ellipses[:, 1, 1] += shear
    ellipses[:, 2, 1] += up
    return ellipses.reshape(-1, 2)
