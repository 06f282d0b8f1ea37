"""Telling `b = 5`, which names a constant, from `x = 5` and `xy = 5`, which are constraints."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.brackets import ELLIPSIS, RELATION, outside, split
from optlab.core.formula.syntax.indices import RAISED, SUM
from optlab.core.formula.syntax.names import GREEK, Vocabulary, spelt, stem_of
from optlab.core.formula.syntax.source import check_count

NAME = rf"\\?[^\W\d{RAISED}][^\W{RAISED}]*(?:\{{[\w,]+\}})?"
DEFINITION = re.compile(rf"[(\[]?(?P<name>{NAME})[)\]]?\s*:?=(?![=<>])\s*(?P<value>.+)", re.DOTALL)
_SEPARATOR = (
    r"(?:[,;]|\.(?=\s)|(?<=\s)(?:and|y)(?=\s+\w+\s*=))(?:\s*and\b)?"
    r"(?=\s*\\?[^\W\d]|\s*[∑(])(?!\s*\\[lc]?dots)"
)
_LIST = re.compile(
    r"[\[({].*[\d)\]][,;\s]+[-+\d.\[(]|[-\d.]+(?:, ?[-\d.]+){2}|[-\d.]+, [-\d.]|\[[^][]*\]$|\{?\d+ ?\.\."
)


class Place(IntEnum):
    """Where a line stands, by how likely that makes it a definition."""

    AMONG_CONSTRAINTS = 0
    IN_EXERCISE = 1
    AMONG_DATA = 2


@dataclass
class _Piece:
    #: With the separator before it.
    text: str
    place: Place
    match: re.Match[str] | None


class Sorter:
    def __init__(self, objective: str, variables: Collection[str], given: Collection[str]) -> None:
        self._objective, self._variables, self._given = objective, set(map(spelt, variables)), given
        self._lines: list[tuple[int, list[_Piece]]] = []

    def add(self, number: int, line: str, place: Place) -> None:
        cuts = [0, *(mark.start() for mark in outside(line, _SEPARATOR)), len(line)]
        pieces: list[_Piece] = []
        for start, end in pairwise(cuts):
            # The b of "a, b = 1" and the n of "i = 1, ..., n = 5" define nothing.
            listed = pieces and re.search(rf"^\W*\w+$|{ELLIPSIS}$", pieces[-1].text.strip())
            match = None if listed else DEFINITION.fullmatch(_trimmed(line[start:end]))
            pieces.append(_Piece(line[start:end], place, match))
        self._lines.append((number, pieces))

    def settled(self) -> tuple[list[tuple[int, str]], dict[str, str]]:
        """The constraints with their lines' numbers, and the constants."""
        pieces = [piece for _, line in self._lines for piece in line]
        candidates = [piece for piece in pieces if piece.match]
        check_count(len(candidates) // 4)
        self._names = [_plain(piece.match["name"]) for piece in candidates if piece.match]
        values = [piece.match["value"] if piece.match else piece.text for piece in pieces]
        self._text = "\n".join([self._objective, *values])
        constants: dict[str, str] = {}
        for _ in range(10):  # Each round finds those that are formulas in the last round's.
            known = Vocabulary(constants=[*constants, *self._given])
            found = [
                each for each in candidates if each.match and self._defines(each.match, each.place, known)
            ]
            for piece in found:
                assert piece.match
                name, value = _plain(piece.match["name"]), piece.match["value"].rstrip(" .")
                if constants.setdefault(name, value) != value:
                    raise OptlabError(f"The constant {name} is given twice; remove one.")
                piece.text, piece.match = "", None
            if not found:
                break
        return [
            (number, _trimmed("".join(each.text for each in line))) for number, line in self._lines
        ], constants

    def _defines(self, match: re.Match[str], place: Place, known: Vocabulary) -> bool:
        name, value = _plain(match["name"]), match["value"]
        if spelt(name) in self._variables or not _is_fixed(value, known) or self._is_index(name, value):
            return False
        if _LIST.match(value):
            return True
        if re.fullmatch(r"[xyz][\d_]*|\w_?[ijk]+(?<!pi)|\w+_[ijk,]+", name) or self._is_product(name):
            return False
        counts = name in "nmNMTK" and self._finds(
            rf"(?:{ELLIPSIS}|\bto\b|range\(|{SUM})[^\n]{{,16}}?(?<![a-z]{{2}}){name}(?![a-z])"
        )
        if place is Place.AMONG_DATA or counts or spelt(name) in map(spelt, self._given):
            return True
        stem = re.escape(stem_of(name))
        bounded = self._finds(rf"(?m)(?:^|, ?){stem}[\w{{}}]{{,5}}(?:, ?\w+)* ?(?:>=?|≥|\\geq?) ?0(?![\d.])")
        alone = sum(stem_of(each) == stem_of(name) for each in self._names) == 1
        member = name != stem_of(name) and alone and self._finds(rf"\b{stem}_?\{{?[ijkt]")
        unused = name.isalpha() and len(name) > 1 and name not in self._text
        return place is Place.IN_EXERCISE and value != "0" and not (bounded or member or unused)

    def _finds(self, pattern: str) -> bool:
        return bool(re.search(pattern, self._text))

    def _is_index(self, name: str, value: str) -> bool:
        if not re.fullmatch("[a-z]", name) or self._finds(rf"(?<![a-zA-Z_{{]){name}[_\[ᵢⱼₖ]"):
            return False
        below = self._finds(rf"[_\[][{{(]?[\w,]{{,2}}{name}(?![a-z]{{2}})")
        counts = re.search(rf"{ELLIPSIS}|^\{{?\d+, ?\d|\bto\b", value)
        return bool(counts and (below or name in "ijk")) or (below and name in "ijk")

    def _is_product(self, name: str) -> bool:
        symbols = re.findall(r"[^\W\d_]\d*", re.sub(r"_(?=\d)", "", name))
        if len(symbols) < 2 or re.search(r"_\D", name) or stem_of(name) in GREEK.values():
            return False
        short = " ".join(
            re.findall(r"(?<![^\W\d])(?:[^\W\d]{1,3}\d*)(?![^\W\d])", self._text.replace("_", ""))
        )
        others = re.sub(rf"\b{re.escape(name)}\b", "", short)
        return bool(re.search(r"\d\D", name)) or all(each in f"xyzπ {others}" for each in symbols)


def _is_fixed(value: str, known: Vocabulary) -> bool:
    """Whether it holds only numbers and known constants."""
    if next(outside(value, RELATION), None) or len(split(value, r"\bfor\b")) > 1:
        return False
    indices = r"_\w+|\b[ijk]\b|" if re.search(SUM, value) else ""
    bare = re.sub(rf"{indices}(?<=\d)[eE][-+]?\d|\\[a-z]+|{SUM}|\bin\b|(?<=[)\]])\^?\{{?[Tᵀ]", " ", value)
    return all(map(known.split, re.findall(rf"[^\W\d{RAISED}][^\W{RAISED}]*", bare)))


def _plain(name: str) -> str:
    return re.sub(r"[{}\\]|(?<=\d),(?=\d)", "", name)


def _trimmed(piece: str) -> str:
    return re.sub(r"^(?:[\s,;]|\.\s)*(?:and\b|y(?=\s+\w+\s*=))?", "", piece).strip(" ,;")
