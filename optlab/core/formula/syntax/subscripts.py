"""A name with an index: x_i, x_{i+1}, x_(i,j), xᵢ, x[i][j], x(i) or xij."""

import re
import unicodedata
from typing import NamedTuple

from optlab.core.formula.syntax.brackets import closing, split
from optlab.core.formula.syntax.indices import LOWERED, RAISED, SUBSCRIPTS
from optlab.core.formula.syntax.names import GREEK, Vocabulary, spelt

_STEM = re.compile(rf"\\?[^\W\d_{SUBSCRIPTS}{RAISED}]++")
#: Constants that may stand alone as a subscript. Any other, as in p_a, is more likely part of a name.
_COUNTS = "nmNMTK"


class Subscripted(NamedTuple):
    #: Other factors written without a space before the name, as in ax_i.
    before: str
    stem: str
    subscripts: list[str]
    packed: bool
    end: int


def find_subscripted(text: str, start: int, words: Vocabulary) -> Subscripted | None:
    if not (letters := _STEM.match(text, start)):
        return None
    word = re.compile(r"\\?(?:\w|_\{\w+\})*+").match(text, start)
    known = word and words.meaning(spelt(word[0]))
    if word and words.is_variable(spelt(word[0])) and word.end() > letters.end() and word[0][-1] != "_":
        return None
    found = _written_below(text, letters.end(), words) or _in_brackets(text, letters, words)
    if found:
        stem = letters[0].lstrip("\\")
        if (meaning := words.meaning(spelt(stem))) and meaning.kind == "FUNCTION":
            return None
        cut = 0 if meaning or spelt(stem) in GREEK.values() or not words.split(stem[:-1]) else len(stem) - 1
        return Subscripted(stem[:cut], stem[cut:], *found)
    counters = _counters(words)
    glued = rf"([a-zA-Z])(\d?[{counters}][{counters}\d]*)"
    if word and re.fullmatch(f"(?:{glued})+", word[0]) and (first := re.match(glued, word[0])):
        free = not known or (word[0] == "pi" and "p" in words.tables)
        counts = set(word[0]) & words.indices or first[1] in words.families
        if free and counts and not words.is_scalar(first[1]) and word[0] not in ("in", "en"):
            return Subscripted("", first[1], list(first[2]), False, start + first.end())
    return None


def _counters(words: Vocabulary) -> str:
    return "".join(sorted(words.indices | (words.constants & set(_COUNTS)))) or "#"


def _written_below(text: str, place: int, words: Vocabulary) -> tuple[list[str], bool, int] | None:
    if (small := re.compile(f"[{SUBSCRIPTS}]+").match(text, place)) and set(small[0]) & set(LOWERED):
        return _listed(unicodedata.normalize("NFKC", small[0]).replace("−", "-"), small.end(), words)
    if text[place : place + 1] != "_":
        return None
    if (end := closing(text, place + 1)) > 0:
        inside = text[place + 2 : end]
        digits = inside.strip().isdecimal()
        return None if digits and text[place + 1] == "{" else _listed(inside, end + 1, words)
    one = f"[{_counters(words)}\\d]"
    # In c_ijx_ij the subscript ends before the next name.
    run = rf"_({one}+(?:[_,](?={one}+\b(?!\s*=)){one}+)?)(?:(?![^\W{RAISED}])|(?=[^\W\d_][_\d]))"
    if (match := re.compile(run).match(text, place)) and re.search(r"[^\d_,]", match[1]):
        listed = re.sub(",(?=\\d)", ";", match[1]).partition(";")[0]
        return _listed(listed.replace("_", ","), place + 1 + len(listed), words)
    return None


def _in_brackets(text: str, letters: re.Match[str], words: Vocabulary) -> tuple[list[str], bool, int] | None:
    place = letters.end()
    inside: list[str] = []
    if words.is_scalar(letters[0]) or words.meaning(letters[0]) in (("CONSTANT", "pi"), ("CONSTANT", "e")):
        return None
    while text[place : place + 1] in ("[" if inside else "[(") and (end := closing(text, place)) > 0:
        inside.append(text[place + 1 : end])
        place = end + 1
    written = ",".join(inside)
    indexed = set(re.findall(r"[^\W\d]+", written)) & set(_counters(words))
    family = letters[0] in words.tables or words.indices or (words.open and text[letters.end() :][:1] == "[")
    if indexed or (family and re.fullmatch(r"[\d\s,]+", written)):
        return _listed(written, place, words)
    return None


def _listed(written: str, end: int, words: Vocabulary) -> tuple[list[str], bool, int] | None:
    written, counters = written.replace("\\,", " ").strip(), _counters(words)
    if re.fullmatch(rf"[{counters}\d ]+", written) and not written.isdecimal():
        return re.findall(r"\d+|\S", written), written[0].isdecimal(), end
    names = set(re.findall(r"[^\W\d]+", re.sub(r"\\[a-z]+|\w+(?=\()", "", written)))
    if re.search(r"[-+*/,]|^\d+$", written) and names <= words.indices | words.constants:
        return split(written, ","), False, end
    return None
