"""Bounds as lines of text, such as `-5 <= x <= 5`, `x, y in [0, 2pi]`, `x: 0..1`, `y >= 0` or `z free`."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.bounds import Bounds, named_bounds, read_end
from optlab.core.formula.syntax.brackets import split
from optlab.core.formula.syntax.names import spelt
from optlab.core.formula.syntax.scanner import tidy
from optlab.core.formula.syntax.source import MOST_CHARACTERS_IN_ALL, Source

_NAMES = r"(?P<names>[^\W\d]\w*+(?:\s*+,\s*+[^\W\d]\w*+)*+)"
_BELOW = r"(?:<=?+|=<|[≤≦⩽]|\\leq?)"
_ABOVE = r"(?:>=?+|=>|[≥≧⩾]|\\geq?)"
_LOW, _HIGH = r"(?P<low>[^<>=≤≥]+)", r"(?P<high>[^<>=≤≥]+)"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_LOW}(?P<over>{_BELOW})\s*+{_NAMES}\s*+(?P<under>{_BELOW}){_HIGH}",
        rf"{_HIGH}(?P<under>{_ABOVE})\s*+{_NAMES}\s*+(?P<over>{_ABOVE}){_LOW}",
        rf"{_NAMES}\s*+(?P<over>{_ABOVE}){_LOW}",
        rf"{_NAMES}\s*+(?P<under>{_BELOW}){_HIGH}",
        rf"{_NAMES}\s*+(?:in\b|from\b|\\in\b|[∈∊=:])(?P<range>[^{{}}<>=]+|\s*[\[(].+)",
        rf"{_NAMES}\s++free",
    )
]
#: The index of "x_i in [0, 1], i = 1..3" is no variable.
_COUNTS = re.compile(r"\w([ijkt])\b.*[,;]\s*\1\s*(?:=|∈|in\s*\{)")
_RUN = re.compile(r"\b([a-zA-Z]_?)([0-9]{1,3}),? ?(?:\.{2,3}|…),? ?\1([0-9]{1,3})\b")


class _Range(NamedTuple):
    ends: Sequence[str]
    #: For each end, whether it is itself left out.
    strict: Sequence[bool]


def numbered_lines(text: str) -> list[Source]:
    if len(text) > MOST_CHARACTERS_IN_ALL:
        raise OptlabError(f"The bounds are too long; the limit is {MOST_CHARACTERS_IN_ALL:,} characters.")
    lines = (line.partition("#")[0] for line in unicodedata.normalize("NFC", text).splitlines())
    return [Source(f"Bounds, line {i}", line) for i, line in enumerate(lines, 1) if line.strip()]


def read_bounds(text: str, whole: Collection[str] = ()) -> Bounds | None:
    """Ranges by name; None if a line is more than names and numbers, and so needs the formulas to be read."""
    ranges: dict[str, _Range] = {}
    for line in numbered_lines(text):
        if _COUNTS.search(line.text):
            return None
        for statement in _statements(_RUN.sub(_spell_out, tidy(line.text))):
            if not (match := _match(statement)) or not (found := _range(match, line.label)):
                return None
            for name in map(str.strip, match["names"].split(",")):
                ranges[name] = _joined(ranges[name], found, name, line.label) if name in ranges else found
    try:
        pairs = {
            name: [*map(read_end, ("", ""), each.ends, (-math.inf, math.inf))]
            for name, each in ranges.items()
        }
    except OptlabError:
        return None
    bounds = named_bounds(pairs) if pairs else {}
    counted = {spelt(name) for name in whole}
    for name, (low, high) in bounds.items():
        if spelt(name) in counted:
            over, under = ranges[name].strict
            bounds[name] = low + (over and low % 1 == 0), high - (under and high % 1 == 0)
    return bounds


def write_bounds(bounds: Mapping[str, Sequence[float]]) -> str:
    def line(name: str, low: float, high: float) -> str:
        if math.isinf(high):
            return f"{name} free" if math.isinf(low) else f"{name} >= {number_text(low)}"
        return f"{number_text(low)} <= " * math.isfinite(low) + f"{name} <= {number_text(high)}"

    return "\n".join(line(name, *ends) for name, ends in bounds.items())


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _spell_out(run: re.Match[str]) -> str:
    """x1..x3 as x1, x2, x3."""
    return ", ".join(f"{run[1]}{i}" for i in range(int(run[2]), int(run[3]) + 1))


def _statements(line: str) -> Iterable[str]:
    """Several ranges may share a line, with semicolons or commas between them."""
    for piece in split(line.strip().rstrip(",;"), ";"):
        parts = [part.strip() for part in split(piece, r",(?!\d)")]
        forms = [match.re for part in parts if (match := _match(part))]
        # pi >= x, y >= 0 is one range, although each half could be one.
        halves = set(forms) <= set(_FORMS[2:4]) and any(form.fullmatch(piece.strip()) for form in _FORMS[:2])
        apart = len(forms) == len(parts) and not halves
        yield from filter(None, parts if apart else [piece.strip()])


def _match(statement: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(statement) for form in _FORMS)), None)


def _range(match: re.Match[str], where: str) -> _Range | None:
    found = match.groupdict()
    if "range" not in found:
        ends = [found.get(end, "").strip() for end in ("low", "high")]
        return _Range(ends, [found.get(sign) in ("<", ">") for sign in ("over", "under")])
    text = found["range"].strip()
    ends = _ends(text)
    if len(ends) > 2:
        raise OptlabError(
            f"{where} ({match[0][:40]!r}): it is unclear which comma separates the ends; write 0,5 as 0.5."
        )
    # Round brackets on both sides are how Python writes a pair.
    half_open = len(ends) == 2 and text[1:].startswith(ends[0]) and text[0] + text[-1] in ("(]", "[)")
    strict = [half_open and text[0] == "(", half_open and text[-1] == ")"]
    return _Range([end.strip() for end in ends], strict) if ends else None


def _ends(text: str) -> list[str]:
    for inside in (text, text[1:-1]) if text[:1] in "[(" and text[-1:] in "])" else (text,):
        for separator in (r"\.{2,3}|…|\bto\b", ";", r",\s", ","):
            if len(ends := split(inside, separator)) > 1:
                return ends
    return []


def _joined(first: _Range, second: _Range, name: str, where: str) -> _Range:
    """x >= 0 on one line and x <= 5 on another."""
    if any(a and b for a, b in zip(first.ends, second.ends, strict=True)):
        raise OptlabError(f"{where}: {name} already has bounds; remove one of them.")
    ends = [a or b for a, b in zip(first.ends, second.ends, strict=True)]
    return _Range(ends, [a or b for a, b in zip(first.strict, second.strict, strict=True)])
