import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.differential_evolution.de import DifferentialEvolution
from optlab.core.arrays import Mask
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.core.sketch import Sketch

TRADES = Layer("refused trades", "pink", "cross", size=1.2)
_TABLE_ROWS = 8


@ALGORITHMS.register
class ConstrainedDE(DifferentialEvolution):
    name = "cde"
    title = "Lampinen's constrained DE (CDE)"
    about = (
        "DE/rand/1/bin with its own rule for constraints. A feasible trial replaces an infeasible parent, or "
        "a feasible one whose f is no lower. An infeasible trial must be no worse than its parent in every "
        "single constraint. Violations are never added up, so their scales do not matter; but a trial that "
        "trades a small loss in one constraint for a large gain in another is refused."
    )
    citation = "J. Lampinen (2002), A constraint handling approach for the differential evolution algorithm."
    why_no_handler = "it compares each constraint's violation by a rule of its own"

    variant = "rand/1/bin"
    F: float = param(0.9, 0, 2, main=True, label="Scale, F", help="Higher takes longer steps.")
    CR: float = param(
        0.8, 0, 1, main=True, label="Crossover rate, CR", help="Higher changes more coordinates at once."
    )

    def winners(self, trials: Population, members: Population, search: Search) -> Mask:
        no_worse = (trials.violations <= members.violations).all(axis=1)
        wins = np.where(trials.feasible & members.feasible, trials.f <= members.f, no_worse)
        # An undefined point may meet every constraint, yet it loses to any other.
        wins = np.isinf(members.violation) | (wins & np.isfinite(trials.violation))
        if search.sketch:
            _narrate(search.sketch, trials, members, wins)
        return wins


def _narrate(sketch: Sketch, trials: Population, members: Population, wins: Mask) -> None:
    trades = np.flatnonzero(~wins & (trials.violation < members.violation))
    sentence = f"{wins.sum()} of {len(wins)} trials replace their parents"
    if not trades.size:
        sketch.say(f"{sentence}.")
        return
    sketch.say(
        f"{sentence}; refused for being worse in one constraint, though better in total: {trades.size}."
    )
    sketch.points(TRADES, trials.x[trades])
    before, after = members.violations[trades[0]], trials.violations[trades[0]]
    changes = np.argsort(before - after)
    rows = [
        [
            members.constraint_name(k),
            f"{before[k]:.3g}",
            f"{after[k]:.3g}",
            "worse" * int(after[k] > before[k]),
        ]
        for k in changes[(before + after)[changes] > 0][:_TABLE_ROWS]
    ]
    sketch.table("Violations in a refused trade", ["", "parent", "trial", ""], rows)
