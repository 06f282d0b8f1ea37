"""How operators narrate their steps without holding up the run."""

from optlab.core.arrays import NO_ROWS, Indices
from optlab.core.search import Search

_SLOW_STEPS = 6


def dwell(search: Search, number: int = 0) -> float:
    """How long step `number` stays on screen: long the first time round, and briefly once it is routine."""
    pace = max(0.2, 1 / (1 + search.generation)) if search.counts["operator evaluations"] else 2.0
    return pace if number <= _SLOW_STEPS else pace / 8


def skip(who: str, reason: str, search: Search) -> Indices:
    """Say why an operator replaced no member. The frame shows the generation after, so this is past."""
    if search.sketch:
        search.sketch.aside(f"{who} was skipped: {reason}.")
    return NO_ROWS


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
