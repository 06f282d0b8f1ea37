"""Operators that pull infeasible members towards the feasible region."""

from typing import ClassVar

import numpy as np

from optlab.core.arrays import NO_ROWS, Indices
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.operators.base import OPERATORS, Operator
from optlab.operators.constraint_consensus import rules
from optlab.operators.constraint_consensus.drawing import ConsensusFrames
from optlab.operators.constraint_consensus.iteration import seek_consensus
from optlab.operators.constraint_consensus.rules import Variant
from optlab.operators.narration import skip
from optlab.operators.repair import PROBE_LENGTH

IDEA = (
    "Each constraint that a member violates proposes a feasibility vector, the shortest move that would "
    "meet it if it were linear, and so votes on the variables that it contains. "
)
_IBRAHIM = (
    "W. Ibrahim and J. W. Chinneck (2008), Improving solver success in reaching feasibility for sets of "
    "nonlinear constraints."
)
_SMITH = (
    "L. Smith, J. W. Chinneck and V. Aitken (2013), Improved constraint consensus methods for seeking "
    "feasibility in nonlinear programs."
)


class Consensus(Operator):
    """On schedule, a few random infeasible members are each replaced by where consensus takes them."""

    family = "Constraint consensus"
    classroom = {"points": 3, "period": 1, "span": 0.5}
    variant: ClassVar[Variant]

    points: int = param(
        5,
        1,
        10_000,
        slider=(1, 15),
        main=True,
        label="Members moved, P",
        help="More take more of the budget.",
    )
    period: int = param(
        35, 1, slider=(1, 50), main=True, label="Generations between calls", help="Lower acts more often."
    )
    span: float = param(
        0.15,
        0,
        1,
        main=True,
        label="Share of the run in which it acts",
        help="Higher keeps it on for longer.",
    )
    steps: int = param(
        5, 1, 10_000, slider=(1, 30), label="Most steps, μ", help="Each costs dimension + 1 evaluations."
    )
    alpha: float = param(
        1e-6,
        0,
        slider=(1e-9, 1),
        log=True,
        label="Near enough, α",
        help="A constraint whose feasibility vector is no longer than this counts as met.",
    )
    beta: float = param(
        1e-4,
        0,
        slider=(1e-9, 1),
        log=True,
        label="Shortest move, β",
        help="It gives up when the consensus vector is shorter than this.",
    )
    probe: float = PROBE_LENGTH

    def apply(self, population: Population, search: Search) -> Indices:
        if search.generation % self.period or search.progress >= self.span:
            return NO_ROWS
        if not population.constrained:
            return skip("Consensus", "there are no constraints", search)
        infeasible = np.flatnonzero(~population.feasible & np.isfinite(population.violation))
        if not infeasible.size:
            undefined = "" if population.feasible.all() else " or undefined"
            return skip("Consensus", f"every member was feasible{undefined}", search)
        rows = search.rng.permutation(infeasible)[: self.points]
        # The one that violates most constraints leads, since it has the most votes to show.
        rows = rows[np.argsort(-np.count_nonzero(population.violations[rows], axis=1), kind="stable")]
        frames = ConsensusFrames(search, self.variant) if search.sketch else None
        starts = population[rows]
        repairs = seek_consensus(
            search.evaluate,
            starts,
            self.variant,
            most=self.steps,
            alpha=self.alpha,
            beta=self.beta,
            probe=self.probe,
            watch=frames.step if frames else None,
        )
        search.counts["constraint gradients"] += repairs.gradients
        search.counts["consensus starts"] += len(rows)
        search.counts["consensus improvements"] += int((repairs.points.violation < starts.violation).sum())
        population.put(rows, repairs.points)
        if frames:
            frames.finish(population, rows, repairs, starts.violation.sum())
        return rows[repairs.steps > 0]


@OPERATORS.register
class Basic(Consensus):
    name = "cc-basic"
    title = "Basic consensus"
    about = IDEA + "The member moves by the mean of the votes on each variable, and asks again."
    citation = (
        "J. W. Chinneck (2004), The constraint consensus method for finding approximately feasible points "
        "in nonlinear programs."
    )
    variant = Variant(rules.mean_components, "their mean")


@OPERATORS.register
class Nearest(Consensus):
    name = "cc-fdnear"
    title = "Nearest leads (FDnear)"
    about = IDEA + "The shortest vector, the most trustworthy, decides its variables; the mean, the rest."
    citation = _IBRAHIM
    variant = Variant(rules.shortest_leads, "led by the shortest vector")


@OPERATORS.register
class Farthest(Consensus):
    name = "cc-fdfar"
    title = "Farthest leads (FDfar)"
    about = IDEA + "The longest vector, with most ground to cover, decides its variables; the mean, the rest."
    citation = _IBRAHIM
    variant = Variant(rules.longest_leads, "led by the longest vector")


@OPERATORS.register
class MajorityMean(Consensus):
    name = "cc-dbavg"
    title = "Mean of the majority (DBavg)"
    about = IDEA + "On each variable the direction with more votes wins, and the move is the winners' mean."
    citation = _IBRAHIM
    variant = Variant(rules.majority_mean, "the majority's mean")


@OPERATORS.register
class MajorityLargest(Consensus):
    name = "cc-dbmax"
    title = "Largest of the majority (DBmax)"
    about = IDEA + (
        "On each variable the direction with more votes wins, and the move is its largest vote. "
        "A tie takes the mean of the two extremes."
    )
    citation = _IBRAHIM
    variant = Variant(rules.majority_largest, "the majority's largest vote")


@OPERATORS.register
class MajorityBounded(Consensus):
    name = "cc-dbbnd"
    title = "Majority with bounds (DBbnd)"
    about = IDEA + (
        "On each variable the direction with more votes wins. Every winning equality counts, but of the "
        "inequalities only the largest, which serves the others too; the move is the mean of these."
    )
    citation = _IBRAHIM
    variant = Variant(rules.majority_bounded, "the mean of the votes that count")


@OPERATORS.register
class Summed(Consensus):
    name = "cc-sum"
    title = "Sum of the votes (SUM)"
    about = IDEA + "The vectors are laid head to tail, which is faster than their mean and may overshoot."
    citation = _SMITH
    variant = Variant(rules.summed_components, "their sum")


@OPERATORS.register
class Augmented(Consensus):
    name = "cc-augmented"
    title = "Augmented consensus"
    about = IDEA + (
        "Odd steps take the mean of the votes. Even steps need no gradient: they repeat the last move, "
        "scaled by how much of the violation it removed."
    )
    citation = _SMITH
    variant = Variant(rules.mean_components, "their mean", stretches=True)


@OPERATORS.register
class MostViolated(Consensus):
    name = "cc-rv"
    title = "Most violated first (R+V)"
    about = IDEA + (
        "Only the constraint with the largest violation is heard, anew at each step, so the path zigzags "
        "between constraints. It needs one gradient a step, but depends on how the constraints are scaled."
    )
    citation = "The doctoral thesis of A. Cervantes-Castillo, chapter 6."
    variant = Variant(rules.summed_components, "the most violated one's vector", worst_only=True)

    beta = 0.0
