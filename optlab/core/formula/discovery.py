"""Finding the variables in the text, where no bounds name them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.names import GREEK, LONGEST_NAME, Vocabulary, spelt, stem_of
from optlab.core.formula.syntax.source import MOST_VARIABLES, Source

_GREEK = "|".join(sorted(GREEK.values(), key=len, reverse=True))
_SUBSCRIPT = r"(?:_\{\w+\}|_?\d+|_[^\W_]+)"
_SYMBOL = re.compile(rf"(?:\\?(?:{_GREEK})|[^\W\d_]){_SUBSCRIPT}?")
_NUMBERED = re.compile(r"[^\W\d_](?:_\{\d+\}|_?\d+)")


def plain(word: str) -> str:
    """A name as results show it: x_{1} is x1, and x_{A} is x_A."""
    return re.sub(r"(?<=\D)_(?=\d+$)", "", re.sub(r"[{}\\]", "", word))


def find_variables(
    words: Sequence[tuple[str, str]], known: Iterable[str], lines: Sequence[Source]
) -> list[str]:
    """The new names in `lines`, the objective first, but for stray words such as units."""
    if len({word for word, _ in words}) > 10 * MOST_VARIABLES:
        raise OptlabError(f"There are too many names; the limit is {MOST_VARIABLES} variables.")
    glued = "".join(word for word, _ in words if 1 < len(word) < 4)
    found = [
        name
        for name in _find_names(words, known)
        if (len(name) == 1 and name in glued) or not _is_stray(name, lines)
    ]
    _refuse_lost_powers(found)
    return found


def _is_stray(word: str, lines: Sequence[Source]) -> bool:
    """Whether it only ever stands beside another word, or closes a constraint as in "<= 40 hours"."""
    if not word.isalpha() or word in GREEK.values():
        return False
    places = [
        (i, line.text, each)
        for i, line in enumerate(lines)
        for each in re.finditer(rf"(?<![^\W\d]){word}\b", line.text)
    ]
    for i, text, match in places:
        before, after = text[max(0, match.start() - 20) : match.start()], text[match.end() :]
        beside = re.search(r"[^\W\d]\d* $", before) or re.match(r" [^\W\d]{2}", after)
        heading = re.search(r"(?i)(?:min|max)\w* $", before) or re.match(r" (?:in|free|int|bin|whole)", after)
        unit = i and re.search(r"\d $", before) and re.match(r"\s*(?:[.,;]|and\b|$)", after)
        if not unit and (len(word) == 1 or heading or not beside):
            return False
    return bool(places)


def _refuse_lost_powers(names: Sequence[str]) -> None:
    """Copied from a PDF, x² arrives as x2, and x₁² as x21."""
    for name in names:
        stem, digits = stem_of(name), name[len(stem_of(name)) :]
        others = {each[len(stem) :] for each in names if stem_of(each) == stem}
        if digits in ("2", "3") and "" in others and "1" not in others:
            advice = f"write {stem}^{digits} for a power, or rename {stem}"
        elif re.fullmatch("2[1-9]", digits) and digits[1] in others and not others & {"11", "20"}:
            advice = f"write {stem}{digits[1]}^2 for a square, or rename it"
        else:
            continue
        raise OptlabError(f"{name} may be a power that was flattened in copying; {advice}.")


def _find_names(words: Sequence[tuple[str, str]], known: Iterable[str]) -> list[str]:
    """The new names among `words`, each of which comes with the character after it.

    A run of letters is a product if its letters occur elsewhere, as in xy or lw + lh + wh, and else one name.
    """
    names = {spelt(name): name for name in known}
    before = set(names)
    built_in = Vocabulary()

    def add(word: str) -> None:
        key = spelt(word)
        # X1 beside x1 is a slip, whereas R beside r is meant.
        slip = re.fullmatch(r"[xyzXYZ]\d+|[xyXY]", key) and key.swapcase() in names
        if not slip and len(key) <= LONGEST_NAME and (key in ("e", "E") or not built_in.meaning(key)):
            names.setdefault(key, plain(word))

    distinct = list(dict.fromkeys(word for word, _ in words))
    for word in distinct:
        if _SYMBOL.fullmatch(word) and word != "e":
            add(word)
        elif not _NUMBERED.sub("", word):
            for piece in _NUMBERED.findall(word):
                add(piece)
    after_e = {after for word, after in words if word == "e"}
    if after_e and (("d" in names and "^" not in after_e) or after_e & set(",>≥")):
        add("e")
    short = [word for word in distinct if word.isalpha() and len(word) <= 3 and not built_in.meaning(word)]
    shared = Counter(letter for word in short for letter in set(word))
    for word in short:
        usual = set(word) <= {*"xyz", *names} - {"e"} and set(word) & set("xyz")
        if usual or (len(word) == 2 and spelt(word) not in names and all(shared[each] > 1 for each in word)):
            for letter in word:
                add(letter)
    called = {word for word, after in words if after == "("}
    for word in sorted(distinct, key=len):
        if spelt(word) in names or word[0] == "\\":
            continue
        if glued := re.fullmatch(r"(?:pi|π|a?(?:sin|cos|tan)h?|sen|ln|log|exp|sqrt)([xyzrtθ]\d*)", word):
            add(glued[1])
        pieces = Vocabulary(list(names.values())).split(word)
        letters = [word[start:end] for start, end, _ in pieces or ()]
        # "area" is no product of a, r and e, nor "mesas" of m and s.
        spelled = len(letters) == len(word) > 3 and (len(set(letters)) < len(word) or "e" in letters)
        # Half known, as rh beside r, or before a bracket, as sqr(x), it is better refused than guessed.
        doubtful = word in called or (len(word) == 2 and any(letter in names for letter in word))
        if (spelled or not pieces) and not doubtful and word[0] != "_" != word[-1]:
            add(word)
    return [name for key, name in names.items() if key not in before]


def in_order(names: Sequence[str], subscripts: Mapping[str, Sequence[int]]) -> list[str]:
    """As they first appear, but x, y, z and the members of a family in their natural order."""

    def parts(name: str) -> tuple[str, list[int]]:
        stem = re.sub(r"[\d_]+$", "", name)
        digits = name[len(stem) :].strip("_")
        return stem, [*subscripts.get(name, [int(each) for each in digits.split("_") if each])]

    stems = list(dict.fromkeys(parts(name)[0] for name in names))
    if (
        {stem.lower() for stem in stems} <= set("xyz")
        or set(stems) <= set("abcdef")
        or set(stems) <= set("ABCDEF")
    ):
        stems.sort(key=str.lower)
    return sorted(names, key=lambda name: (stems.index(parts(name)[0]), parts(name)[1]))
