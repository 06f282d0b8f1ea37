"""Which frames of a trace go into the film."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optlab.core.arrays import Array, Indices, Mask
from optlab.core.trace import Frame, Trace
from optlab.player.director.action import Action

#: So many generations are shown even if nothing happens in them, and so many after the last event.
_LEAST_GENERATIONS, _AFTERMATH = 30, 3
_LEAST_BEFORE_A_LULL = 12
#: Of the room, at least this much is left for operators' single steps.
_ROOM_FOR_STEPS = 0.35


@dataclass(frozen=True)
class Cut:
    rows: Indices
    #: What was left out, in words.
    notes: list[str]


def rounds(frames: Sequence[Frame]) -> list[slice]:
    """The stretches of steps inside a generation. The last step of each shows its result."""
    edges = np.flatnonzero(np.diff([0, *(frame.inner for frame in frames), 0]))
    return [slice(*ends) for ends in edges.reshape(-1, 2).tolist()]


def cut(trace: Trace, dim: int, most_bytes: int, action: Action | None = None) -> Cut:
    """The frames that fit. With a run's `action`, the idle end goes first, then late rounds' steps."""
    frames, notes = trace.frames, []
    generations = np.array([frame.generation for frame in frames])
    weights = _weights(frames, dim)
    end, spans = generations[-1], []
    single = np.zeros(len(frames), dtype=bool)
    lull = np.zeros(len(frames), dtype=bool)
    if action:
        lull = _lulls(generations, action)
        last = max(
            _LEAST_GENERATIONS * trace.stride,
            1.05 * generations[action.last_event] + _AFTERMATH * trace.stride,
        )
        last = generations[(generations <= (last if last < 0.9 * end else end)) & ~lull][-1]
        if last < end - trace.stride:
            end = int(last)
            notes.append(f"Little changes after generation {end:,}, so the film skips to the end.")
        if (lull & (generations < last)).any():
            notes.append("Generations in which the members are one dot and find nothing are left out.")
        spans = rounds(frames)
        for span in spans:
            single[span.start : span.stop - 1] = True

    def every(stride: int) -> Mask:
        kept: Mask = (generations % stride == 0) & (generations <= end) & ~lull
        kept[-1] = True
        return kept

    def fits(kept: Mask) -> bool:
        steps = min(weights[kept & single].sum(), _ROOM_FOR_STEPS * most_bytes)
        return bool(weights[kept & ~single].sum() + steps <= most_bytes)

    stride = trace.stride
    while not fits(every(stride)) and stride <= end:
        stride += trace.stride * max(1, stride // trace.stride // 4)
    if stride > 1:
        notes.append(f"One generation in {stride} is shown.")
    kept = every(stride)
    room = most_bytes - weights[kept & ~single].sum()
    spans = [span for span in spans if kept[span.start]]
    whole = max(1, int((np.cumsum([weights[span][:-1].sum() for span in spans]) <= room).sum()))
    if spans[whole:] and single[spans[whole].start :].any():
        kept[spans[whole].start :] &= ~single[spans[whole].start :]
        notes.append(
            f"From generation {generations[spans[whole].start]:,} on, a round of steps is one frame."
        )
    return Cut(np.flatnonzero(kept), notes)


def _lulls(generations: Indices, action: Action) -> Mask:
    """The frames of generations that lie well after the last in which anything could be seen."""
    numbers = np.unique(generations, return_inverse=True)[1]
    lively = np.where(~action.collapsed | (action.gain > 0), numbers, 0)
    latest = np.maximum.accumulate(lively)[np.searchsorted(numbers, numbers, "right") - 1]
    return np.asarray(numbers > np.maximum(latest + _AFTERMATH, _LEAST_BEFORE_A_LULL))


def _weights(frames: Sequence[Frame], dim: int) -> Array:
    """Roughly the bytes that each frame adds."""
    per_member = 18 + (dim if dim > 2 else 0)
    weights = np.empty(len(frames))
    before = None
    for i, frame in enumerate(frames):
        size = 90 + dim + len(frame.caption) + 4 * sum(map(len, frame.series.values()))
        size += sum(8 * len(table.columns) * (len(table.rows) + 2) for table in frame.tables)
        for mark in frame.marks:
            shapes, corners, _ = mark.corners.shape
            size += 32 + shapes * (8 * (corners if mark.spread is None else 3) + 6 * bool(mark.texts))
            size += 4 * shapes * (3 - (mark.groups is None) - (mark.sizes is None) - (mark.shades is None))
        if frame.members is not before:
            members, population = frame.members, frame.members.population
            size += 40 + len(population) * (per_member + 4 * (members.sizes is not None))
            size += 4 * (population.g.shape[1] + population.h.shape[1])
        weights[i], before = size, frame.members
    return weights
