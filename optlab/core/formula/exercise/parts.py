"""Sorting the lines of a problem into its objective, its constraints and its constants."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.exercise.definitions import DEFINITION, NAME, Place, Sorter
from optlab.core.formula.exercise.pasted import cleaned, is_numbered, without_number, without_remark
from optlab.core.formula.statements import SUBJECT_TO, heading_names
from optlab.core.formula.syntax.brackets import ELLIPSIS, MEMBER, RELATION, outside, split
from optlab.core.formula.syntax.indices import FOR, SUBSCRIPTS
from optlab.core.formula.syntax.source import MOST_CHARACTERS_IN_ALL, Source, check_count

_GOAL = re.compile(
    r"(?:(?:^|(?<=^\(.\) )|(?<=[a-z]{4}[:.] )|(?<=function )|(?<=solve ))"
    r"\\?(?P<short>m[ií]n|m[aá]x)(?=[\s:._(]|$)(?! ?\([^()]*,[^()]*\)(?! ?=))"
    r"|\b(?P<verb>min|max)imi[sz](?:e[sr]?|ar|ing)(?![a-z])"
    r"|\b(?P<noun>m[ií]n|m[aá]x)(?:imum|imo)(?: values?)? (?:of|de)\b)"
    r"(?:_\{(?P<under>(?:[^{}]|\{[^{}]*\})*)\}|_\w)?"
    r"(?:[\s:.]*(?:(?:the|la|el|total|objective|function|función|objetivo|value|of)\s+)*"
    r"(?:[^\W\d]{3,}:?\s+){,2}(?=[^\W\d]\w*(?:\([^()]*\))?\s*=))?",
    re.IGNORECASE,
)
_SUBJECT_TO = re.compile(
    r"(?<![\w.])(?:s\. ?[ta]\b\.?|s/t\b|^s[ta]\b(?!\s*[-+*/^<>=])\.?|subj(?:ect|\.) to\b|su?[co]h? that\b"
    r"|sujet[oa]s? a\b|under the(?= con)|^(?:constraints|restricciones|bounds)\b"
    r"|(?:on|over|in) the (?:closed )?(?:region|interval|dis[ck]|set|circle|sphere|plane|line|curve)\b"
    r"|(?<!sum )over(?= [-\d(a-hl-z])|for(?= (?:[-\d.]+ ?[<≤]=? ?)?[xyz]\b(?! in range)))"
    r"(?:\s*(?:(?:the|following|las?|siguientes)\s+)*(?:constraints?|conditions?|restricci[oó]n(?:es)?)\b)?"
    r"\s*:?",
    re.IGNORECASE,
)
_WHERE = (
    r"(?i:\b(?:where|with|given(?: that)?|let|data|constants|parameters|donde|siendo|con|datos)\b)"
    r"(?:\s*:|\s+(?![-+*/^<>=])|$)"
)
#: What stands under min is a constraint too, unless it only names the variables or a set.
_CONSTRAINS = re.compile(rf"{RELATION}|{MEMBER}\s*(?:\\?[\[({{]|(?:\\mathbb\s*\{{?)?(?:[ZNℤℕ]|[Rℝ].*\+))")
_RANGE_ONLY = re.compile(
    rf"\(?(?:{FOR}|[ijkt](?:\s*,\s*[ijkt])*\s*(?:{MEMBER}|=[^=]*(?:{ELLIPSIS}|,|\bto\b)))"
)
_PROSE = re.compile(r"[^\W\d_]{3}.{,40}[ \t][^\W\d_]{2}|^[^\W\d_]{3,}+[\s\d.]*+:?$")
_SAYS_SOMETHING = re.compile(
    rf"{RELATION}|∈|\\in\b|(?i:integ|enter[oa]|whole|binar|negativ|positiv|free\b|\bin \W)"
)
_MOST_LINES = 1000


class Exercise(NamedTuple):
    objective: Source
    constraints: list[Source]
    #: Each constant's name, and its value as text.
    constants: dict[str, str]
    #: A remark on each sentence among the constraints, since it may have been one.
    doubts: tuple[str, ...] = ()


def as_typed(objective: str, constraints: Sequence[str] | str | None) -> Exercise | None:
    """Each line for what it is given as; None if that would misread a (1) or lose what stands under min."""
    goal, *rest = SUBJECT_TO.split(Source("Objective", objective).text, maxsplit=1)
    lines = [line for line in "".join(rest).splitlines() if line.strip()] + _listed(constraints)
    heading = _GOAL.match(goal.strip())
    if is_numbered([goal.strip(), *lines]) or (heading and _CONSTRAINS.search(heading["under"] or "")):
        return None
    texts = [unicodedata.normalize("NFC", text) for text in (goal, *lines)]
    return _exercise(texts[0], enumerate(texts[1:], 1), {})


def sort_out(
    objective: str,
    constraints: Sequence[str] | str | None = (),
    variables: Collection[str] = (),
    given: Collection[str] = (),
) -> Exercise:
    """The parts of an exercise that may be pasted whole. Some variables and constants are known."""
    if not isinstance(objective, str) or "\n" not in objective:
        Source("Objective", objective)
    listed = _listed(constraints)
    _check_length([objective, *listed])
    before, goal, after = _parts(_lines(cleaned(objective)))
    block = _joined(after)
    rows = [cleaned(each).replace("\n", " ").strip() for each in listed]
    if isinstance(constraints, str) and not all(map(_SAYS_SOMETHING.search, filter(None, rows))):
        rows = statements_in(constraints)
    everything = "\n".join([goal, *block, *rows])
    bare = not variables or is_numbered(everything.split("\n"))

    def trimmed(line: str) -> str:
        """Several constraints may share a line, each with its number or remark."""
        pieces = re.split(r"(?<=[)\]])((?:[,;]| and) )", line)
        numbered = bare and bool(block or rows)
        return "".join(
            without_remark(
                without_number(each)
                if numbered and (each is pieces[-1] or re.search(RELATION, each))
                else each,
                everything,
            )
            for each in pieces
        )

    goal, *lines = map(trimmed, (goal, *block, *rows))
    sorter = Sorter(goal, {*variables, *heading_names(goal)}, given)
    _add_preamble(sorter, _joined(before))
    skipped = _add_lines(sorter, lines, len(block))
    doubts = tuple(f'The sentence "{line[:60]}" is no formula, and was left out.' for line in skipped)
    return _exercise(goal, *sorter.settled())._replace(doubts=doubts)


def statements_in(text: str) -> list[str]:
    _check_length([text])
    return _joined(_lines(cleaned(text)))


def _listed(constraints: Sequence[str] | str | None) -> list[str]:
    if isinstance(constraints, str):
        constraints = constraints.splitlines()
    elif not isinstance(constraints, Iterable):
        constraints = [] if constraints is None else [constraints]
    return [Source(f"Constraint {i}", line).text for i, line in enumerate(constraints, 1)]


def _check_length(texts: Sequence[str]) -> None:
    if sum(map(len, texts)) > MOST_CHARACTERS_IN_ALL:
        raise OptlabError(
            f"The formulas are too long; the limit is {MOST_CHARACTERS_IN_ALL:,} characters in all."
        )
    if sum(text.count("\n") + 1 for text in texts if text.strip()) > _MOST_LINES:
        check_count(_MOST_LINES)
    for line in texts[0].splitlines():
        Source("Objective", line)


def _exercise(goal: str, lines: Iterable[tuple[int, str]], constants: dict[str, str]) -> Exercise:
    sources = [Source(f"Constraint {number}", line) for number, line in lines if line.strip()]
    _check_length([goal, *(source.text for source in sources)])
    return Exercise(Source("Objective", goal), sources, constants)


def _lines(text: str) -> list[str]:
    return [line for line in text.split("\n") if line.strip(" .,;")]


def _parts(lines: list[str]) -> tuple[list[str], str, list[str]]:
    """The lines before the objective, the objective, and the lines after it."""
    place, match = _find_goal(lines)
    before, (goal, *after) = lines[:place], lines[place:] or [""]
    if match:
        before.append(goal[: match.start()])
        if match.start() or not re.fullmatch(r"(?i)\\?m..(?:imi[sz](?:e|ar))?(?:_\w)?", match[0]):
            word = "max" if (match["short"] or match["verb"] or match["noun"])[-1] in "xX" else "min"
            goal = f"{word} {goal[match.end() :].lstrip(' :')}".replace(f"{word} (", f"{word}imise (", 1)
    while not (end := _end_of(goal)) and after and not _is_statement(after[0], goal):
        goal += f" {after.pop(0)}"
    if end is not None:
        goal, after = goal[:end], [goal[end:], *after]
    if match and _CONSTRAINS.search(match["under"] or ""):
        after.insert(0, match["under"])
    rest = "\n".join(piece.strip() for line in after for piece in _SUBJECT_TO.split(line))
    if (interval := re.match(r"\s*\[[^][]+\][\s.]*$", rest)) and len(names := heading_names(goal)) == 1:
        rest = f"{names[0]} in {interval[0].strip()}"
    return before, goal.rstrip(" ,;"), _lines(re.sub(r"(?m)^\\?\{(.*?[<>=≤≥].*?)\\?\}[ .]*$", r"\1", rest))


def _find_goal(lines: list[str]) -> tuple[int, re.Match[str] | None]:
    last = next((i for i, line in enumerate(lines) if _SUBJECT_TO.search(line)), len(lines) - 1)
    marked = [(i, match) for i, line in enumerate(lines[: last + 1]) if (match := _GOAL.search(line))]
    for i, match in marked:
        # A sentence such as "The firm wants to maximise its profit" may come before the real heading.
        if match["short"] or _SAYS_SOMETHING.search(lines[i]) or i == marked[-1][0]:
            return i, match
    return next((i for i in range(last) if not _is_aside(lines[i])), max(last, 0)), None


def _is_aside(line: str) -> bool:
    match = DEFINITION.fullmatch(re.sub(f"^{_WHERE}", "", line).strip())
    return bool(match and re.fullmatch(r"[-+\d\s.,;()\[\]]+", match["value"])) or line.endswith(":")


def _end_of(goal: str) -> int | None:
    end = match.start() if (match := _SUBJECT_TO.search(goal, 1)) else None
    condition = rf"(?:;|,(?=\s|{NAME}\s*=))(?!\s*(?:[ijkt]\b|{FOR}))(?=[^;]*?(?:{RELATION}|{MEMBER}))"
    return next((mark.start() for mark in outside(goal[:end], rf"(?<=\s)(?:{_WHERE})|{condition}")), end)


def _is_statement(line: str, goal: str) -> bool:
    """Whether the line after an objective is no longer part of it."""
    if _SUBJECT_TO.match(line) or re.match(_WHERE, line):
        return True
    unfinished = _GOAL.fullmatch(goal.rstrip(": ")) or re.search(r"[-+*/=(]$", goal)
    lead = line[: _end_of(line)]
    return not unfinished and bool(
        next(outside(lead, f"{RELATION}|{MEMBER}"), None)
        or re.match(r"[^\W\d]{4,} [^\W\d]{2}|[\w, ]+ (?:free|integers?|binary)", lead)
    )


def _joined(lines: list[str]) -> list[str]:
    """A statement may run over several lines."""
    joined: list[str] = []
    for line in lines:
        last = joined[-1] if joined else ""
        unclosed = sum(map(last.count, "([{")) > sum(map(last.count, ")]}"))
        unfinished = re.search(rf"(?:[-+*/]|{RELATION})$", last) or re.match(RELATION, line)
        goes_on = line[:1] in "+-" and not _SAYS_SOMETHING.search(last) and not _PROSE.search(last)
        counts = _RANGE_ONLY.match(line) and re.search(rf"_|[{SUBSCRIPTS}]|[a-z][ijkt]\b|\[", last)
        if joined and (unclosed or unfinished or goes_on or (counts and not line.endswith(":"))):
            row = unclosed and last[-1].isdigit() and re.search(r"=\s*[\[(][-\d\s.,;]*$", last)
            joined[-1] += f"; {line}" if row else f", {line}" if counts and last[-1] != "," else f" {line}"
        elif last.endswith(":") and re.match(FOR, last):
            joined[-1] += f" {line}"
        elif line.strip():
            joined.append(line)
    return joined


def _add_preamble(sorter: Sorter, lines: list[str]) -> None:
    """Before the objective come a title, a story and data."""
    for line in lines:
        if re.search(f"{RELATION}|∈", line):
            data = split(line, _WHERE)[-1].strip()
            sorter.add(1, re.sub(r"^(?:[^\W\d]{2,}[:,]? )+(?=\w+ ?=)", "", data), Place.AMONG_DATA)
        elif re.search(r"[+*^]|\w - ?\w", line) and not _PROSE.search(line):
            raise Source("Objective", line).error(0, "this stands before min or max; move it or remove it")


def _add_lines(sorter: Sorter, lines: list[str], pasted: int) -> list[str]:
    """The first `pasted` lines came with the objective. Gives the sentences among those."""
    skipped = []
    place = Place.IN_EXERCISE
    for number, line in enumerate(lines, 1):
        place = place if number <= pasted else Place.AMONG_CONSTRAINTS
        first, *rest = split(line, rf"(?:^|(?<=\s))(?:{_WHERE})(?!\s*[ijk]\s*[=∈≠<>!])")
        first = re.sub(r"^(?i:y(?=\s+\w+\s*[,<>≤≥]))\s*|^(?i:end)$", "", first.strip())
        sentence = (
            _PROSE.search(first) and not _SAYS_SOMETHING.search(first) and not re.search("[-+*^]", first)
        )
        if number > pasted or not sentence:
            sorter.add(number, first, place)
        elif re.search(r"\d[^.]|\d$", first):
            raise Source(f"Constraint {number}", first).error(0, "write this as a formula, or remove it")
        elif not rest and first.lower() != "and" and not first.endswith((":", "?")):
            skipped.append(first)
        for piece in rest:
            sorter.add(number, piece, place := Place.AMONG_DATA)
    return skipped
