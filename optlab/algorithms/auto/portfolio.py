"""The moves of `auto`, and their turns."""

import math
from collections.abc import Callable

from optlab.algorithms.auto.comparison import best_so_far, gained, key
from optlab.algorithms.auto.covariance import CmaRun
from optlab.algorithms.auto.evidence import Evidence
from optlab.algorithms.auto.evolution import DeRun
from optlab.algorithms.auto.integer import solve_if_linear
from optlab.algorithms.auto.local.search import SHORT_REACH, LocalSearch
from optlab.algorithms.auto.local.starts import Starts
from optlab.algorithms.auto.region import Region
from optlab.algorithms.auto.roughness import measure_roughness
from optlab.algorithms.auto.scan import scan
from optlab.algorithms.auto.scheduler import Scheduler
from optlab.algorithms.evolution_strategies.cma_es import usual_samples
from optlab.core.population import Population
from optlab.core.search import Search

_FIRST_SAMPLE = 8
_MOST_MEMBERS = 500
_MOST_CMA_VARIABLES = 100
_LEAST_EVALUATIONS = 150  # per variable, before searches count as evidence
_URGENCY = 4  # of closing in, where slopes have failed
_CLOSE_SPREAD = 1e-5
_MODEL_COST = 100  # evaluations that a call of `milp` is charged as
_GLOBAL = ("evolve", "cma")
#: The weight of each move without constraints, and with them.
_WEIGHTS = {
    "evolve": (3, 10),
    "cma": (40, 0),
    "close in": (10, 0),
    "scan": (8, 0),
    "restart": (5, 3),
    "hop": (3, 3),
    "polish": (2, 2),
    "slide": (1.5, 1.5),
    "drag": (0, 1),
    "member": (0, 1),
    "objective first": (0, 1),
    "constraints first": (0, 1),
    "linearise": (0, 5),
}
_WEIGHTS_WITH_INTEGERS = {"evolve": 40, "cma": 10}
_CMA_SAMPLES = 4  # times the usual number, and doubled at each fresh start
_CMA_SIGMA, _CLOSE_SIGMA = 0.2, 1e-3


class Portfolio:
    """The state of a run."""

    def __init__(self, search: Search, population: int) -> None:
        self._region = region = Region(search)
        self._search, self._grows = region.box, not population
        self._size = population or min(max(20, 3 * search.dim), _MOST_MEMBERS)
        self.members = search.evaluate(search.uniform(min(self._size, _FIRST_SAMPLE)))
        # On a plateau all populations agree, and that proves nothing.
        self._plateau = sorted(self.members.f)[len(self.members) // 2]
        self.evidence = Evidence(region)
        self.local = LocalSearch(region, self.evidence)
        #: Why the best point is certainly the optimum, if it is.
        self.proof: str | None = None
        self._starts = Starts(region, self.local)
        self._de: DeRun | None = None
        self._cma: CmaRun | None = None
        self._close_cma: CmaRun | None = None
        self._samples = _CMA_SAMPLES * usual_samples(search.dim)
        self._closed_in = (math.inf, math.inf)
        weights = {name: pair[self.members.constrained] for name, pair in _WEIGHTS.items()}
        if search.evaluate.integers.size and not self.members.constrained:
            weights |= _WEIGHTS_WITH_INTEGERS
        self._moves = {name: move for name, move in self._list_moves().items() if weights[name]}
        self._scheduler = Scheduler({name: weights[name] for name in self._moves})
        if search.sketch:
            search.sketch.say(f"{len(self.members)} points are tried first.")

    def _list_moves(self) -> dict[str, Callable[[], None]]:
        """The moves that apply to this problem."""
        search, starts = self._search, self._starts
        moves = {"evolve": self._evolve}
        if search.width.any():
            moves["scan"] = lambda: scan(self._region, starts.next_variable())
            if search.dim <= _MOST_CMA_VARIABLES:
                moves |= {"cma": self._adapt, "close in": self._close_in}
        if search.width[search.evaluate.integers].any():
            moves["linearise"] = starts.linearise
        if self.local.settings.free.size:
            moves |= {
                "restart": starts.restart,
                "hop": starts.hop,
                "polish": self._polish,
                "slide": starts.slide,
                "drag": starts.drag,
                "member": self._refine_leader,
                "objective first": starts.objective_first,
                "constraints first": starts.constraints_first,
            }
        return moves

    @property
    def may_stop(self) -> bool:
        least = _LEAST_EVALUATIONS * (10 if self.local.roughness.noisy else 1)
        closing_in = "close in" in self._moves and not self.local.settled and self._may_close_in()
        return self._search.evaluate.spent >= least * self._search.dim and not (self.local.flat or closing_in)

    def open(self) -> None:
        """Smooth problems mostly yield to the first few local searches, so these go first."""
        search, local, before = self._search, self.local, self._search.evaluate.spent
        try:
            if search.width[search.evaluate.integers].any():
                self.proof = solve_if_linear(self._region, self.members)
                if search.sketch:
                    search.sketch.say(
                        f"A linear model is tried: {self.proof or 'it does not settle the matter'}."
                    )
            if not local.settings.free.size:
                return
            lead = min(300 * search.dim, 0.1 * search.evaluate.allowance)
            self._scheduler.head_start({"restart", "hop", "polish"}, lead)
            # A user's start may sit on a kink or a wall, and a random point hardly ever does.
            given = 0 if search.start is None else len(search.start)
            random = self.members[given:] if given < len(self.members) else self.members
            local.allow_for(
                measure_roughness(self._region, random[search.handler.best(random)], self.members)
            )
            for row in range(min(given, 20)):
                assert search.start is not None
                self._starts.refine(search.start[row], "at the given point", SHORT_REACH, independent=True)
            if not given or self.proof:
                self._starts.refine(best_so_far(search), "at the best of them", independent=True)
        finally:
            self._count_local(before)

    def take_turn(self) -> None:
        search, scheduler, evidence = self._search, self._scheduler, self.evidence
        before, record, models = search.evaluate.spent, key(best_so_far(search)), self._starts.models_solved
        while True:
            urgent = (self.proof or self.local.set_back) and not self.local.polished
            name = "polish" if urgent else scheduler.next()
            try:
                self._moves[name]()
            finally:
                self._count_local(search.evaluate.spent if name in _GLOBAL else before)
            if search.evaluate.spent > before:
                break
            scheduler.charge(name, 20 * search.dim)  # it had nothing to do, and is asked again later
        evidence.review()
        best = best_so_far(search)
        # A population lags behind the best point for most of its life, so it fails only as a whole run.
        decay = 1.0 if name in (*_GLOBAL, "close in") else 0.97
        if name != "evolve":
            scheduler.reward(name, gained(key(best), record, least=evidence.resolution), decay)
        cost: float = search.evaluate.spent - before + _MODEL_COST * (self._starts.models_solved - models)
        if (
            name == "restart"
            and not search.budget_given
            and evidence.searches_needed < 100
            and not self.local.flat
        ):
            cost *= scheduler.odds(name)  # a verdict is within reach, so restarts get half
        if name == "close in" and not self.local.settled:
            cost /= _URGENCY
        scheduler.charge(name, cost)
        if self._region.is_open and best.feasible[0]:
            self._region.cover(best.x[0])
            search.findings.unbounded |= self._region.escaped(best.x[0])

    def _count_local(self, before: int) -> None:
        search = self._search
        search.counts["local evaluations"] += search.evaluate.spent - before
        if search.sketch:
            local = search.counts["local evaluations"]
            search.sketch.series("Evaluations", {"global": search.evaluate.spent - local, "local": local})

    def _polish(self) -> None:
        if not self.local.polished:
            self.local.polish()

    def _evolve(self) -> None:
        search = self._search
        if self._de is None:
            news = f"random points make up a population of {self._size}"
            newcomers = search.evaluate(search.uniform(self._size - len(self.members)))
            if not len(newcomers):
                self._de = DeRun(search, self.members)
                return
            self.members = Population.join(self.members, newcomers)
        elif reason := self._de.why_over():
            self._judge("evolve", self._de.opening, self._de.leader())
            if self._grows:
                self._size = min(int(1.5 * self._size), _MOST_MEMBERS)
            news = f"the members have {reason}, so {self._size} new ones start afresh"
            self.members = search.evaluate(search.uniform(self._size))
        else:
            self._de.advance()
            return
        self._de = DeRun(search, self.members)
        if search.sketch:
            search.sketch.say(f"Global phase: {news}.")

    def _adapt(self) -> None:
        search = self._search
        if self._cma is None:
            self._cma = CmaRun(self._region, search.uniform(1)[0], _CMA_SIGMA, self._samples, search.width)
        self._cma.advance("Global phase: CMA-ES learns the lie of the land")
        if self._cma.over and self._cma.leader:
            self._judge("cma", self._cma.opening, self._cma.leader)
            self._cma, self._samples = None, min(2 * self._samples, _MOST_MEMBERS)

    def _may_close_in(self) -> bool:
        return gained(key(best_so_far(self._search)), self._closed_in, 1e-9)

    def _close_in(self) -> None:
        search, best = self._search, best_so_far(self._search)
        if self._close_cma is None:
            needless = self.local.settled and not search.budget_given
            if needless or not self.local.polished or not self._may_close_in():
                return
            samples, scale = usual_samples(search.dim), self._region.scale(best.x[0])
            self._close_cma = CmaRun(self._region, best.x[0], _CLOSE_SIGMA, samples, scale, _CLOSE_SPREAD)
            if not self.local.settled and not self.local.roughness.probe:
                self._close_cma.align_with_kink()
        self._close_cma.advance("Local phase: CMA-ES closes in where slopes fail")
        if self._close_cma.over:
            self._scheduler.reward("close in", False, decay=0.3)
            self._close_cma, self._closed_in = None, key(best_so_far(search))

    def _judge(self, move: str, opening: tuple[float, float], leader: Population) -> None:
        """A population lags behind the best point for most of its life, so only whole runs are judged."""
        gain = gained(key(best_so_far(self._search)), opening, least=self.evidence.resolution)
        self._scheduler.reward(move, gain, decay=0.5)
        if leader.f[0] != self._plateau:
            self.evidence.add_population(leader)

    def _refine_leader(self) -> None:
        if self._de is not None:
            self._starts.refine(
                self._search.evaluate.rejudge(self._de.leader()), "at the best member", reach=0.05
            )
