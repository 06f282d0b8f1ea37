"""Typed problems as text: the TOML problem file, and the editor's lines of bounds."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optlab.core.errors import OptlabError, match_name
from optlab.core.textfiles import read_toml
from optlab.problems.formula.bounds import Bounds, named_bounds
from optlab.problems.formula.syntax.scanner import tidy
from optlab.problems.formula.syntax.source import MOST_CHARACTERS_IN_ALL, Source
from optlab.problems.spec import Formulas

FORMAT = 1
_KEYS = ("format", "title", "objective", "constraints", "integers", "bounds")
_NAMES = r"(?P<names>[^\W\d]\w*+(?:\s*+,\s*+[^\W\d]\w*+)*+)"
_BELOW = r"(?:<=?+|=<|[≤≦⩽]|\\leq?)"
_ABOVE = r"(?:>=?+|=>|[≥≧⩾]|\\geq?)"
_CHAINS = (
    re.compile(rf"(?P<low>[^<>=]+){_BELOW}\s*+{_NAMES}\s*+{_BELOW}(?P<high>[^<>=]+)"),
    re.compile(rf"(?P<high>[^<>=]+){_ABOVE}\s*+{_NAMES}\s*+{_ABOVE}(?P<low>[^<>=]+)"),
)
_RUN = re.compile(r"\b([a-zA-Z]_?)([0-9]{1,3}),? ?(?:\.{2,3}|…),? ?\1([0-9]{1,3})\b")
_RANGE = re.compile(rf"{_NAMES}\s*+(?:in\b|from\b|\\in\b|[∈∊=:])(?P<range>.+)")


def read_problem(data: bytes, name: str = "The problem file") -> Formulas:
    """What a problem file holds. Its formulas are checked later, by `Formulas.build`."""
    table = read_toml(data, name)
    try:
        return formulas_from_table(table)
    except OptlabError as error:
        raise OptlabError(f"{name}: {error}") from None


def formulas_from_table(table: Mapping[str, Any]) -> Formulas:
    """The same keys, where another file such as a study's plan holds them."""
    return _formulas(_known_keys(table))


def write_problem(formulas: Formulas) -> str:
    lines = [f"format = {FORMAT}"]
    if formulas.title:
        lines.append(f"title = {_quoted(formulas.title)}")
    lines.append(f"objective = {_quoted(formulas.objective)}")
    if formulas.constraints:
        lines += ["constraints = [", *(f"    {_quoted(each)}," for each in formulas.constraints), "]"]
    if formulas.integers:
        lines.append(f"integers = [{', '.join(map(_quoted, formulas.integers))}]")
    lines += ["", "[bounds]"]
    for name, (low, high) in formulas.bounds.items():
        key = name if name.isascii() and name.isidentifier() else _quoted(name)
        lines.append(f"{key} = [{_number(low)}, {_number(high)}]")
    return "\n".join(lines) + "\n"


def read_bounds(text: str) -> Bounds:
    """Ranges by name, from lines such as `-5 <= x <= 5`, `x, y in [0, 2pi]` or `x: 0..1`."""
    pairs: dict[str, Sequence[str]] = {}
    if len(text) > MOST_CHARACTERS_IN_ALL:
        raise OptlabError(f"The bounds are too long; the limit is {MOST_CHARACTERS_IN_ALL:,} characters.")
    for number, typed in enumerate(text.splitlines(), 1):
        line = tidy(Source(f"Bounds, line {number},", typed.partition("#")[0]).text)
        for statement in _statements(_RUN.sub(_spell_out, line)):
            names, pair = _read_statement(statement, number)
            for name in names:
                if name in pairs:
                    raise OptlabError(
                        f"Bounds, line {number}: {name} already has bounds; remove one of them."
                    )
                pairs[name] = pair
    if not pairs:
        raise OptlabError("Give the bounds of each variable on a line, such as -5 <= x <= 5.")
    return named_bounds(pairs)


def write_bounds(bounds: Mapping[str, Sequence[float]]) -> str:
    return "\n".join(f"{_number(low)} <= {name} <= {_number(high)}" for name, (low, high) in bounds.items())


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _quoted(text: str) -> str:
    # A JSON string is a TOML string, but for the one control character that JSON leaves bare.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _known_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    entries = list(table.items())
    for key, bounds in table.items():
        if key.lower() == "bounds" and isinstance(bounds, dict):
            # TOML files under [bounds] whatever is written after it.
            strays = [name for name in bounds if name.lower() in _KEYS and not _is_numbers(bounds[name])]
            entries += [(name, bounds.pop(name)) for name in strays]
    # The format comes first, since a later one may have keys that are unknown here.
    for version in (value for key, value in entries if key.lower() == "format"):
        if isinstance(version, int) and version > FORMAT:
            raise OptlabError(f"This is format {version}, from a newer optlab; update optlab to open it.")
        if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
            raise OptlabError(f"format must be {FORMAT}, not {version!r:.40}.")
    known: dict[str, Any] = {}
    for key, value in entries:
        if (name := match_name("key", key, _KEYS)) in known:
            raise OptlabError(f"{name} is given twice; remove one.")
        known[name] = value
    return known


def _is_numbers(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(each, int | float) for each in value)


def _formulas(table: Mapping[str, Any]) -> Formulas:
    if "objective" not in table:
        raise OptlabError('The objective is missing; add a line such as objective = "x^2 + y^2".')
    if not table.get("bounds"):
        raise OptlabError("The bounds are missing; add [bounds], and under it lines such as x = [-5, 5].")
    objective, bounds = _text("objective", table["objective"]), table["bounds"]
    constraints = _texts("constraints", table.get("constraints", []))
    integers = " ".join(_texts("integers", table.get("integers", []))).replace(",", " ").split()
    return Formulas(
        objective,
        read_bounds(bounds) if isinstance(bounds, str) else named_bounds(bounds, [objective, *constraints]),
        constraints,
        tuple(integers),
        _text("title", table.get("title", "")),
    )


def _text(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise OptlabError(f"{key} takes text in quotes, not {value!r:.40}.")
    # Between double quotes TOML turns the start of \frac or \times into a control character.
    if re.search(r"[\b\f]|\t(?:imes|an|heta|au)|\right", value) and key != "title":
        raise OptlabError(f"{key} holds LaTeX, whose backslashes need 'single quotes' in TOML.")
    return value


def _texts(key: str, value: object) -> tuple[str, ...]:
    if isinstance(value, list):
        return tuple(_text(key, each) for each in value)
    return tuple(line.strip() for line in _text(key, value).splitlines() if line.strip())


def _split(text: str, separator: str) -> list[str]:
    """The pieces between those matches of `separator` that no bracket encloses."""
    pieces, depth, start = [], 0, 0
    for mark in re.finditer(rf"(?P<cut>{separator})|[][(){{}}]", text):
        if not mark["cut"]:
            depth += 1 if mark[0] in "([{" else -1
        elif depth == 0:
            pieces.append(text[start : mark.start()])
            start = mark.end()
    return [*pieces, text[start:]]


def _spell_out(run: re.Match[str]) -> str:
    """x1..x3 as x1, x2, x3."""
    return ", ".join(f"{run[1]}{i}" for i in range(int(run[2]), int(run[3]) + 1))


def _statements(line: str) -> Iterable[str]:
    """Several ranges may share a line, with semicolons or commas between them."""
    for piece in _split(line.strip().rstrip(",;"), ";"):
        parts = [part.strip() for part in _split(piece, r",(?!\d)")]
        whole = all(_is_range(part) for part in parts)
        yield from filter(None, parts if whole else [piece.strip()])


def _is_range(statement: str) -> bool:
    return any(pattern.fullmatch(statement) for pattern in (*_CHAINS, _RANGE))


def _read_statement(statement: str, number: int) -> tuple[list[str], Sequence[str]]:
    where = f"Bounds, line {number} ({statement[:40]!r})"
    ends: list[str] = []
    if match := _CHAINS[0].fullmatch(statement) or _CHAINS[1].fullmatch(statement):
        ends = [match["low"], match["high"]]
    elif match := _RANGE.fullmatch(statement):
        ends = _ends(match["range"].strip())
    if len(ends) > 2:
        raise OptlabError(f"{where}: it is unclear which comma separates the ends; write 0,5 as 0.5.")
    if not match or len(ends) < 2:
        raise OptlabError(f"{where}: give both ends, as in -5 <= x <= 5 or x in [-5, 5].")
    return [name.strip() for name in match["names"].split(",")], [end.strip() for end in ends]


def _ends(text: str) -> list[str]:
    for inside in (text, text[1:-1]) if text[:1] in "[(" and text[-1:] in "])" else (text,):
        for separator in (r"\.{2,3}|…|\bto\b", ";", r",\s", ","):
            if len(ends := _split(inside, separator)) > 1:
                return ends
    return []
