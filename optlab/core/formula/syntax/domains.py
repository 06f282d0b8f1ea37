"""What kind of number a variable is: "integer", "binary", "free", "∈ ℤ⁺", "in [0, 1]"."""

import re

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.brackets import MEMBER, closing, split
from optlab.core.formula.syntax.indices import RAISED, Reader, read_listing
from optlab.core.formula.syntax.tree import Domain, number

_BINARY = Domain(True, members=(number(0), number(1)))
_NONNEGATIVE = ((">=", number(0)),)
_WORDS = {
    r"integers?|integral|ints?|whole|enter[oa]s?": Domain(True),
    r"binary|binaries|bin|boolean|binari[oa]s?": _BINARY,
    r"non-? ?negative|no negativ[oa]s?": Domain(limits=_NONNEGATIVE),
    r"non-? ?positive|no positiv[oa]s?": Domain(limits=(("<=", number(0)),)),
    r"positive|positiv[oa]s?": Domain(limits=((">", number(0)),)),
    r"free|unrestricted|unconstrained|unbounded|urs|libres?|irrestrict[oa]s?|no restringid[oa]s?"
    r"|sin restricci[oó]n(?:es)?|real(?:es|s)?|continuous|continu[oa]s?": Domain(),
}
_WORD = re.compile(
    r"(?:(?:are|is|must be|son|es|deben? ser|an?|all|both|tod[oa]s|amb[oa]s|the|las|variables)\s+){,6}+"
    rf"(?P<word>{'|'.join(_WORDS)})\b(?:\s+(?:numbers?|variables?|valued|in sign|(?:de|en) signo)\b)?:?",
    re.IGNORECASE,
)
_ZERO_OR_ONE = re.compile(r"=\s*0\s+(?:or|o|ó)\s+1(?![\d.])")
_POWER = rf"\^(?:\{{[^{{}}+]*\}}|\w+)|[{RAISED.replace('⁺', '')}]+"
_SET = re.compile(
    rf"{MEMBER}\s*(?:\\mathbb\s*\{{?)?(?P<set>[ZNRB])(?![a-zA-Z])\}}?(?:{_POWER})?"
    rf"(?P<plus>[_^]?\{{?[+⁺₊]\}}?|_\{{(?:\\geq?|>=|≥)\s*0\}})?(?:{_POWER})?"
)
_BRACKET = re.compile(rf"{MEMBER}\s*(?:\\left)?\\?(?=[\[({{])")


def find_domain(text: str, start: int, read: Reader) -> tuple[Domain, str, int] | None:
    """The domain, the word that gives it if one does, and where it ends."""
    if match := _WORD.match(text, start):
        domain = next(kind for words, kind in _WORDS.items() if re.fullmatch(words, match["word"].lower()))
        return domain, match["word"], match.end()
    if match := _ZERO_OR_ONE.match(text, start):
        return _BINARY, "", match.end()
    if match := _SET.match(text, start):
        limits = _NONNEGATIVE if match["plus"] or match["set"] == "N" else ()
        return _BINARY if match["set"] == "B" else Domain(match["set"] != "R", limits), "", match.end()
    if not (match := _BRACKET.match(text, start)) or (end := closing(text, match.end())) < 0:
        return None
    inside = re.sub(r"(?:\\right)?\\?$", "", text[match.end() + 1 : end])
    power = re.compile(_POWER).match(text, end + 1)
    after = power.end() if power else end + 1
    if text[end] == "}":
        members = read_listing(inside, read)
        values = [each.value for each in members if each.kind == "number"]
        listed = values if len(values) == len(members) else values[: len(members) - 2]
        if len(members) < 2 or any(value != listed[0] + i or value % 1 for i, value in enumerate(listed)):
            raise OptlabError("a set must be whole numbers in a row, such as {0, 1} or {1, ..., 9}")
        return Domain(True, members=(members[0], members[-1])), "", after
    ends = next((ends for mark in (";", r",\s", ",") if len(ends := split(inside, mark)) > 1), [])
    if len(ends) != 2:
        raise OptlabError("an interval needs two ends, as in [0, 2.5]")
    above, below = ">" if text[match.end()] == "(" else ">=", "<" if text[end] == ")" else "<="
    return Domain(limits=((above, read(ends[0])), (below, read(ends[1])))), "", after
