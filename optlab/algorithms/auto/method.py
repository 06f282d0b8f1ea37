"""The algorithm `auto`: its moves, their turns, and when to stop."""

from collections.abc import Callable

from optlab.algorithms.auto.comparison import best_so_far, gained, standing
from optlab.algorithms.auto.evolution import Round
from optlab.algorithms.auto.local import LocalPart
from optlab.algorithms.auto.scheduler import Shares
from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

_FIRST_SAMPLE = 8
_FEWEST_MEMBERS = 4
_MOST_MEMBERS = 500
_EVOLVE = "evolve"


@ALGORITHMS.register
class Auto(Algorithm):
    name = "auto"
    title = "Automatic (global and local search)"
    family = "Automatic"
    about = (
        "Two parts take turns. The **global** part is differential evolution that tunes itself and starts "
        "afresh when its members have gathered. The **local** part follows measured slopes (SLSQP), from "
        "random points, from the best member and from jumps away from the best point. Whatever has lately "
        "gained gets more of the evaluations. Choose it when you just want the answer."
    )
    citation = (
        "D. Kraft (1988), A software package for sequential quadratic programming; R. Tanabe and "
        "A. Fukunaga (2013), Success-history based parameter adaptation for differential evolution; "
        "D. Wales and J. Doye (1997), Global optimization by basin-hopping."
    )
    cast = "members"
    classroom_budget = 800

    population: int = param(
        0,
        0,
        100_000,
        slider=(0, 200),
        main=True,
        label="Members of the global part",
        help="0 lets it choose, and grow at each fresh start. More is slower but surer; 1 to 3 count as 4.",
    )

    def default_budget(self, dim: int) -> int:
        return min(50_000 * dim, 1_000_000)

    def run(self, search: Search) -> Steps:
        evaluate = search.evaluate
        team = _Team(search, self.population and max(self.population, _FEWEST_MEMBERS))
        yield team.members
        if team.open_locally():
            yield team.members
        patience = min(5000 * search.dim, 200_000)
        record, record_at = standing(best_so_far(search)), evaluate.spent
        while search.budget_given or evaluate.spent - record_at < max(patience, record_at):
            team.take_turn()
            if gained(now := standing(best_so_far(search)), record):
                record, record_at = now, evaluate.spent
            yield team.members
        return (
            f"Stopped after {evaluate.spent:,} evaluations because the last {evaluate.spent - record_at:,} "
            "gained nothing; give a budget to search for longer."
        )


class _Team:
    """The state of a run: both parts, and whose turn it is."""

    def __init__(self, search: Search, population: int) -> None:
        self._search, self._grows = search, not population
        self._size = population or min(max(20, 3 * search.dim), _MOST_MEMBERS)
        self.members = search.evaluate(search.uniform(min(self._size, _FIRST_SAMPLE)))
        self._round: Round | None = None
        self._local = LocalPart(search)
        self._moves = self._list_moves()
        self._shares = Shares({name: weight for name, (weight, _) in self._moves.items()})
        if search.sketch:
            search.sketch.say(f"{len(self.members)} random points are tried first.")

    def _list_moves(self) -> dict[str, tuple[float, Callable[[], None]]]:
        """The moves that apply to this problem, with their weights."""
        local = self._local
        moves: dict[str, tuple[float, Callable[[], None]]] = {_EVOLVE: (10, self._evolve)}
        if local.plan.free.size:
            moves |= {
                "restart": (3, local.restart),
                "hop": (3, local.hop),
                "polish": (2, local.polish),
                "slide": (1.5, local.slide),
                "drag": (1, local.drag),
                "member": (1, self._refine_leader),
            }
            if self.members.constrained:
                moves |= {
                    "objective first": (1, local.objective_first),
                    "constraints first": (1, local.constraints_first),
                }
        return moves

    def open_locally(self) -> bool:
        """Smooth problems mostly yield to the first few local searches, so these go first."""
        search, local = self._search, self._local
        if not local.plan.free.size:
            return False
        lead = min(300 * search.dim, 0.1 * search.evaluate.allowance)
        self._shares.head_start({"restart", "hop", "polish"}, lead)
        before = search.evaluate.spent
        try:
            local.measure_noise(self.members)
            local.refine(best_so_far(search), "at the best of them")
        finally:
            self._count_local(before)
        return True

    def take_turn(self) -> None:
        search, shares = self._search, self._shares
        before, record = search.evaluate.spent, standing(best_so_far(search))
        while True:
            name = shares.next()
            try:
                self._moves[name][1]()
            finally:
                self._count_local(search.evaluate.spent if name == _EVOLVE else before)
            if search.evaluate.spent > before:
                break
            shares.charge(name, 20 * search.dim)  # it had nothing to do, and is asked again later
        if name != _EVOLVE:
            shares.judge(name, gained(standing(best_so_far(search)), record), decay=0.97)
        shares.charge(name, search.evaluate.spent - before)

    def _count_local(self, before: int) -> None:
        search = self._search
        search.counts["local evaluations"] += search.evaluate.spent - before
        if search.sketch:
            local = search.counts["local evaluations"]
            search.sketch.series("Evaluations", {"global": search.evaluate.spent - local, "local": local})

    def _evolve(self) -> None:
        search = self._search
        if self._round is None:
            news = f"random points make up a population of {self._size}"
            newcomers = search.evaluate(search.uniform(self._size - len(self.members)))
            if not len(newcomers):
                self._round = Round(search, self.members)
                return
            self.members = Population.join(self.members, newcomers)
        elif reason := self._round.why_over():
            # A population lags behind the best point for most of its life, so only whole rounds are judged.
            self._shares.judge(_EVOLVE, gained(standing(best_so_far(search)), self._round.opening), decay=0.5)
            if self._grows:
                self._size = min(int(1.5 * self._size), _MOST_MEMBERS)
            news = f"the members have {reason}, so {self._size} new ones start afresh"
            self.members = search.evaluate(search.uniform(self._size))
        else:
            self._round.advance()
            return
        self._round = Round(search, self.members)
        if search.sketch:
            search.sketch.say(f"Global phase: {news}.")

    def _refine_leader(self) -> None:
        if self._round is not None:
            self._local.refine(self._round.leader(), "at the best member", reach=0.05)
