"""The variables of a problem that is being read, and the families that they form."""

import re
from collections.abc import Iterable, Mapping, Sequence

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.names import spelt
from optlab.core.formula.syntax.source import MOST_VARIABLES


def member_name(stem: str, subscripts: Sequence[int]) -> str:
    """x3, x12 for the subscripts 1 and 2, and x1_12."""
    return stem + ("_" if max(subscripts) > 9 else "").join(map(str, subscripts))


def _key(name: str) -> str:
    parts = re.fullmatch(r"(\D+?)_?(\d+(?:_\d+)+)", name)
    return member_name(spelt(parts[1]), [*map(int, parts[2].split("_"))]) if parts else spelt(name)


class Variables:
    def __init__(
        self, declared: Iterable[str], families: Mapping[str, int], growing: Iterable[str] | None
    ) -> None:
        """`families` gives each one's number of subscripts. Those in `growing` (None: all) may grow."""
        self.families = families
        self._names = {_key(name): name for name in declared}
        self.declared = set(self._names.values())
        self._growing = None if growing is None else set(growing)
        self._seen: dict[str, str] = {}

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def is_family(self, name: str) -> bool:
        return _key(name) not in self._names and (name in self.families or bool(self.members(name)))

    def use(self, name: str) -> str:
        """The name as it was declared or first written."""
        if name not in self._seen:
            key = _key(name)
            if key not in self._names:
                if self._growing is not None and name.rstrip("0123456789_") not in self._growing:
                    raise OptlabError(f"{name} has no bounds; add them, or shorten the range")
                if len(self._names) >= MOST_VARIABLES:
                    raise OptlabError(f"the limit is {MOST_VARIABLES} variables; shorten the range")
            self._seen[name] = self._names.setdefault(key, name)
        return self._seen[name]

    def members(self, stem: str, constants: Iterable[str] = ()) -> dict[str, tuple[int, ...]]:
        """Those known so far, each with its subscripts."""
        count, found = self.families.get(stem, 1), {}
        for key, name in (self._names | {_key(name): name for name in constants}).items():
            if digits := re.fullmatch(rf"{re.escape(spelt(stem))}(\d[\d_]*)", key):
                parts = digits[1].split("_") if "_" in digits[1] or count == 1 else list(digits[1])
                if len(parts) == count:
                    found[name] = tuple(map(int, parts))
        return found
