"""Finding the app's own files, in a checkout or in an installed wheel."""

import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").is_file() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"

_IMPORT = re.compile(r'^import .* from "\./(.+)";\n', re.MULTILINE)


@cache
def asset_text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


@cache
def player_script() -> str:
    """The player's modules as one, each after those it imports, so that there is no build step."""
    bodies: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in bodies:
            source = asset_text(f"player/{name}")
            for needed in _IMPORT.findall(source):
                include(needed)
            bodies[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    include("mount.js")
    return "\n".join(bodies.values())
