"""What the words of a formula mean: variables, functions, constants, and runs of them such as 2xsin(y)."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.functions import CONSTANTS, FUNCTIONS, SPELLINGS

LONGEST_NAME = 30
_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", f"{_SMALL} {_CAPITAL}".split(), strict=True))
#: Marks that belong to how a name is written, not to the name.
DECORATION = "_{}\\"


class Meaning(NamedTuple):
    kind: str
    #: The name as it was declared, or a number's digits.
    value: str


def spelt(name: str) -> str:
    """The form in which names are compared: x_1, x_{1} and x₁ are x1, and θ is theta."""
    plain = unicodedata.normalize("NFKC", name)
    return "".join(GREEK.get(letter, letter) for letter in plain if letter not in DECORATION)


def composed(name: Any) -> Any:
    """An accent may be typed as part of its letter or after it."""
    return unicodedata.normalize("NFC", name) if isinstance(name, str) else name


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"x{i + 1}" for i in range(count))


def lettered(count: int) -> tuple[str, ...]:
    return tuple("xyz"[:count]) if count <= 3 else numbered(count)


def stem_of(name: str) -> str:
    """The x of x12 and x1_12."""
    return name.rstrip("0123456789_")


def check_names(names: Sequence[object], kind: str = "variable") -> None:
    seen: dict[str, str] = {}
    for name in names:
        if not isinstance(name, str) or not re.fullmatch(rf"[^\W\d_]\w{{,{LONGEST_NAME - 1}}}", name):
            raise OptlabError(
                f"{name!r:.40} cannot name a {kind}; use a letter, then letters, digits or _, "
                f"at most {LONGEST_NAME} in all."
            )
        key = spelt(name)
        if key in FUNCTIONS or key in SPELLINGS:
            raise OptlabError(f"{name} is a function; give the {kind} another name.")
        if key in seen:
            raise OptlabError(f"One {kind} is named twice, as {seen[key]} and {name}; remove one.")
        seen[key] = name


class Vocabulary:
    """The words of one problem.

    `variables` have bounds, and `found` are taken from the text; None if all must have bounds.
    `first_index` is the i of x[i] for the first variable, if that is clear.
    """

    def __init__(
        self,
        variables: Sequence[str] = (),
        first_index: int | None = None,
        *,
        found: Sequence[str] | None = None,
        constants: Collection[str] = (),
        tables: Collection[str] = (),
        indices: Collection[str] = (),
        families: Collection[str] = (),
    ) -> None:
        self.variables = tuple(variables)
        self.first_index = first_index
        self.open = found is not None
        self.constants, self.tables, self.indices = set(constants), set(tables), set(indices)
        self.families = set(families)
        #: What was read in one way but may have been meant in another.
        self.doubts: list[str] = []
        keys = self._declared = tuple(map(spelt, variables))
        usual = (lettered(len(keys)), numbered(len(keys)))
        #: x, y, z and x1, x2, x3 stand for each other.
        self.two_styles = keys in usual and 0 < len(keys) <= 3 and not (families or indices or self.open)
        own = {
            key: Meaning("NAME", name)
            for style in (usual if self.two_styles else [keys])
            for key, name in zip(style, variables, strict=True)
        }
        own |= {spelt(name): Meaning("NAME", name) for name in (*(found or ()), *constants, *tables)}
        built_in = {name: Meaning("CONSTANT", name) for name in CONSTANTS}
        built_in |= {name: Meaning("FUNCTION", SPELLINGS.get(name, name)) for name in FUNCTIONS | SPELLINGS}
        lower = Counter(key.lower() for key in own)
        self._any_case = built_in | {key.lower(): own[key] for key in own if lower[key.lower()] == 1}
        self._exact = built_in | own | {index: Meaning("NAME", index) for index in indices}
        for stem in families:
            if not self.is_variable(spelt(stem)):
                self._exact[spelt(stem)] = Meaning("NAME", stem)
        self._longest = max(map(len, self._exact)) + 4 * bool(tables)

    def meaning(self, key: str) -> Meaning | None:
        if key not in self._exact and stem_of(key) in map(spelt, self.tables):
            return Meaning("NAME", key)
        return self._exact.get(key) or self._any_case.get(key.lower())

    def is_variable(self, key: str) -> bool:
        return key in self._exact and self._exact[key].kind == "NAME"

    def is_scalar(self, name: str) -> bool:
        """Whether it is known to stand for one number, and so takes no subscript."""
        return name in self.constants or name in self.indices or spelt(name) in self._declared

    def split(self, word: str) -> list[tuple[int, int, Meaning]] | None:
        """The word as known names, longest first, each with its start and end; None if it is not."""
        if whole := self.meaning(spelt(word)):
            return [(0, len(word), whole)]
        pieces: list[tuple[int, int, Meaning]] = []
        dead_ends: set[int] = set()
        start = 0
        while start < len(word):
            after_function = bool(pieces) and pieces[-1][2].kind == "FUNCTION"
            if piece := self._piece(word, start, after_function, dead_ends):
                pieces.append(piece)
                start = piece[1]
            elif pieces:
                dead_ends.add(start)
                start = pieces.pop()[0]
            else:
                return None
        return pieces

    def _piece(
        self, word: str, start: int, after_function: bool, dead_ends: set[int]
    ) -> tuple[int, int, Meaning] | None:
        if digits := re.match("[0-9]+", word[start : start + LONGEST_NAME]):
            end = start + digits.end()
            usable = after_function and end not in dead_ends
            return (start, end, Meaning("NUMBER", digits[0])) if usable else None
        for end in range(min(len(word), start + self._longest + 3), start, -1):
            # A cut never parts a name from its subscript, so x_y is not x times y.
            if end in dead_ends or word[end - 1] in "_{" or word[end : end + 1] in ("_", "{", "}"):
                continue
            if meaning := self.meaning(spelt(word[start:end])):
                return start, end, meaning
        return None

    def advice(self, word: str) -> str:
        """What to do about an unknown name."""
        nearest = get_close_matches(word[:LONGEST_NAME].lower(), self._exact, n=1, cutoff=0.7)
        guess = f"did you mean {nearest[0]}? " if nearest and len(word) > 2 else ""
        if self.open:
            return f"{guess}put * between factors, and brackets after a function only".replace("? p", "? P")
        if not self.variables:
            return f"{guess}only numbers, pi, e and functions fit here".replace("? o", "? O")
        names = self.variables if len(self.variables) <= 6 else (*self.variables[:3], "…", self.variables[-1])
        return f"{guess}{'The' if guess else 'the'} variables with bounds are {', '.join(names)}" + (
            ""
            if guess or len(word) > LONGEST_NAME
            else f". If {word} is one too, give it bounds, which may be open"
        )
