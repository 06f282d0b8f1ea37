"""The named examples of a page, which are links with a title and a note."""

import tomllib
from dataclasses import dataclass
from functools import cache

from optlab.player.assets import ASSETS


@dataclass(frozen=True)
class Example:
    group: str
    title: str
    note: str
    link: str


@cache
def examples(folder: str = "examples") -> dict[str, Example]:
    """Those in a folder of the assets, by title. The first opens its page."""
    found: dict[str, Example] = {}
    for path in sorted((ASSETS / folder).glob("*.toml")):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        found |= {entry["title"]: Example(table["group"], **entry) for entry in table["examples"]}
    return found
