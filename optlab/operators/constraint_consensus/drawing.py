"""The frames of a consensus operator: each step's vectors and votes, and where the members end."""

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.operators.constraint_consensus.iteration import ConsensusStep
from optlab.operators.constraint_consensus.rules import Variant
from optlab.operators.narration import counted, dwell
from optlab.operators.repair import Outcome, Repairs

VECTORS = Layer("feasibility vectors", "red")
OUTVOTED = Layer("vectors not counted", "grey", dashed=True)
CONSENSUS = Layer("consensus vector", "ink", size=2.2)
PATHS = Layer("their paths", "ink", size=0.7, dashed=True)
ENDS = Layer("members being repaired", "pink", "diamond", size=1.4)
_MOST_ROWS, _MOST_COLUMNS = 8, 4


def component_table(step: ConsensusStep, row: int) -> tuple[list[str], list[list[str]]]:
    """The columns and rows of one point's votes on the variables that move most; outvoted in brackets."""
    shown = np.sort(np.argsort(-np.abs(step.moves[row]), kind="stable")[:_MOST_COLUMNS])
    vectors, weights = step.vectors[row][:, shown], step.weights[row][:, shown]
    lines = [
        [step.starts.constraint_name(k), *map(_component, vectors[k], weights[k])]
        for k in np.flatnonzero(vectors.any(axis=1))[:_MOST_ROWS].tolist()
    ]
    lines.append(["move", *(f"{part:+.3g}" for part in step.moves[row, shown])])
    return ["", *(f"x{j + 1}" for j in shown)], lines


def _component(vote: float, weight: float) -> str:
    if not vote:
        return "·"
    return f"{vote:+.3g}" if weight else f"({vote:+.3g})"


class ConsensusFrames:
    """Draws one call of an operator. Vectors, votes and caption are those of the first point still going."""

    def __init__(self, search: Search, variant: Variant) -> None:
        self._search, self._sketch, self._variant = search, search.sketch, variant
        self._legs: list[Array] = []

    def step(self, step: ConsensusStep) -> None:
        if not step.moved.any():
            return
        sketch, lead = self._sketch, int(step.moved.argmax())
        start = step.starts.x[lead]
        self._legs.extend(np.stack([step.starts.x, step.points.x], axis=1)[step.moved])
        sketch.lines(PATHS, self._legs)
        sketch.points(ENDS, step.points.x)
        sketch.arrows(CONSENSUS, start, start + step.moves[lead])
        if step.stretches is None:
            how = self._draw_vectors(step, lead)
        else:
            how = f"the last move is repeated, times {step.stretches[lead]:.3g}"
        before, after = (_amount(points.violation[lead]) for points in (step.starts, step.points))
        which = f"Step {step.number}" + (f" of point {step.rows[lead] + 1}" if step.rows[lead] else "")
        caption = f"{which}: {how}. The violation goes from {before} to {after}."
        sketch.step(caption, dwell=1.5 * dwell(self._search, step.number))

    def finish(self, population: Population, rows: Indices, repairs: Repairs, before: float) -> None:
        """`before` is the total violation that these members had."""
        self._sketch.lines(PATHS, self._legs)
        self._sketch.points(ENDS, repairs.points.x)
        self._sketch.jumped(rows)
        failed = [outcome for outcome in map(Outcome, repairs.outcomes) if not outcome.succeeded]
        self._sketch.step(
            f"The violation of {counted(len(rows), 'member')} goes from {_amount(before)} to "
            f"{_amount(repairs.points.violation.sum())} in {counted(repairs.costs.sum(), 'evaluation')}"
            f"{f'; one {failed[0].words}' if failed else ''}.",
            population,
            dwell(self._search),
        )

    def _draw_vectors(self, step: ConsensusStep, lead: int) -> str:
        """Draw and list one point's votes, and say what became of them."""
        sketch, start, vectors = self._sketch, step.starts.x[lead], step.vectors[lead]
        voters, heeded = np.flatnonzero(vectors.any(axis=1)), step.weights[lead].any(axis=1)
        names = [step.starts.constraint_name(k) for k in voters.tolist()]
        sketch.arrows(OUTVOTED, start, start + vectors[voters[~heeded[voters]]])
        sketch.arrows(VECTORS, start, start + vectors[heeded])
        sketch.labels(VECTORS, start + vectors[voters], names)
        sketch.table("Votes (in brackets: not counted)", *component_table(step, lead))
        if len(voters) > 1:
            return f"{len(voters)} constraints vote, and the move is {self._variant.words}"
        sketch.target(voters[0])
        who = "is the most violated" if self._variant.worst_only else "alone votes"
        return f"{names[0]} {who}, so the move is its vector"


def _amount(violation: float) -> str:
    return (
        f"{violation:{',.0f' if 100 < violation < 1e7 else '.3g'}}" if np.isfinite(violation) else "undefined"
    )
