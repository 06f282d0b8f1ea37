"""One trace as the arrays from which the player draws a panel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.population import EQUALITY_TOLERANCE, Population
from optlab.core.problem import Problem
from optlab.core.trace import FeltWalls, Frame, Members, Trace
from optlab.player.director.action import FEW
from optlab.player.packed_marks import LayerList, pack_marks
from optlab.player.packing import Packed, packed
from optlab.player.plane import Plane

#: A constraint that is met counts as active within this share of its typical size at the start.
_ACTIVE_SHARE = 0.005
_MOST_DRAWINGS, _MOST_COSTLY_DRAWINGS = 24, 8
_DRAFT_ROWS = 6000
_MOST_CURVE_POINTS = 500
_MOST_CAUSES = 40_000


def draft_frames(trace: Trace, upto: int | None) -> list[Frame]:
    """The last frame within `upto` evaluations, after bare frames that hold its members' trails."""
    within = [frame for frame in trace.frames if upto is None or frame.evaluations <= upto]
    *before, shown = within or trace.frames[:1]
    trail = list({frame.members: frame for frame in before}.values())
    trail = trail[-max(2, _DRAFT_ROWS // len(shown.members.population)) :]
    if not trace.glides:
        trail = trail[-12:]
    return [
        *(replace(frame, caption="", marks=(), tables=(), series={}, section=None) for frame in trail),
        shown,
    ]


def pack_curve(frames: Sequence[Frame]) -> dict[str, Packed]:
    """The best point so far, wherever it changed and at the end."""
    kept = [now for before, now in pairwise(frames[:-1]) if now.best is not before.best]
    kept = [frames[0], *kept[:: 1 + len(kept) // _MOST_CURVE_POINTS], frames[-1]]
    return {
        "evaluations": packed([frame.evaluations for frame in kept], "f8"),
        "bestF": packed([frame.best.f[0] for frame in kept], "f8"),
        "bestViolation": packed([frame.best.violation[0] for frame in kept], "f8"),
    }


def unit_coordinates(problem: Problem, x: Array) -> Packed:
    """Each variable from 0 at its lower bound to 255 at its upper."""
    low, high = problem.bounds.T
    return packed(np.rint(255 * (x - low) / np.where(high > low, high - low, 1)).clip(0, 255), "u1")


def pack_panel(frames: Sequence[Frame], plane: Plane, layers: LayerList) -> dict[str, Any]:
    # An operator's steps share one snapshot of the population.
    snapshots = list(dict.fromkeys(frame.members for frame in frames))
    number = {members: i for i, members in enumerate(snapshots)}
    everyone = Population.join(*(members.population for members in snapshots))
    first = np.cumsum([0, *(len(members.population) for members in snapshots)])
    flat = plane.project(everyone.x, everyone.f)
    return {
        "frames": _frame_arrays(frames, plane)
        | {"snapshot": packed([number[f.members] for f in frames], "u2")},
        "members": _member_arrays(snapshots, everyone, first, plane)
        | dict(zip("xy", plane.pack(flat), strict=True)),
        "causes": _causes(snapshots, plane, layers),
        "trails": "long" if _paths_curve(snapshots, plane.shares(flat), first) else "short",
        "marks": pack_marks([frame.marks for frame in frames], layers, plane),
        "captions": [frame.caption for frame in frames],
        "series": _series(frames),
        "tables": {i: _table_texts(frame, plane.problem) for i, frame in enumerate(frames) if frame.tables},
    }


def _paths_curve(snapshots: Sequence[Members], places: Array, first: Indices) -> bool:
    """Whether members are few, or mostly keep their direction, so that long trails are no tangle."""
    if len(snapshots) < 4 or np.ptp(np.diff(first)):
        return False
    if first[1] <= FEW:
        return True
    lives = np.array([members.lives for members in snapshots])
    moves = np.diff(places.reshape(len(snapshots), -1, 2), axis=0) * (lives[1:] == lives[:-1])[..., None]
    lengths = np.hypot(moves[..., 0], moves[..., 1])
    # Weighed by length, since the trembling of members at rest leaves no trail to speak of.
    return bool((moves[1:] * moves[:-1]).sum() > 0.3 * (lengths[1:] * lengths[:-1]).sum())


def _causes(snapshots: Sequence[Members], plane: Plane, layers: LayerList) -> dict[str, Any] | None:
    """Each point as its offset from its member, for as many snapshots as fit.

    The index is: snapshot -> [where its (k, members) points start, k, the layers of its forces].
    """
    index, offsets, start = {}, [], 0
    for i, members in enumerate(() if plane.graph else snapshots):
        if members.causes and start < _MOST_CAUSES:
            points, forces = members.causes
            offsets.append((points - members.population.x)[..., plane.axes].reshape(-1, 2))
            index[i] = [start, len(points), [layers.number(layer, "arrows") for layer in forces]]
            start += len(offsets[-1])
    if not index:
        return None
    x, y = np.concatenate(offsets).T
    return {"index": index, "x": packed(x, "b2"), "y": packed(y, "b2")}


def _frame_arrays(frames: Sequence[Frame], plane: Plane) -> dict[str, Packed]:
    best = Population.join(*(frame.best for frame in frames))
    best_x, best_y = plane.pack(plane.project(best.x, best.f))
    arrays = {
        "generation": packed([frame.generation for frame in frames], "i4"),
        "evaluations": packed([frame.evaluations for frame in frames], "f8"),
        "inner": packed([frame.inner for frame in frames], "u1"),
        "dwell": packed([frame.dwell for frame in frames]),
        "target": packed([-1 if frame.target is None else frame.target for frame in frames], "i4"),
        "bestX": best_x,
        "bestY": best_y,
        "bestF": packed(best.f, "f8"),
        "bestViolation": packed(best.violation, "f8"),
    }
    if plane.problem.dim > 2:
        arrays["bestUnit"] = unit_coordinates(plane.problem, best.x)
    if all(frame.felt for frame in frames):
        felt = np.array([frame.felt for frame in frames], dtype=float).T
        arrays |= dict(zip(("tolerance", "weight", "floor"), map(packed, felt), strict=True))
    if walls := [frame.felt.walls for frame in frames if isinstance(frame.felt, FeltWalls)]:
        arrays["walls"] = packed(np.ravel(walls))
    return arrays


def _member_arrays(
    snapshots: Sequence[Members], everyone: Population, first: Array, plane: Plane
) -> dict[str, Packed]:
    def joined(looks: Sequence[Array | None], usual: float) -> Array:
        counts = np.diff(first)
        return np.concatenate(
            [
                np.full(n, usual) if look is None else np.resize(look, n)
                for look, n in zip(looks, counts, strict=True)
            ]
        )

    # The least violation must not round to zero, or an infeasible member would be drawn filled.
    violation = np.where(everyone.feasible, 0, np.maximum(everyone.violation, 1e-37))
    arrays = {
        "first": packed(first, "i4"),
        "f": packed(everyone.f, origin=everyone.f[first[-2] :].min()),
        "violation": packed(violation),
        "life": packed(np.concatenate([members.lives for members in snapshots]) % 256, "u1"),
    }
    if any(members.groups is not None for members in snapshots):
        arrays["group"] = packed(joined([members.groups for members in snapshots], 0) % 256, "u1")
    if any(members.sizes is not None for members in snapshots):
        arrays["size"] = packed(joined([members.sizes for members in snapshots], 1))
    if everyone.objectives is not None:
        arrays["second"] = packed(everyone.objectives[:, 1])
    if plane.problem.dim > 2:
        arrays["unit"] = unit_coordinates(plane.problem, everyone.x)
        violated = everyone.violations > 0
        sizes = np.abs(everyone.constraints)
        near = np.maximum(EQUALITY_TOLERANCE, _ACTIVE_SHARE * np.median(sizes[: int(first[1])], axis=0))
        active = ~violated & (sizes <= near)
        for name, flags in (("violated", violated), ("active", active)):
            arrays[name] = packed(np.add.reduceat(flags.astype(int), first[:-1].astype(int)), "u2")
    return arrays


def _series(frames: Sequence[Frame]) -> dict[str, dict[str, Packed]]:
    charts: dict[str, dict[str, Array]] = {}
    for i, frame in enumerate(frames):
        for title, lines in frame.series.items():
            for name, value in lines.items():
                if name not in charts.setdefault(title, {}):
                    charts[title][name] = np.full(len(frames), np.nan)
                charts[title][name][i] = value
    return {title: {name: packed(line) for name, line in lines.items()} for title, lines in charts.items()}


def _table_texts(frame: Frame, problem: Problem) -> list[Any]:
    # A method does not know what the variables are called, so it numbers them.
    names = {f"x{j + 1}": name for j, name in enumerate(problem.variables)}
    return [
        [
            table.title,
            [names.get(column, column) for column in table.columns],
            [list(map(str, row)) for row in table.rows],
            None if table.groups is None else [list(map(int, row)) for row in table.groups],
        ]
        for table in frame.tables
    ]


def pack_design(frames: Sequence[Frame], problem: Problem, layers: LayerList) -> dict[str, Any]:
    """The problem's own drawing of the best point, at some of the frames where that changed."""
    assert problem.info.draw is not None
    changes = [i for i, frame in enumerate(frames) if not i or frame.best is not frames[i - 1].best]
    most = _MOST_COSTLY_DRAWINGS if problem.info.costly else _MOST_DRAWINGS
    chosen = [changes[i] for i in np.unique(np.linspace(0, len(changes) - 1, most).round().astype(int))]
    drawings = [problem.info.draw(frames[i].best.x[0]).marks for i in chosen]
    return {"frames": chosen, "marks": pack_marks(drawings, layers, None)}
