"""The paths of consensus variants from one point, with the vectors and votes of one of them."""

from collections.abc import Sequence

import numpy as np

from optlab.core.marks import Colour, Drawing, Layer, Symbol
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.trace import Frame, Table, Trace
from optlab.operators.constraint_consensus.drawing import component_table
from optlab.operators.constraint_consensus.iteration import ConsensusStep
from optlab.operators.narration import counted
from optlab.operators.repair import Outcome
from optlab.player.backdrop import Backdrop
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.consensus.paths import VARIANTS, ConsensusPath, consensus_operator, why_no_repair
from optlab.ui.boundary_lab.geometry import number_text, pair_text, standing_still

VECTORS = Layer("feasibility vectors", "ink", size=0.65)
OUTVOTED = Layer("feasibility vectors", "ink", size=0.65, dashed=True)
CONSENSUS = Layer("consensus vector", "ink", size=2.0)
_LOOKS: list[tuple[Colour, Symbol]] = [
    ("blue", "circle"),
    ("orange", "square"),
    ("green", "diamond"),
    ("pink", "triangle"),
    ("red", "star"),
    ("sky", "cross"),
    ("yellow", "ring"),
    ("grey", "plus"),
    ("ink", "diamond"),
]
_PATHS = {
    variant: Layer(name, *look, size=0.95)
    for (variant, name), look in zip(VARIANTS.items(), _LOOKS, strict=True)
}
_SLOW_STEPS = 4


def repair_scene(
    problem: Problem,
    start: Population,
    repairs: Sequence[ConsensusPath],
    lead: ConsensusPath | None,
    backdrop: Backdrop | None,
) -> Scene:
    """A frame a step, and a last one with whole paths and the first votes. `lead` is the one explained."""
    members = standing_still(start)
    shots: list[tuple[Drawing, str, list[Table]]] = [(Drawing(), why_no_repair(start), [])]
    if lead:
        longest = max(len(each.steps) for each in repairs)
        shots = [_step(problem, repairs, lead, number) for number in range(1, longest + 1)]
        shots.append(_overview(problem, repairs, lead))
    frames = [
        Frame(
            0,
            0,
            members,
            start,
            caption,
            drawing.marks,
            tables=tables,
            inner=True,
            dwell=2.4 if i < _SLOW_STEPS else 0.6,
        )
        for i, (drawing, caption, tables) in enumerate(shots)
    ]
    return Scene(problem, [("", Trace(frames, cast="start"))], backdrop=backdrop)


def _step(
    problem: Problem, repairs: Sequence[ConsensusPath], lead: ConsensusPath, number: int
) -> tuple[Drawing, str, list[Table]]:
    drawing, name = _paths(repairs, number), VARIANTS[lead.variant]
    tables = [_summary(repairs, number)]
    if number > len(lead.steps):
        return drawing, f"Step {number}: {name} has finished, and the others go on.", tables
    step = lead.steps[number - 1]
    tables[:0] = _draw_vectors(drawing, problem, step, name)
    if not step.moved[0]:
        return drawing, f"{_ending(lead)}.", tables
    before, after = (number_text(points.violation[0]) for points in (step.starts, step.points))
    return (
        drawing,
        f"Step {number} of {name}: {_how(lead, step)}. The violation goes from {before} to {after}.",
        tables,
    )


def _overview(
    problem: Problem, repairs: Sequence[ConsensusPath], lead: ConsensusPath
) -> tuple[Drawing, str, list[Table]]:
    everything, first = max(len(each.steps) for each in repairs), lead.steps[0]
    drawing = _paths(repairs, everything)
    tables = [*_draw_vectors(drawing, problem, first, VARIANTS[lead.variant]), _summary(repairs, everything)]
    opening = f"At {pair_text(first.starts.x)}, {_how(lead, first)}. " if first.vectors.any() else ""
    return drawing, f"{opening}{_ending(lead)}.", tables


def _ending(repair: ConsensusPath) -> str:
    words = {
        Outcome.ARRIVED: "is feasible",
        Outcome.NEAR: "is within α of every constraint",
        Outcome.OUT_OF_STEPS: "is still infeasible",
        Outcome.STUCK: "is held by the edge of the box, or by rounding",
    }.get(repair.outcome, repair.outcome.words)
    steps = repair.result.steps[0]
    when = f"After {counted(steps, 'step')}, " if steps else ""
    return f"{when}{VARIANTS[repair.variant]} {words}"


def _how(repair: ConsensusPath, step: ConsensusStep) -> str:
    if step.stretches is not None:
        return f"the last move is repeated, times {number_text(step.stretches[0])}"
    variant, voters = (
        consensus_operator(repair.variant).variant,
        np.flatnonzero(step.vectors[0].any(axis=1)),
    )
    if len(voters) > 1:
        return f"{len(voters)} constraints vote, and the move is {variant.words}"
    who = "is the most violated" if variant.worst_only else "alone votes"
    return f"{step.starts.constraint_name(voters[0])} {who}, so the move is its vector"


def _paths(repairs: Sequence[ConsensusPath], steps: int) -> Drawing:
    drawing = Drawing()
    # Each is drawn thinner than the one before, so that paths which coincide all stay visible.
    for each, size in zip(repairs, np.linspace(1.7, 0.7, len(repairs)), strict=True):
        path = each.path[: steps + 1]
        drawing.points(_PATHS[each.variant], path[1:], sizes=0.55 + 0.4 * size)
        drawing.lines(_PATHS[each.variant], path, sizes=size)
    return drawing


def _draw_vectors(drawing: Drawing, problem: Problem, step: ConsensusStep, name: str) -> list[Table]:
    """Draw one step's vectors, and list its votes if it has any."""
    start, vectors = step.starts.x[0], step.vectors[0]
    voting, heeded = vectors.any(axis=1), step.weights[0].any(axis=1)
    drawing.arrows(VECTORS, start, start + vectors[heeded])
    drawing.arrows(OUTVOTED, start, start + vectors[voting & ~heeded])
    names = [step.starts.constraint_name(k) for k in np.flatnonzero(voting).tolist()]
    drawing.labels(VECTORS, start + vectors[voting], names, sizes=1 / VECTORS.size)
    drawing.arrows(CONSENSUS, start, start + step.moves[0])
    title = f"{name}'s votes in step {step.number} (in brackets: not counted)"
    return [Table(title, ["", *problem.variables], component_table(step, 0)[1])] if names else []


def _summary(repairs: Sequence[ConsensusPath], steps: int) -> Table:
    rows = []
    for each in repairs:
        cells = [str(each.result.steps[0]), str(each.result.costs[0]), each.verdict]
        rows.append(
            [
                VARIANTS[each.variant],
                *(cells if steps >= len(each.steps) else [str(steps), "", "on its way"]),
            ]
        )
    return Table("From this point", ["", "steps", "evaluations", "ends"], rows)
