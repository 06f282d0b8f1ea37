"""How long each frame stays on screen. One of no length is passed over in play, but can be stepped to."""

from collections.abc import Sequence

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.trace import Frame
from optlab.player.director.action import Action, sizes
from optlab.player.director.cutting import rounds

SHORTEST_FILM, LONGEST_FILM = 16.0, 38.0
_OPENING, _CLOSING = 1.5, 0.5
_ALL_GENERATIONS, _LONGEST_GENERATION = 19.0, 0.9
_STEP, _QUICKEST_STEP = 0.75, 0.12
#: The most for the first round of steps, for a later one that plays step by step, and for all of those.
_FIRST_ROUND, _LATER_ROUND, _ALL_ROUNDS = 9.0, 3.0, 12.5
#: A round as one step is shown for so long, with so much of the film between two: any quicker, it flickers.
_RESULT, _BETWEEN_RESULTS = 0.45, 1.3
_LONGEST_FRAME = 4.0
#: The members take at least so long to gather tenfold, or the camera could not keep up.
_TENFOLD_CLOSER = 2.0


def as_written(frames: Sequence[Frame]) -> Array:
    """For steps that are shown by themselves, and are paced by whoever drew them."""
    return np.array(
        [frame.dwell * (_STEP if frame.inner or not i else 0.7) for i, frame in enumerate(frames)]
    )


def paced(frames: Sequence[Frame], action: Action) -> Array:
    seconds = np.zeros(len(frames))
    outer = np.flatnonzero([not frame.inner for frame in frames])[1:-1]
    if len(outer):
        seconds[outer] = _generations(outer, action) * [frames[row].dwell for row in outer]
    seconds[0], seconds[-1] = _OPENING, _CLOSING
    # Where there are few generations, the steps inside them are the story.
    room = _ALL_ROUNDS + max(0.0, _ALL_GENERATIONS - seconds.sum())
    clock, shown_at = np.cumsum(seconds), -np.inf
    for number, span in enumerate(rounds(frames)):
        steps = _STEP * np.array([frame.dwell for frame in frames[span]])
        steps = np.maximum(steps, _QUICKEST_STEP)
        steps *= min(1.0, (_LATER_ROUND if number else _FIRST_ROUND) / steps.sum())
        steps[-1] = max(steps[-1], _RESULT)
        if steps.sum() <= room:
            seconds[span], room, shown_at = steps, room - steps.sum(), clock[span.start]
            continue
        room = 0
        if clock[span.start] - shown_at >= _BETWEEN_RESULTS:
            seconds[span.stop - 1], shown_at = _RESULT, clock[span.start]
    stretch = np.clip(seconds.sum(), SHORTEST_FILM, LONGEST_FILM) / seconds.sum()
    return np.minimum(seconds * stretch, max(_LONGEST_FRAME, seconds.max()))


def _generations(rows: Indices, action: Action) -> Array:
    """Time goes to the first generations, and to those in which members move, gather or find better."""
    count = len(rows)
    scale = np.log10(np.maximum(sizes(action.areas[rows]), 1e-12))
    gains = np.diff(np.cumsum(action.gain)[rows], prepend=0)
    gathering = np.abs(np.diff(_smoothed(scale), prepend=scale[0]))
    moving = np.minimum(1, action.motion[rows] / 0.05) * ~action.collapsed[rows]
    interest = 0.15 + _smoothed(moving)
    for news in (gains, gathering):
        interest += np.minimum(2, _smoothed(news) * count / max(2 * news.sum(), 1))
    # One close-up of a gathered crowd is much like the one before.
    interest /= 1 - np.minimum(0, _smoothed(scale) + 1) / 2
    interest *= 1 + 2 * np.exp(-np.arange(count) / max(4, count / 25))
    closing_in = np.maximum(0, -np.diff(_smoothed(scale, 60), prepend=scale[0])) * ~action.collapsed[rows]
    wanted = np.maximum(_ALL_GENERATIONS * interest / interest.sum(), _TENFOLD_CLOSER * closing_in)
    seconds: Array = np.minimum(wanted, _LONGEST_GENERATION)
    return seconds


def _smoothed(values: Array, parts: int = 20) -> Array:
    """Over one of so many `parts` of the run to either side, so that the pace never lurches."""
    half = 1 + len(values) // parts
    window = np.hanning(2 * half + 3)[1:-1]
    return np.convolve(np.pad(values, half, "edge"), window / window.sum(), "valid")


def ticks_of(evaluations: Sequence[Array], by_evaluations: bool) -> Indices:
    """(ticks, panels): the frame of each panel at each stop of the playhead."""
    if not by_evaluations or len(evaluations) == 1:
        counts = np.array([len(each) for each in evaluations])
        return np.minimum(np.arange(counts.max())[:, None], counts - 1)
    # Frames of one panel that cost the same keep their order.
    keys = [
        spent[1:] + 1e-4 * (np.arange(1, len(spent)) - np.searchsorted(spent, spent[1:]))
        for spent in evaluations
    ]
    stops = np.r_[-1, np.unique(np.concatenate(keys))]
    return np.stack([np.searchsorted(key, stops, "right") for key in keys], axis=1)


def tick_seconds(ticks: Indices, seconds: Sequence[Array], by_evaluations: bool) -> Array:
    """Panels that run side by side share the film's time."""
    arrives = np.diff(ticks, axis=0, prepend=-1) > 0
    own = arrives * np.stack([each[frames] for each, frames in zip(seconds, ticks.T, strict=True)], axis=1)
    return np.asarray(own.mean(axis=1) if by_evaluations else own.max(axis=1))
