"""An operator that learns which of BS-G and R+V pays better for its evaluations."""

from dataclasses import dataclass, field
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from optlab.core.arrays import NO_ROWS, Array, Indices
from optlab.core.evaluator import Evaluator
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Ranking, Search
from optlab.operators.base import OPERATORS, Operator
from optlab.operators.narration import skip

REPAIRS = ("BS-G", "R+V")


@dataclass
class Credit:
    """What each repair has gained and cost in one run, recent calls counting most."""

    gains: Array = field(default_factory=lambda: np.zeros(len(REPAIRS)))
    costs: Array = field(default_factory=lambda: np.zeros(len(REPAIRS)))

    def learn(self, repair: int, gain: float, cost: int, rate: float) -> None:
        self.gains[repair] += rate * (gain - self.gains[repair])
        self.costs[repair] += rate * (cost - self.costs[repair])

    def weights(self, floor: float) -> Array:
        """Chances in proportion to the gain per evaluation; equal until both have been tried."""
        if not (self.costs.all() and self.gains.any()):
            return np.full(len(REPAIRS), 1 / len(REPAIRS))
        payoff = self.gains / self.costs
        weights: Array = floor + (1 - floor * len(REPAIRS)) * payoff / payoff.sum()
        return weights


#: By run, since one operator may serve many runs at once.
_credits: WeakKeyDictionary[Evaluator, Credit] = WeakKeyDictionary()


@OPERATORS.register
class AdaptiveRepair(Operator):
    name = "adaptive-repair"
    title = "Adaptive repair (BS-G or R+V)"
    family = "Constraint consensus"
    about = (
        "While some members are infeasible, each call repairs a few of them, either by gradient steps to "
        "one boundary (BS-G) or by following the most violated constraint (R+V). A repair earns credit for "
        "the places that its points climb in the ranking, divided by the evaluations it spent, and is "
        "picked in proportion to its recent credit."
    )
    citation = (
        "Proposed as future work in the doctoral thesis of A. Cervantes-Castillo; the rule is probability "
        "matching, as in D. Thierens (2005), An adaptive pursuit strategy for allocating operator "
        "probabilities."
    )
    classroom = {"points": 3}

    points: int = param(
        5,
        1,
        10_000,
        slider=(1, 15),
        main=True,
        label="Members repaired, P",
        help="More repair more members in each call, and take more of the budget.",
    )
    period: int = param(
        1,
        1,
        slider=(1, 50),
        main=True,
        label="Generations between calls",
        help="Higher repairs less often and leaves more of the budget to the algorithm.",
    )
    rate: float = param(
        0.3,
        0,
        1,
        main=True,
        label="Learning rate, α",
        help="Higher forgets earlier calls sooner. At 0 nothing is learnt, and a coin decides.",
    )
    floor: float = param(
        0.1,
        0,
        0.5,
        label="Least chance of each repair, Pmin",
        help="Higher keeps trying the repair that has paid less.",
    )

    def apply(self, population: Population, search: Search) -> Indices:
        if not population.constrained:
            return skip("Adaptive repair", "there are no constraints", search)
        credit = _credits.setdefault(search.evaluate, Credit())
        if search.generation % self.period:
            rows = NO_ROWS
        elif not population.violation.any():
            rows = skip("Adaptive repair", "every member was feasible", search)
        else:
            rows = self._repair(population, credit, search)
        if search.sketch:
            weights = credit.weights(self.floor).tolist()
            search.sketch.series("Repair weights", dict(zip(REPAIRS, weights, strict=True)))
        return rows

    def _repair(self, population: Population, credit: Credit, search: Search) -> Indices:
        weights = credit.weights(self.floor)
        chosen = int(search.rng.random() >= weights[0])
        search.counts[f"{REPAIRS[chosen]} calls"] += 1
        if search.sketch:
            search.sketch.aside(f"{REPAIRS[chosen]} was picked, with a chance of {weights[chosen]:.0%}.")
        before, spent = population.copy(), search.evaluate.spent
        rows = _repairs(self.points)[chosen].apply(population, search)
        if cost := search.evaluate.spent - spent:
            credit.learn(chosen, rank_gain(before, population[rows], search.handler), cost, self.rate)
        return rows


@lru_cache(maxsize=16)
def _repairs(points: int) -> tuple[Operator, Operator]:
    return OPERATORS["bs-g"](pairs=points), OPERATORS["cc-rv"](points=points, period=1, span=1)


def rank_gain(members: Population, repaired: Population, handler: Ranking) -> float:
    """The places by which `repaired` points lead the average infeasible member, where both repairs start.

    Ranks, unlike f and violations, mean the same on every problem and throughout a run.
    """
    order = handler.sort(Population.join(members, repaired))
    is_member = order < len(members)
    ahead = np.empty(len(order))
    ahead[order] = is_member.cumsum() - is_member
    start = ahead[: len(members)][~members.feasible].mean()
    return max(0.0, float((start - ahead[len(members) :]).sum()))
