"""The library's one exception, and the wording of its most common case."""

import sys
import unicodedata
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class OptlabError(ValueError):
    """A refusal. Its message says what to change."""


def warn(message: str) -> None:
    """For input that is legal but probably not meant. The warning points at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("optlab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def plain_name(name: str) -> str:
    """The form in which names are compared: letter case, separators and Unicode forms make no difference."""
    return "".join(letter for letter in unicodedata.normalize("NFKC", name).casefold() if letter not in "-_ ")


def match_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The known name that `name` spells, or an error that offers the nearest ones."""
    by_plain = {plain_name(each): each for each in known}
    wanted = plain_name(str(name))
    if wanted in by_plain:
        return by_plain[wanted]
    nearest = get_close_matches(wanted[:100], by_plain, n=3, cutoff=0.5)
    if nearest:
        advice = f"Did you mean {' or '.join(by_plain[each] for each in nearest)}?"
    elif by_plain:
        names = list(by_plain.values())
        advice = f"Choose from {', '.join(names[:24])}{', …' if len(names) > 24 else '.'}"
    else:
        advice = "There are none; leave it out."
    raise OptlabError(f"Unknown {kind} {str(name)[:80]!r}. {advice}")
