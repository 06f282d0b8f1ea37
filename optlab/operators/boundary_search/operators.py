"""Operators that put members on the boundary of a constraint."""

import numpy as np

from optlab.core.arrays import Indices
from optlab.core.parameters import choice, param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.operators.base import OPERATORS, Operator
from optlab.operators.boundary_search.bisection import cut_pairs
from optlab.operators.boundary_search.drawing import BoundaryFrames
from optlab.operators.boundary_search.gradient_projection import project_points
from optlab.operators.boundary_search.target import CHOICES, Target, choose_target
from optlab.operators.narration import skip
from optlab.operators.repair import PROBE_LENGTH, Repairs

_THESIS = "The doctoral thesis of A. Cervantes-Castillo, chapter 5."


class BoundaryOperator(Operator):
    """Each generation: choose a target, find points on its boundary, and overwrite the worst members."""

    family = "Boundary search"
    citation = _THESIS
    classroom = {"pairs": 3}

    pairs: int = param(
        5,
        1,
        10_000,
        slider=(1, 15),
        main=True,
        label="Boundary points per generation, P",
        help="More put more members on the boundary, and take more of the budget.",
    )
    tolerance: float = param(
        1e-4,
        1e-12,
        1e6,
        slider=(1e-8, 1),
        log=True,
        main=True,
        label="Tolerance, δ",
        help="A constraint value this near zero counts as the boundary. Higher stops sooner.",
    )
    target: str = choice("fewest", CHOICES, label="Target constraint", help="Whose boundary is looked for.")
    turn: int = param(
        5,
        1,
        slider=(1, 50),
        when={"target": ("turns", "active-turns")},
        label="Generations per turn",
        help="Higher stays with each constraint for longer.",
    )

    def find(
        self, population: Population, target: Target, search: Search, frames: BoundaryFrames | None
    ) -> Repairs | None:
        """Points on the target's boundary, or None if the members offer no start."""
        raise NotImplementedError

    def apply(self, population: Population, search: Search) -> Indices:
        if not population.constrained:
            return skip("Boundary search", "there are no constraints", search)
        if not population.violation.any():
            return skip("Boundary search", "every member was feasible", search)
        target = choose_target(self.target, self.turn, population, search)
        if not target.violations(target.values(population)).any():
            return skip("Boundary search", f"every member met {target.name}", search)
        frames = BoundaryFrames(search, target) if search.sketch else None
        repairs = self.find(population, target, search, frames)
        if repairs is None:
            return skip("Boundary search", _why_no_start(population, target), search)
        worst = search.handler.sort(population)[-len(repairs.points) :]
        origins = population.x[worst]
        population.put(worst, repairs.points)
        if frames:
            frames.jump(population, worst, origins, repairs)
        return worst


def _why_no_start(population: Population, target: Target) -> str:
    values = target.values(population)
    defined = values[np.isfinite(values)]
    if not defined.size:
        return f"{target.name} was undefined at every member"
    return f"every {'' if defined.size == len(values) else 'defined '}member was {target.side(defined[0])}"


class Cutting(BoundaryOperator):
    ratio = 0.5
    adaptive: bool = param(
        False,
        label="Adaptive ratio (regula falsi)",
        help="Cut where the constraint's values at the two ends put the boundary, which saves cuts.",
    )
    cuts: int = param(
        50, 1, 10_000, slider=(1, 60), label="Most cuts per pair", help="Lower is cheaper but less exact."
    )

    def cut(
        self, population: Population, target: Target, search: Search, frames: BoundaryFrames | None
    ) -> Repairs | None:
        values = target.values(population)
        defined = np.isfinite(values)
        inside, outside = np.flatnonzero(defined & (values <= 0)), np.flatnonzero(defined & (values > 0))
        count = min(self.pairs, len(inside), len(outside))
        if not count:
            return None
        a, b = search.rng.permutation(inside)[:count], search.rng.permutation(outside)[:count]
        # The longest pair leads, since it is the easiest to watch.
        order = np.argsort(-np.linalg.norm(population.x[a] - population.x[b], axis=1))
        ends = population[a[order]], population[b[order]]
        if frames:
            frames.pairs(*ends)
        return cut_pairs(
            search.evaluate,
            *ends,
            target,
            ratio=None if self.adaptive else self.ratio,
            tolerance=self.tolerance,
            most=self.cuts,
            watch=frames.cut if frames else None,
        )

    find = cut


class GradientProjection(BoundaryOperator):
    steps: int = param(
        10,
        1,
        10_000,
        slider=(1, 30),
        label="Most gradient steps",
        help="Each costs dimension + 1 evaluations.",
    )
    probe: float = PROBE_LENGTH

    def project(
        self,
        starts: Population,
        target: Target,
        search: Search,
        frames: BoundaryFrames | None,
        while_improving: bool = False,
    ) -> Repairs:
        if frames:
            frames.starts(starts)
        repairs = project_points(
            search.evaluate,
            starts,
            target,
            tolerance=self.tolerance,
            most=self.steps,
            probe=self.probe,
            while_improving=while_improving,
            watch=frames.gradient_step if frames else None,
        )
        search.counts["constraint gradients"] += repairs.gradients
        return repairs

    def project_violators(
        self, population: Population, target: Target, search: Search, frames: BoundaryFrames | None
    ) -> Repairs | None:
        values = target.values(population)
        violators = np.flatnonzero(np.isfinite(values) & (target.violations(values) > 0))
        # As with pairs, the better half of a small population is never overwritten.
        rows = search.rng.permutation(violators)[: min(self.pairs, max(1, len(population) // 2))]
        return self.project(population[rows], target, search, frames) if rows.size else None

    find = project_violators


@OPERATORS.register
class BoundarySearch(Cutting):
    name = "bs"
    title = "Boundary search (BS)"
    about = (
        "Constrained optima usually lie on a boundary, and a boundary lies between any member inside a "
        "constraint and any outside it. Halving the segment between them again and again closes in on it, "
        "and the points found replace the worst members. An equality's two sides are the two signs of h."
    )
    citation = (
        "G. Leguizamón and C. A. Coello Coello (2009), Boundary search for constrained numerical "
        f"optimization problems. {_THESIS}"
    )


@OPERATORS.register
class RatioSearch(Cutting):
    name = "bs-r"
    title = "Boundary search at a ratio (BS-r)"
    about = (
        "Boundary search that cuts each segment unevenly, at a share r of the way from its outside end. "
        "A lucky cut discards more than half of the bracket and an unlucky one less."
    )

    ratio: float = param(
        0.3,
        0.01,
        0.99,
        slider=(0.05, 0.95),
        main=True,
        when={"adaptive": (False,)},
        label="Ratio, r",
        help="Higher cuts nearer the inside point; 0.5 is plain boundary search.",
    )


@OPERATORS.register
class GradientSearch(GradientProjection):
    name = "bs-g"
    title = "Boundary search by gradient (BS-G)"
    about = (
        "It needs no pair. From a member that violates the constraint, it steps along the gradient to where "
        "the boundary would be if the constraint were linear, and repeats. The points found replace the "
        "worst members. The constraint must be smooth."
    )


@OPERATORS.register
class CutsThenGradient(Cutting, GradientProjection):
    name = "bs-cg"
    title = "Cuts, then gradient (BS-CG)"
    about = (
        "A few cuts come near the boundary; if the last still violates the constraint, gradient steps carry "
        "on from there for as long as they improve it. With no pair, it takes gradient steps alone."
    )

    cuts: int = param(
        10, 1, 10_000, slider=(1, 60), label="Cuts before the gradient", help="Lower hands over sooner."
    )

    def find(
        self, population: Population, target: Target, search: Search, frames: BoundaryFrames | None
    ) -> Repairs | None:
        repairs = self.cut(population, target, search, frames)
        if repairs is None:
            return self.project_violators(population, target, search, frames)
        short = np.flatnonzero(target.violations(target.values(repairs.points)) > 0)
        if short.size:
            repairs.extend(short, self.project(repairs.points[short], target, search, frames, True))
        return repairs


@OPERATORS.register
class CutsOrGradient(Cutting, GradientProjection):
    name = "bs-or-g"
    title = "Cuts, or else gradient (BS-or-G)"
    about = (
        "Boundary search whenever there are members on both sides of the constraint, and gradient steps "
        "when they are all on the wrong side, where boundary search could do nothing."
    )

    def find(
        self, population: Population, target: Target, search: Search, frames: BoundaryFrames | None
    ) -> Repairs | None:
        repairs = self.cut(population, target, search, frames)
        return repairs or self.project_violators(population, target, search, frames)
