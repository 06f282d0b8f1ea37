"""Indices as people write them: under a sum's sign, after its term, or after a family of constraints."""

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.brackets import ELLIPSIS, MEMBER, closing, outside, split, unwrapped
from optlab.core.formula.syntax.tree import DOTS, Node, Over, number

Reader = Callable[[str], Node]

LOWERED = "ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ₊₋₌₍₎"
SUBSCRIPTS = f"₀-₉{LOWERED}"
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻⁿᵐⁱʲᵏᵗᴺᴹ"
SUM = (
    r"(?:(?P<sum>[∑Σ]|(?:\\sum|(?<![^\W\d])(?:[sS]um(?:a|atori[ao])?|SUM))(?![a-zA-Z\d]))"
    r"|[∏Π]|(?:\\prod|(?<![^\W\d])(?:[pP]rod(?:uct|uctori[ao])?|PROD))(?![a-zA-Z\d]))"
)
FOR = r"(?:(?:\bfor|\bpara)\s+(?:(?:all|each|every|any|tod[oa]s?|cada)\b)?|∀|\\forall(?![a-z]))"
_TO = rf"{ELLIPSIS}|\b(?:to|hasta)\b|(?<=\d )a(?= \w)|:"
_IS = rf"(?:=|{MEMBER}|\b(?:from|desde|de)\b)"
_COMPARISONS = {
    spelling: meaning
    for meaning, spellings in {
        "!=": r"!= <> ≠ \neq \ne",
        "<=": r"<= ≤ ⩽ \leqslant \leq \le",
        ">=": r">= ≥ ⩾ \geqslant \geq \ge",
        "<": r"< \lt",
        ">": r"> \gt",
    }.items()
    for spelling in spellings.split()
}
_COMPARED = f"(?:{'|'.join(map(re.escape, _COMPARISONS))})"
_LETTERS = r"[a-z](?:\s*+,\s*+[a-z]){,3}"
_ATOM = r"(?:\d+|[a-zA-Z](?:[-+]\d+(?=[\s:]))?)"
#: A range after the sign, without brackets: "i=1..n", "from i = 1 to n of", and "i=1 n" or "ni=1" from a PDF.
_BARE_RANGE = re.compile(
    rf"(?:_|\s*(?:(?:from|over|for|desde)\s+)?)(?:(?P<above>[a-zA-Z]|\d+)\s*(?=[a-z]\s*=))?"
    rf"(?P<index>[a-z])\s*=\s*(?P<first>{_ATOM})"
    rf"(?(above)|\s*(?:,?\s*(?:{_TO}|\^)\s*,?)?\s*(?P<last>{_ATOM}|\{{[^{{}}]*\}}|\([^()]*\)))"
)


def find_indices(text: str, taken: Collection[str], has_lists: bool) -> set[str]:
    """The letters that count through something. `taken` holds those known to be something else."""
    plain = re.sub(f"[{SUBSCRIPTS}]+", lambda run: f"_{{{unicodedata.normalize('NFKC', run[0])}}}", text)
    below = " ".join(
        re.findall(r"_[{(][^{}()]*|_[^\W_]{1,3}(?![^\W_])|_[ijk]+|(?<=\w)\[[^][]*|\]\[[^][]*", plain)
    )
    below = re.sub(r"\\[a-zA-Z]+|[a-z]{4,}|max|min", "", below)
    sums = list(re.finditer(SUM, plain))
    indexed = (
        has_lists or sums or re.search(rf"{FOR}|{ELLIPSIS}|=\s*[\[(]|(?<![^\W\d])[a-zA-Z]_?\{{?\d", plain)
    )
    glued = " ".join(re.findall(r"(?<![\\a-zA-Z])(?!pi\b)(?:[a-zA-Z]\d?[ijk]{1,3}\d?)+\b|\w\([ijk]\b", plain))
    found = {letter for letter in "ijk" if indexed and letter in below + glued}
    for match in re.finditer(rf"{FOR}\s*\(?({_LETTERS})(?![a-zA-Z])", plain):
        found |= set(re.findall("[a-z]", match[1]))
    for match in re.finditer(rf"(?<![\w\\])({_LETTERS})\s*+{_IS}(?=(.{{,24}}))", plain):
        counts = re.match(rf"\s*(?:range\(|\\?\{{?\s*[\w+-]+(?:\s*,\s*\d+)*[\s,]*(?:{_TO}))", match[2])
        listed = re.match(r"\s*(?:\\?\{?\s*\d+\s*,\s*\d|[A-Z]\b)", match[2])
        for letter in re.findall("[a-z]", match[1]):
            if (letter in below and (counts or listed)) or (counts and letter not in "xyz" and sums):
                found.add(letter)
    for sign in sums:
        after = plain[sign.end() : sign.end() + 200]
        if named := re.match(
            rf"(?:\^\S+?)?_[{{(]?\s*(?:\d\s*{_COMPARED}\s*)?({_LETTERS}|[ijk]+)(?![a-z])", after
        ):
            found |= set(re.findall("[a-z]", named[1]))
        elif bare := _BARE_RANGE.match(after):
            found.add(bare["index"])
        elif listed := re.search(r",\s*\{?([a-z])\s*,\s*\d+\s*,\s*[\w+-]+\}?\s*[)\]]", after):
            found.add(listed[1])
    return found - set(taken)


def _any_of(indices: Collection[str]) -> str:
    return rf"(?<![\w\\])[{''.join(sorted(indices))}](?![^\W\d]|\d)" if indices else "(?!)"


def split_range(text: str, indices: Collection[str]) -> tuple[int, int, str]:
    """Where a formula begins and ends, and the words before or after it that give the indices' ranges."""
    if not indices:
        return 0, len(text), ""
    index = _any_of(indices)
    if re.match(rf"\s*{FOR}\s*{index}", text):
        marks = outside(text, rf":(?!\s*[\w+-]+\s*[,:])|,(?=\s*(?:{SUM}|[^,=]*?[_\[]))")
        if mark := next(marks, None):
            return mark.end(), len(text), text[: mark.start()]
    listed = rf"{index}(?:\s*+,\s*+{index}){{,3}}+\s*+"
    counting = (
        rf"{listed}(?:{MEMBER}|{_IS}\s*+(?:\\?\{{|[\w+-]++\s*+(?:{_TO}|,)))"
        rf"|\d++\s*+{_COMPARED}\s*+{listed}{_COMPARED}"
    )
    starts = (
        rf"(?={FOR}\s*+(?:\(?{index}|\d))|(?:^|(?<=[,;:]))(?=\s*+\(?(?:{listed}{_IS}|{counting}))"
        rf"|(?<=[,;])(?=\s*+{index}\s*+{_COMPARED}\s*+{index})|(?<=[\w)\]}}|])(?=\s++\(?(?:{counting}))"
        rf"|(?<=\s)(?=\({FOR})"
    )
    depth, seen = 0, 0
    for mark in re.finditer(starts, text):
        passed, seen = text[seen : mark.start()], mark.start()
        depth += sum(map(passed.count, "([{")) - sum(map(passed.count, ")]}"))
        before = text[:seen].rstrip()
        if depth == 0 and not re.search(rf"{SUM}(?:\s+(?:from|over|desde|\w))?$", before[-20:]):
            return 0, len(before.rstrip(",;:")), text[seen:]
    return 0, len(text), ""


def read_over(text: str, indices: Collection[str], read: Reader, last: str = "") -> Over:
    """`last` is what stands above a sum's sign."""
    index = _any_of(indices)
    text = unwrapped(text.replace(r"\substack", "").strip(" ,;."))
    text = re.sub(rf"{FOR}|\\\\|\\atop|\\mid|\||\b(?:and|y|e|if|si|with|con|such that|tal que)\b", ",", text)
    text = re.sub(rf":(?=\s*{index}\s*{_COMPARED})|(?<=[\w)}}])\s+(?={index}\s*(?:=|{MEMBER}))", ",", text)
    if re.fullmatch(f"[{''.join(indices)} ]+", text):
        text = ",".join(text)
    pieces = [piece.strip() for piece in split(text, "[,;]") if piece.strip()]
    listings: dict[str, list[str]] = {}
    conditions: list[tuple[Node, str, Node]] = []
    waiting: list[str] = []
    compared: list[str] = []
    listing: list[str] = []
    for piece in pieces:
        if bound := re.fullmatch(rf"({index})\s*{_IS}(.+)", piece, re.DOTALL):
            listing = [bound[2]]
            listings |= dict.fromkeys([*waiting, bound[1]], listing)
            waiting = []
        elif signs := re.findall(_COMPARED, piece):
            sides = [side.strip() for side in re.split(_COMPARED, piece)]
            relations = [_COMPARISONS[sign] for sign in signs]
            named = [side for side in sides if side in indices]
            between = len(sides) > 2 and sides[1:-1] == named and set(relations) <= {"<", "<="}
            for name in named:
                if between:
                    listings[name] = [sides[0], "..", sides[-1]]
                compared.append(name)
            if not between or len(named) > 1 or "<" in relations:
                conditions += zip(map(read, sides), relations, map(read, sides[1:]), strict=False)
            listing = []
        elif piece in indices and not (listing and re.search(f"{ELLIPSIS}$", listing[-1])):
            waiting.append(piece)
        elif listing:
            listing.append(piece)
        else:
            raise OptlabError(f"{piece[:20]!r} is no index; write a range as i = 1..n")
    # In j ≠ i alone, whichever is not counted further out is counted here.
    listings |= {name: [] for name in waiting or (() if listings else compared[: 1 if last else None])}
    above = ["..", last] if last else []
    texts = {
        name: ",".join([*(items or ["1"] * bool(last)), *above * (len(items) < 2)])
        for name, items in listings.items()
    }
    return Over({name: _read_range(text, read) for name, text in texts.items()}, tuple(conditions))


def _read_range(text: str, read: Reader) -> tuple[Node, ...]:
    """Nothing for a set or an n that has no value: the index then runs through what it subscripts."""
    try:
        return read_listing(text, read)
    except OptlabError:
        if re.fullmatch(rf"[A-Z]|1[\s,]*(?:2[\s,]*)?(?:{_TO})[\s,]*[nmNMT]", unwrapped(text, "[{")):
            return ()
        raise


def read_listing(text: str, read: Reader) -> tuple[Node, ...]:
    """1..n, {1, 2, …, n}, 1, 2, 5 or Python's range(n)."""
    text = unwrapped(text, "[{")
    if python := re.fullmatch(r"range\s*\((.+)\)", text):
        *first, stop = split(python[1], ",")
        if len(first) > 1:
            raise OptlabError("write a range with a step as 1, 3, ..., n")
        return read(first[0]) if first else number(0), DOTS, Node("-", (read(stop), number(1)))
    items = [item.strip() for item in split(re.sub(_TO, ",…,", text), "[,;]") if item.strip()]
    if items and ("…" in (items[0], items[-1]) or items.count("…") > 1):
        raise OptlabError("a range needs one first and one last value, as in 1..n")
    return tuple(DOTS if item == "…" else read(item) for item in items)


class Sign(NamedTuple):
    """What follows Σ or Π."""

    over: Over
    #: Where the term begins, and where it ends if brackets say so, as in sum(x_i, i = 1..n).
    start: int
    end: int | None = None
    #: Where reading goes on after those brackets.
    after: int = 0


def read_sign(text: str, place: int, indices: Collection[str], read: Reader) -> Sign:
    """`place` is just after the sign."""
    below = above = ""
    spelt_out = text[place - 1].isascii() and not text[:place].endswith((r"\sum", r"\prod"))
    if bare := _BARE_RANGE.match(text, place):
        below, above, place = f"{bare['index']}={bare['first']}", bare["above"] or bare["last"], bare.end()
    script = (
        rf"\s*(?:(?P<mark>[_^])\s*(?P<short>(?=[({{])|\d+|[{''.join(indices)}#]+|\w)"
        rf"|(?P<small>[{SUBSCRIPTS}]+|[{RAISED}]+))"
    )
    while match := re.compile(script).match(text, place):
        written, place = match["short"] or unicodedata.normalize("NFKC", match["small"] or ""), match.end()
        if not written:
            if (end := closing(text, place)) < 0:
                raise OptlabError("a bracket after this sign is never closed")
            written, place = text[place + 1 : end], end + 1
        if match["mark"] == "^" or (match["small"] or "_")[0] in RAISED:
            above = written
        else:
            below = written
    opening = len(text) - len(text[place:].lstrip())
    if not below and (end := closing(text, opening)) > 0:
        inside = text[opening + 1 : end]
        listed = re.fullmatch(
            rf"(.+),\s*\{{?({_any_of(indices)})\s*,([^,=]+),([^,{{}}=]+)\}}?\s*", inside, re.DOTALL
        )
        first, last, words = split_range(inside, indices)
        if listed and len(split(listed[1], ",")) == 1:
            first, last, words = 0, len(listed[1]), f"{listed[2]}={listed[3]}..{listed[4]}"
        if inside[first:last].strip() and (words or (spelt_out and opening == place)):
            return Sign(read_over(words, indices, read), opening + 1 + first, opening + 1 + last, end + 1)
        if words:
            below, place = words, end + 1
    # "sum over i of", and the "Σi" of a PDF.
    bare_index = rf"(?:\s*over\s+)?({_any_of(indices)}|(?<=[∑Σ])[ijk])\s+(?=of\b|\w[_ijk])"
    if not below and (named := re.compile(bare_index).match(text, place)):
        below, place = named[1], named.end()
    if filler := re.compile(r"\s*(?::|(?:of|de)\b)").match(text, place):
        place = filler.end()
    if above and not below:
        raise OptlabError("say which index counts, as in Σ_{i=1}^n")
    return Sign(read_over(below, indices, read, unwrapped(above)), place)
