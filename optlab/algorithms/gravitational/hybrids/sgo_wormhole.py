from collections.abc import Generator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.gravitational.hybrids.base import SHORT_RUNS, Hybrid, whole_box
from optlab.algorithms.gravitational.hybrids.sgo_segmentation import Segmentation
from optlab.algorithms.gravitational.hybrids.steepest_descent import Polishing
from optlab.algorithms.gravitational.hybrids.vso import VerySimple
from optlab.algorithms.gravitational.sgo import THESIS
from optlab.core.arrays import Array, Indices, Mask
from optlab.core.marks import Layer
from optlab.core.parameters import Value, choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

MAJORITY = Layer("vote", "green", size=1.3, dashed=True)
JUMPS = Layer("vote", "orange", size=1.3)
BLEND = Layer("vote", "orange", "ring", size=1.8)
_TABLE_ROWS, _TABLE_COLUMNS = 10, 6
_VOTE_DWELL = 12.0
_PUBLISHED_DECIMALS = 5
_SOURCES: dict[str, type[Hybrid]] = {"vso": VerySimple, "segmentation": Segmentation}


class Vote(NamedTuple):
    #: Per variable, whether more than half of the members agree on it.
    strong: Mask
    #: The members with every strong variable overwritten, and last the one with means elsewhere.
    candidates: Array


def vote(members: Array, ballots: Array) -> Vote:
    """`ballots` are the members' coordinates, rounded so that near values count as the same."""
    # A value held by more than half is also the middle one in order.
    agree = ballots == np.sort(ballots, axis=0)[len(members) // 2]
    strong = agree.sum(axis=0) > len(members) // 2
    chosen = members[agree.argmax(axis=0), np.arange(members.shape[1])]
    return Vote(strong, np.where(strong, chosen, np.vstack([members, members.mean(axis=0)])))


@ALGORITHMS.register
class Wormhole(Polishing):
    name = "sgo-wormhole"
    title = "SGO + wormhole"
    about = (
        "Good solutions from independent runs tend to be wrong in only a few variables, and not in the same "
        "ones. So they vote on each variable: if more than half agree on a value, all jump to it. One more "
        "candidate takes the group's mean where there is no majority, and then all walk downhill. It suits "
        "functions whose variables can be chosen one at a time."
    )
    citation = f"{THESIS}."
    classroom: ClassVar[Mapping[str, Value]] = {**SHORT_RUNS, "runs": 7, "sgo_share": 0.6, "iterations": 15}
    classroom_budget = 6000

    runs: int = param(
        10,
        2,
        10_000,
        slider=(2, 20),
        main=True,
        label="Voters, k",
        help="More make the majority surer, and each one's run shorter.",
    )
    voters: str = choice(
        "sgo",
        {"sgo": "The first stage", "vso": "It, then VSO", "segmentation": "It, with segmentation"},
        label="Voters come from",
        help="The published runs use the two hybrids, at 20 and 15 SGO runs for each voter.",
    )
    ballot: str = choice(
        "polished",
        {"polished": "Walk downhill, then round", "decimals": "Round to 5 decimals"},
        label="Before the vote",
        help="Five decimals is the published rule; unpolished voters seldom agree so closely.",
    )
    rounding: float = param(
        1e-3,
        1e-12,
        1,
        slider=(1e-6, 0.1),
        log=True,
        when={"ballot": ("polished",)},
        label="Rounding before the vote",
        help="Values are rounded to this share of the box. Higher makes a majority easier.",
    )

    def run_count(self, dim: int) -> int:
        return self.runs * (1 if self.voters == "sgo" else self._source().run_count(dim))

    def run(self, search: Search) -> Steps:
        group = yield from self._gather(search)
        if self.ballot == "polished":
            opening = f"The {len(group)} winners walk downhill, so that those in one well will agree."
            yield from search.stage(lambda inner: self.polish(inner, group, opening), 0.5)
            ballots = np.rint((group.x - search.lower) / (self.rounding * search.width))
            ballots[:, search.width == 0] = 0
        else:
            ballots = group.x.round(_PUBLISHED_DECIMALS)

        result = vote(group.x, ballots)
        search.counts["majorities"] += int(result.strong.sum())
        if search.sketch:
            _draw_vote(search, group, ballots, result)
        candidates = search.evaluate(result.candidates)
        if search.sketch:
            _draw_jump(search, group, ballots, result, candidates)
        opening = f"The {len(candidates)} candidates start downhill from where the vote put them."
        return (yield from self.polish(search, candidates, opening))

    def _source(self) -> Hybrid:
        kind = _SOURCES[self.voters]
        shared = kind.parameters.keys() & self.parameters.keys() - {"runs", "sgo_share"}
        return kind(**{name: getattr(self, name) for name in shared})

    def _gather(self, search: Search) -> Generator[Population, Indices, Population]:
        if self.voters == "sgo":
            return (yield from self.winners(search, whole_box(search, self.runs)))
        source, found = self._source(), []
        for done in range(self.runs):
            found.append((yield from search.stage(source.run, self.share_of_next(done, self.runs))))
        return Population.join(*(winner for winner in found if winner is not None))


def _draw_vote(search: Search, group: Population, ballots: Array, result: Vote) -> None:
    _draw_majorities(search, result)
    _table(search, "The vote", group.x, _by_popularity(ballots))
    agreed = f"more than half agree on {result.strong.sum()} of the {search.dim}"
    search.sketch.step(f"The {len(group)} points vote on each variable; {agreed}.", group, _VOTE_DWELL)


def _draw_jump(search: Search, group: Population, ballots: Array, result: Vote, after: Population) -> None:
    sketch, colours = search.sketch, _by_popularity(ballots)
    jumped = ((colours != 0) & result.strong).any(axis=1)
    _draw_majorities(search, result)
    sketch.arrows(JUMPS, group.x[jumped], after.x[:-1][jumped])
    sketch.points(BLEND, after.x[-1])
    _table(search, "After the jump", after.x[:-1], np.where(result.strong, 0, colours))
    sketch.step(
        f"Outvoted points, {jumped.sum()} of {len(group)}, jump to each majority's value; a ringed one "
        "takes the mean where there is none.",
        after[:-1],
        _VOTE_DWELL,
    )


def _draw_majorities(search: Search, result: Vote) -> None:
    """A line along each axis on which every other variable has the value that won."""
    weak, blend = ~result.strong, result.candidates[-1]
    along = np.eye(search.dim, dtype=bool)[weak.sum() == weak]
    search.sketch.segments(
        MAJORITY, np.where(along, search.lower, blend), np.where(along, search.upper, blend)
    )


def _by_popularity(ballots: Array) -> Indices:
    """Per column: 0 for the commonest value, 1 for the next, and -1 for one that nobody shares."""
    colours = np.empty(ballots.shape, dtype=np.intp)
    for column, values in enumerate(ballots.T):
        _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
        places = np.argsort(np.argsort(-counts, kind="stable"))
        colours[:, column] = np.where(counts > 1, places, -1)[which]
    return colours


def _table(search: Search, title: str, points: Array, colours: Indices) -> None:
    shown = np.s_[:_TABLE_ROWS, :_TABLE_COLUMNS]
    columns = [f"x{i + 1}" for i in range(min(search.dim, _TABLE_COLUMNS))]
    rows = [[f"{value:.3g}" for value in row] for row in points[shown]]
    search.sketch.table(title, columns, rows, colours[shown].tolist())
