from collections.abc import Mapping
from typing import ClassVar

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.gravitational.hybrids.base import SHORT_RUNS, whole_box
from optlab.algorithms.gravitational.hybrids.steepest_descent import Polishing
from optlab.algorithms.gravitational.sgo import THESIS
from optlab.core.parameters import Value
from optlab.core.search import Search, Steps


@ALGORITHMS.register
class GravityThenDescent(Polishing):
    name = "sgo-gradient"
    title = "SGO + gradient"
    about = (
        "One SGO run picks a well, and its winner then walks straight downhill. At each step it tries four "
        "ever shorter distances along the slope and takes the first that is better. It stops wherever the "
        "ground is level, whether or not that is the lowest point."
    )
    citation = f"{THESIS}."
    classroom: ClassVar[Mapping[str, Value]] = {**SHORT_RUNS, "sgo_share": 0.6, "iterations": 60}
    classroom_budget = 1500
    usual_moves = 300

    def run_count(self, dim: int) -> int:
        return 1

    def run(self, search: Search) -> Steps:
        winner = yield from self.winners(search, whole_box(search, 1))
        return (yield from self.polish(search, winner, "The best point of the first stage starts downhill."))
