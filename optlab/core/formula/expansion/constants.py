"""Named numbers and lists of data, and the sliders that move the numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.brackets import ELLIPSIS, MEMBER, closing, split, unwrapped
from optlab.core.formula.syntax.names import check_names, spelt
from optlab.core.formula.syntax.scanner import tidy
from optlab.core.formula.syntax.source import MOST_DATA, Source
from optlab.core.parameters import Parameter

_MOST_CONSTANTS, _MOST_SUBSCRIPTS = 100, 3
_TOO_MUCH = f"The limit is {MOST_DATA:,} numbers in all lists together."
_SLIDING = re.compile(
    rf"(?P<value>.+?)\s*{MEMBER}\s*\[(?P<low>[^][;]+?)\s*(?:;|,\s|,(?!.*[,;])|\.\.)(?P<high>[^][]+)\]"
)


class Constants:
    """Each is worked out when it is first needed, by `evaluate`, so one may be a formula in others."""

    evaluate: Callable[[Source], float]

    def __init__(self, given: Mapping[str, Any]) -> None:
        if len(given) > _MOST_CONSTANTS:
            raise OptlabError(f"The limit is {_MOST_CONSTANTS} constants; put the data in lists.")
        self._ranges: dict[str, tuple[str, str]] = {}
        self._values: dict[str, Any] = {}
        #: The constants from which each is worked out.
        self._needs: dict[str, set[str]] = {}
        self._pending: list[str] = []
        self._used: set[str] = set()
        self._counting: set[str] = set()
        entries = [self._entry(name, value) for name, value in given.items()]
        check_names([name for name, _ in entries], "constant")
        self._written = dict(entries)
        self.tables = [name for name, value in entries if isinstance(value, np.ndarray)]
        self.numbers = [name for name, _ in entries if name not in self.tables]
        self._names = {spelt(name): name for name in self._written}
        if sum(self._written[name].size for name in self.tables) > MOST_DATA:
            raise OptlabError(_TOO_MUCH)

    def _entry(self, name: Any, value: Any) -> tuple[Any, Any]:
        if isinstance(name, str):
            name = re.sub(r"[{}\\]", "", unicodedata.normalize("NFC", name.strip()))
        if isinstance(value, str):
            value = tidy(unicodedata.normalize("NFC", value)).strip()
            if sliding := _SLIDING.fullmatch(value[:200]):
                value, self._ranges[name] = sliding["value"], (sliding["low"], sliding["high"])
            value = _nested(value)
        if isinstance(value, str | Real):
            return name, value
        if (isinstance(value, range | list | tuple) and len(value) > MOST_DATA) or getattr(
            value, "size", 0
        ) > MOST_DATA:
            raise OptlabError(_TOO_MUCH)
        table = np.array(value, dtype=object)
        if not table.ndim and isinstance(table.item(), Real):
            return name, table.item()
        if (
            not 0 < table.ndim <= _MOST_SUBSCRIPTS
            or not table.size
            or not all(isinstance(each, str | Real) for each in table.flat)
        ):
            raise OptlabError(
                f"The constant {name!s:.30} must be a number, a list of numbers, or rows of equal length, "
                f"not {value!r:.40}."
            )
        return re.sub(r"(?<=.)_[ijkt,]{1,3}$|(?<=^.)[ijk]{2}$", "", str(name)), table

    @property
    def lengths(self) -> set[int]:
        return {length for name in self.tables for length in self._written[name].shape}

    def named(self, name: str) -> str | None:
        return self._names.get(spelt(name))

    def value(self, name: str, counting: bool = False) -> Any:
        """A number or an array. It is `counting` if it is part of a range or a subscript."""
        (self._needs[self._pending[-1]] if self._pending else self._used).add(name)
        if counting:
            self._counting.add(name)
        if name not in self._values:
            if name in self._pending:
                raise OptlabError(f"The constant {name} is defined by itself; give it a number.")
            self._needs[name] = set()
            self._pending.append(name)
            written = self._written[name]
            numbers: Array = np.array([self._number(name, each) for each in np.ravel(written).tolist()])
            self._values[name] = numbers.reshape(written.shape) if name in self.tables else float(numbers[0])
            self._pending.pop()
        return self._values[name]

    def _number(self, name: str, written: Any) -> float:
        plain = not isinstance(written, str) or re.fullmatch(r"[-+]?\d+\.?\d*", written)
        try:
            number = float(written) if plain else self.evaluate(Source(f"Constant {name}", written))
        except OverflowError:
            number = math.nan
        if math.isnan(number):
            raise OptlabError(f"The constant {name} holds {written!r:.30}, which is no number.")
        return number

    def check(self) -> None:
        """Work all out, since a mistake in one that is not used yet is still a mistake."""
        for name in self._written:
            self.value(name)
        self._used.clear()

    def given_range(self, name: str) -> tuple[float, float] | None:
        if name not in self._ranges:
            return None
        low, high = (self._number(name, end.strip()) for end in self._ranges[name])
        if not -math.inf < low < high < math.inf:
            raise OptlabError(f"The range of {name} needs two numbers, the lower first, as in [0, 10].")
        return min(low, self._values[name]), max(high, self._values[name])

    def _with_needs(self, names: set[str]) -> set[str]:
        while more := {need for name in names for need in self._needs.get(name, ())} - names:
            names = names | more
        return names

    def have_ranges(self, names: set[str]) -> bool:
        return bool(self._with_needs(names) & set(self._ranges))

    def shown(self) -> dict[str, float]:
        """The numbers that the formulas depend on."""
        used = self._with_needs(self._used)
        return {name: self._values[name] for name in self.numbers if name in used}

    def sliders(self) -> dict[str, Parameter]:
        """Those that neither follow from others nor settle how many variables and constraints there are."""
        fixed, sliders = self._with_needs(self._counting), {}
        for name, value in self.shown().items():
            if name not in fixed and not self._needs[name] and abs(value) < 1e300:
                ends = self.given_range(name) or (
                    (min(0.0, 2 * value), max(0.0, 2 * value)) if value else (-1.0, 1.0)
                )
                about = "A constant of your formulas."
                sliders[name] = Parameter(value, name, about, slider=ends, main=True, name=name)
        return sliders


def _nested(text: str, depth: int = 0) -> Any:
    """Lists as Python, MATLAB or a textbook writes them, with each entry still text; other text as it is."""
    text = re.sub(r"(?<=[)\]])\s*(?:\^\s*\{?(?:T|\\top)\}?|[ᵀT'′])$", "", text.strip())
    inside = unwrapped(text)
    if run := re.fullmatch(rf"(\d{{1,4}})[\s,]*{ELLIPSIS}[\s,]*(\d{{1,4}})", inside):
        return list(range(int(run[1]), int(run[2]) + 1))
    wrapped = closing(re.sub(r"^\\(?:left)?\\?", "", text), 0) > 0 and inside != text
    if depth > _MOST_SUBSCRIPTS or (not wrapped and re.fullmatch(r"[-+]?\d+,\d+(?:[eE].+)?", inside)):
        return text
    if len(rows := [row for row in split(inside, ";") if row.strip()]) > 1:
        rows = [_nested(f"[{unwrapped(row)}]", depth + 1) for row in rows]
        return [row[0] for row in rows] if all(len(row) == 1 for row in rows) else rows
    spaced = re.fullmatch(r"(?:[-+]?[\d./]+(?:[eE][-+]?\d+)?\s*+|\[[^][]*\]\s*+)++", inside)
    commas = r",\s" if re.fullmatch(r"[-\d,\s]*\d,\d[-\d,\s]*", inside) and ", " in inside else ","
    entries = [each for each in split(inside, r"\s+" if spaced and wrapped else commas) if each.strip()]
    if len(entries) == 1 and not text.startswith("["):
        return text
    return [_nested(each, depth + 1) for each in entries]
