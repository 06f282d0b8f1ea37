from dataclasses import replace

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.evolution_strategies.archive import Individuals, select, share_of
from optlab.algorithms.evolution_strategies.drawing import BOX, draw_cut
from optlab.algorithms.evolution_strategies.paes import ParetoArchivedES
from optlab.algorithms.evolution_strategies.search_box import CutRules, SearchBox
from optlab.core.parameters import param
from optlab.core.search import Search, Steps

# The default α aims at sides of this share of the problem's by the end of the run, within these limits.
_FINAL_SIDE = 1e-4
_LOWEST_BETA, _HIGHEST_ALPHA = 0.75, 0.9


@ALGORITHMS.register
class ShrinkingPAES(ParetoArchivedES):
    name = "ipaes"
    title = "PAES with a shrinking box (I-PAES)"
    about = (
        "PAES treats each constraint as one more objective and keeps an archive of the points that no other "
        "beats in all of them. I-PAES adds regular cuts: only the best few members survive, and the search "
        "box closes in on them, a little at a time. The box can also move and grow, which wins back an "
        "optimum that it has lost. Several equality constraints defeat it."
    )
    citation = (
        "G. Lizárraga (2002), master's thesis, CIMAT; later called IS-PAES (Hernández Aguirre, Botello, "
        "Coello and Lizárraga). Here with a batch of children per step."
    )
    picture = "landscape"
    classroom = {**ParetoArchivedES.classroom, "cut_every": 80, "alpha": 0.6}

    share: float = param(
        0.15,
        0,
        1,
        label="Share kept at a cut, p",
        help="Higher keeps more members, who hold the box open. As many places are reserved for the best "
        "feasible points.",
    )
    alpha: float = param(
        0.0,
        0,
        1,
        main=True,
        label="Least volume left by a cut, α",
        help="Higher shrinks the box more slowly; the thesis has 0.9. At 0 it is chosen to suit the budget.",
    )
    cut_every: int = param(
        400,
        1,
        slider=(10, 1000),
        label="Evaluations between cuts, r",
        help="More give the archive longer to find its way. It is rounded up to whole steps.",
    )
    margin: float = param(
        0.05,
        0,
        1,
        label="Margin, s",
        help="The walls keep this share of the survivors' span clear of them. Higher lets the box grow more.",
    )
    wall_step: int = param(
        1,
        0,
        slider=(0, 10),
        when={"integer_steps": (True,)},
        label="Move of a whole wall, η",
        help="With whole steps this takes the place of α. Higher shrinks the box faster.",
    )

    def run(self, search: Search) -> Steps:
        sketch, box = search.sketch, self.make_box(search)
        steps_per_cut = -(-self.cut_every // self.children)
        rules = CutRules(self.beta(steps_per_cut, search), self.margin, self.wall_step)
        archive = yield from self.first_archive(box, search)
        steps = 0
        while True:
            if sketch:
                sketch.boxes(BOX, box.low, box.high)
                sketch.series("box side, % of the problem's", 100 * box.relative_side)
            yield archive.members
            if steps and steps % steps_per_cut == 0 and search.evaluate.remaining:
                archive = self.cut(archive, box, rules, search)
            archive = self.step(archive, box, search)
            steps += 1

    def beta(self, steps_per_cut: int, search: Search) -> float:
        """The least share of each side that a cut leaves: the n-th root of α."""
        if self.alpha:
            return self.alpha ** (1 / search.dim)
        steps = min(search.evaluate.allowance / self.children, search.generations or np.inf)
        wanted = max(_LOWEST_BETA, _FINAL_SIDE ** (steps_per_cut / steps))
        return min(wanted, _HIGHEST_ALPHA ** (1 / search.dim))

    def cut(self, archive: Individuals, box: SearchBox, rules: CutRules, search: Search) -> Individuals:
        rows = select(archive.members, share_of(self.share, len(archive)))
        survivors, old_box, old_side = archive[rows], (box.low, box.high), box.relative_side
        box.cut(survivors.members.x.min(axis=0), survivors.members.x.max(axis=0), rules)
        if search.sketch:
            draw_cut(search.sketch, archive, rows, old_box)
            search.sketch.boxes(BOX, box.low, box.high)
            search.sketch.step(
                f"A cut keeps {len(rows)} of {len(archive)} members; the box's sides go from "
                f"{100 * old_side:.3g}% to {100 * box.relative_side:.3g}% of the problem's.",
                survivors.members,
                dwell=2.0,
            )
        if survivors.members.objectives is not None:
            return survivors  # the box stays as wide as the front, so its cap would be too coarse
        return replace(survivors, sigma=np.tile(box.cap, (len(rows), 1)))
