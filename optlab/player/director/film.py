"""The director's work on a scene: cut, pace, and then frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.trace import Frame, Trace
from optlab.player.director.action import action_of, hull, with_marks
from optlab.player.director.camera import CameraPath, camera_path
from optlab.player.director.cutting import cut
from optlab.player.director.pacing import as_written, paced, tick_seconds, ticks_of
from optlab.player.packing import packed
from optlab.player.plane import Plane


@dataclass(frozen=True)
class Film:
    """For each panel its frames and their seconds. Steps that are no whole run get no camera."""

    frames: list[list[Frame]]
    seconds: list[Array]
    notes: list[str]
    camera: CameraPath | None


def direct(traces: Sequence[Trace], plane: Plane, most_bytes: int) -> Film:
    """`most_bytes` is the room for each trace."""
    whole_runs = all(trace.whole_run for trace in traces)
    reels, seconds, areas, notes = [], [], [], []
    for trace in traces:
        action = action_of(trace.frames, plane) if whole_runs else None
        kept = cut(trace, plane.problem.dim, most_bytes, action)
        frames = [trace.frames[row] for row in kept.rows]
        reels.append(frames)
        notes.append(kept.notes)
        seconds.append(paced(frames, action[kept.rows]) if action else as_written(frames))
        if action:
            areas.append(with_marks(action.areas[kept.rows], frames, plane))
    said = notes[0] if len(traces) == 1 else ["Not every frame of these runs is shown."] * any(notes)
    if not whole_runs:
        return Film(reels, seconds, said, None)
    ticks = ticks_of([np.array([frame.evaluations for frame in frames]) for frames in reels], True)
    each = np.stack([own[rows] for own, rows in zip(areas, ticks.T, strict=True)], axis=1)
    shared = hull(each.reshape(-1, 4), len(traces) * np.arange(len(ticks)))
    return Film(
        reels, seconds, said, camera_path(shared, tick_seconds(ticks, seconds, True), plane.closest_view)
    )


def pack_ticks(
    evaluations: Sequence[Array], seconds: Sequence[Array], by_evaluations: bool
) -> dict[str, Any]:
    """What assets/player/playback/timeline.js plays."""
    ticks = ticks_of(evaluations, by_evaluations)
    return {
        "frames": packed(ticks, "i4"),
        "seconds": packed(tick_seconds(ticks, seconds, by_evaluations), "f8"),
    }
