from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.gravitational.hybrids.base import SHORT_RUNS
from optlab.algorithms.gravitational.hybrids.steepest_descent import Polishing
from optlab.algorithms.gravitational.sgo import THESIS
from optlab.core.arrays import Array
from optlab.core.marks import Layer
from optlab.core.parameters import Value, param
from optlab.core.search import Search, Steps

FAMILY = Layer("sub-boxes", "grey", dashed=True)
ACTIVE = Layer("sub-boxes", "orange", size=1.6, filled=True)


@ALGORITHMS.register
class Segmentation(Polishing):
    name = "sgo-segmentation"
    title = "SGO + segmentation"
    about = (
        "Each side of the box is cut into m parts, and SGO runs in 3m sub-boxes: m that grow from the lowest "
        "corner, m that shrink towards the highest, and m along the diagonal between them. Every winner then "
        "walks downhill. This helps only if the optimum is near that diagonal, as it is on many test "
        "functions; shift the function to see the advantage go."
    )
    citation = f"{THESIS}."
    classroom: ClassVar[Mapping[str, Value]] = {**SHORT_RUNS, "segments": 3, "iterations": 30}
    classroom_budget = 6000

    segments: int = param(
        5,
        1,
        1000,
        slider=(1, 10),
        main=True,
        label="Parts per side, m",
        help="More make the boxes on the diagonal smaller, and every run shorter.",
    )

    def run_count(self, dim: int) -> int:
        return 3 * self.segments

    def run(self, search: Search) -> Steps:
        boxes = sub_boxes(search.lower, search.upper, self.segments)

        def backdrop(index: int) -> None:
            first = index - index % self.segments
            search.sketch.boxes(FAMILY, *np.swapaxes(boxes[first : first + self.segments], 0, 1))
            search.sketch.boxes(ACTIVE, *boxes[index])

        winners = yield from self.winners(search, boxes, backdrop)
        opening = f"The winners of the {len(winners)} sub-boxes start downhill, now free in the whole box."
        return (yield from self.polish(search, winners, opening))


def sub_boxes(lower: Array, upper: Array, parts: int) -> list[tuple[Array, Array]]:
    cuts = np.linspace(lower, upper, parts + 1)
    growing = [(cuts[0], cuts[i + 1]) for i in range(parts)]
    shrinking = [(cuts[i], cuts[-1]) for i in range(parts)]
    diagonal = [(cuts[i], cuts[i + 1]) for i in range(parts)]
    return growing + shrinking + diagonal
