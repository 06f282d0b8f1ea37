"""A map of classes that the player paints under the marks, in place of the shading of f."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from optlab.core.arrays import Array, Indices
from optlab.player.packing import packed


class Patch(NamedTuple):
    """How one class looks: a tone from 0 to 1, a pattern, or with neither, bare paper."""

    label: str
    tone: float | None = None
    pattern: Literal["", "stripes", "dots", "crosses"] = ""


@dataclass(frozen=True, eq=False)
class Backdrop:
    title: str
    patches: Sequence[Patch]
    #: Each a range [x0, x1, y0, y1] and its (side, side) cells, the lowest row first, as places in
    #: `patches`. A later grid covers an earlier one.
    grids: Sequence[tuple[Array, Indices]]

    def describe(self) -> dict[str, Any]:
        """What assets/player/backdrop.js reads."""
        return {
            "title": self.title,
            "patches": [patch._asdict() for patch in self.patches],
            "grids": [
                {"range": span.tolist(), "side": len(cells), "cells": packed(cells, "u1")}
                for span, cells in self.grids
            ],
        }
