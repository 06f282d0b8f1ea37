"""The paths of consensus variants from one point, with the vectors and votes of one of them."""

from collections.abc import Sequence

import numpy as np

from optlab.core.marks import Colour, Drawing, Layer, Symbol
from optlab.core.trace import Frame, Table, Trace
from optlab.operators.constraint_consensus.drawing import component_table
from optlab.operators.constraint_consensus.iteration import ConsensusStep
from optlab.operators.narration import counted
from optlab.operators.repair import Outcome
from optlab.player.backdrop import Backdrop
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.consensus.paths import (
    VARIANTS,
    ConsensusPath,
    Limits,
    consensus_operator,
    gradient_remark,
    repair,
    why_no_repair,
)
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane, frames_wanted
from optlab.ui.boundary_lab.geometry import Point, evaluated, number_text

VECTORS = Layer("feasibility vectors", "ink", size=0.8)
OUTVOTED = Layer("vectors not counted", "ink", size=0.8, dashed=True)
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


_Shot = tuple[Drawing, str, list[Table]]


def repair_scene(
    plane: DrawnPlane,
    point: Point,
    variants: Sequence[str],
    explained: str,
    limits: Limits,
    backdrop: Backdrop | None = None,
    upto: float | None = None,
) -> Scene:
    """A frame a step, and a last one with whole paths and the first vectors of the variant `explained`.

    With `upto`, it is a draft of that one frame.
    """
    start = evaluated(plane.problem, point)
    idle, members = why_no_repair(start), plane.members(start)
    paths = {} if idle else {each: repair(plane.problem, start, each, limits) for each in variants}
    longest = max((len(path.steps) for path in paths.values()), default=0)
    frames = []
    for number in frames_wanted(range(longest + 1), upto):
        shot: _Shot = Drawing(), idle, []
        if number < longest:
            shot = _step(plane, list(paths.values()), paths[explained], number + 1)
        elif paths:
            shot = _overview(plane, list(paths.values()), paths[explained])
        drawing, caption, tables = shot
        dwell = 2.4 if number < _SLOW_STEPS else 0.6
        # The variants' costs differ, so the playhead counts steps in place of evaluations.
        frames.append(
            Frame(
                0,
                number,
                members,
                members.population,
                caption,
                drawing.marks,
                {},
                tables,
                inner=True,
                dwell=dwell,
            )
        )
    stretched = "" if plane.true_angles else " This box is too long for true angles."
    advice = f"Drag the starting point. Play goes through the steps.{stretched}"
    return plane.scene([("", Trace(frames, cast="starting point"))], advice, backdrop)


def _step(plane: DrawnPlane, paths: Sequence[ConsensusPath], lead: ConsensusPath, number: int) -> _Shot:
    drawing, name = _paths(plane, paths, number), VARIANTS[lead.variant]
    tables = [_summary(paths, number)]
    if number > len(lead.steps):
        return drawing, f"Step {number}: {name} has finished, and the others go on.", tables
    step = lead.steps[number - 1]
    tables[:0] = _draw_vectors(drawing, plane, step, name)
    if not step.moved[0]:
        return drawing, f"{_ending(lead)}.", tables
    before, after = (number_text(points.violation[0]) for points in (step.starts, step.points))
    caption = f"Step {number} of {name}: {_how(lead, step)}. The violation goes from {before} to {after}."
    return drawing, caption, tables


def _overview(plane: DrawnPlane, paths: Sequence[ConsensusPath], lead: ConsensusPath) -> _Shot:
    everything, first = max(len(each.steps) for each in paths), lead.steps[0]
    drawing = _paths(plane, paths, everything)
    tables = [*_draw_vectors(drawing, plane, first, VARIANTS[lead.variant]), _summary(paths, everything)]
    opening = f"At the start, {_how(lead, first)}. " if first.vectors.any() else ""
    return (
        drawing,
        f"{opening}{_ending(lead)}. {gradient_remark(plane.problem, first.starts)}".strip(),
        tables,
    )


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


def _paths(plane: DrawnPlane, repairs: Sequence[ConsensusPath], steps: int) -> Drawing:
    drawing = Drawing()
    # Each is drawn thinner than the one before, so that paths which coincide all stay visible.
    for each, size in zip(
        repairs, np.linspace(0.7, 1.7, len(repairs))[::-1] if repairs[1:] else [1.2], strict=True
    ):
        path = plane.flatten(each.path[: steps + 1])
        drawing.points(_PATHS[each.variant], path[1:], sizes=0.55 + 0.4 * size)
        drawing.lines(_PATHS[each.variant], path, sizes=size)
    return drawing


def _draw_vectors(drawing: Drawing, plane: DrawnPlane, step: ConsensusStep, name: str) -> list[Table]:
    """Draw one step's vectors, and list its votes if it has any."""
    x = step.starts.x[0]
    start, tips = plane.flatten(x), plane.flatten(x + step.vectors[0])
    voting, heeded = step.vectors[0].any(axis=1), step.weights[0].any(axis=1)
    drawing.arrows(VECTORS, start, tips[heeded])
    drawing.arrows(OUTVOTED, start, tips[voting & ~heeded])
    names = [step.starts.constraint_name(k) for k in np.flatnonzero(voting).tolist()]
    drawing.labels(VECTORS, tips[voting], names, sizes=1 / VECTORS.size)
    drawing.arrows(CONSENSUS, start, plane.flatten(x + step.moves[0]))
    title = f"{name}'s votes in step {step.number} (in brackets: not counted)"
    columns, rows = component_table(step, 0)
    return [Table(title, ["", *plane.problem.variables][: len(columns)], rows)] if names else []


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
