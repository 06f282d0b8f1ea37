"""Things looked up by name."""

import importlib
import pkgutil
from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar, cast

from optlab.core.errors import OptlabError, match_name, plain_name
from optlab.core.parameters import Part

T = TypeVar("T")
P = TypeVar("P", bound=Part)
C = TypeVar("C", bound=type[Part])


class Registry(Generic[T]):
    """The entries of one kind, listed family by family; `first` names those that lead their family."""

    def __init__(self, kind: str, families: Sequence[str] = (), first: Sequence[str] = ()) -> None:
        self.kind = kind
        self._families = families
        self._first = first
        self._entries: dict[str, T] = {}
        self._family_of: dict[str, str] = {}
        self._built_in: frozenset[str] = frozenset()

    def add(self, name: str, family: str, entry: T) -> None:
        """Add an entry. A user's own may be added again, as happens in a notebook."""
        if not isinstance(name, str) or not plain_name(name) or set(name) & set(".,&="):
            raise OptlabError(f"Give the {self.kind} a name without . , & or =, such as name = 'my-idea'.")
        if plain_name(name) in self._built_in:
            raise OptlabError(f"The {self.kind} name {name!r} is taken by optlab; choose another.")
        for twin in [each for each in self._entries if plain_name(each) == plain_name(name)]:
            self.remove(twin)
        self._entries[name] = entry
        self._family_of[name] = family

    def remove(self, name: str) -> None:
        del self._entries[name], self._family_of[name]

    def load(self, package: str) -> None:
        """Import every module of a package, so that a new built-in needs its own file and nothing else."""
        for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
            importlib.import_module(module.name)
        self._built_in = frozenset(map(plain_name, self._entries))

    def names(self) -> list[str]:
        def place(order: Sequence[str], item: str) -> int:
            return order.index(item) if item in order else len(order)

        return sorted(
            self._entries,
            key=lambda name: (place(self._families, self._family_of[name]), place(self._first, name)),
        )

    def __getitem__(self, name: str) -> T:
        if isinstance(name, str) and name in self._entries:
            return self._entries[name]
        return self._entries[match_name(self.kind, name, self.names())]

    def __iter__(self) -> Iterator[T]:
        return (self._entries[name] for name in self.names())


class PartRegistry(Registry[type[P]]):
    """A registry of classes with declared parameters."""

    def register(self, part: C) -> C:
        """A class decorator."""
        if not vars(part).get("title"):
            part.title = part.name
        self.add(part.name, part.family, cast("type[P]", part))
        return part
