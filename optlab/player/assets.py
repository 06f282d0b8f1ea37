"""Finding the app's own files, in a checkout or in an installed wheel."""

import posixpath
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").is_file() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"

_IMPORT = re.compile(r"""^import\s+(?:\{([^}]*)\}\s*from\s+)?["'](\.[^"']+)["'];?[ \t]*\n""", re.MULTILINE)
_DECLARED = re.compile(
    r"^(?:default )?(?:async )?(?:function\*?|class|const|let|var) +([\w$]+)", re.MULTILINE
)
_NOT_JOINABLE = re.compile(
    r"^(?:import\b.*|export +[{*].*|(?:export )?(?:const|let|var) +[\[{].*)", re.MULTILINE
)


@cache
def asset_text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def join_modules(entry: str, read: Callable[[str], str] = asset_text) -> str:
    """A module and all that it imports as one script, each after its imports, so that there is no build step.

    They share one scope. So a top-level name must be unique, and an import cannot rename.
    """
    bodies: dict[str, str] = {}
    begun: set[str] = set()
    homes: dict[str, str] = {}

    def include(path: str) -> None:
        if path in begun:
            return
        begun.add(path)
        source = read(path)
        for names, relative in _IMPORT.findall(source):
            if re.search(r"\sas\s", names):
                raise ValueError(f"{path} renames an import, which joined modules cannot do.")
            include(posixpath.normpath(posixpath.join(posixpath.dirname(path), relative)))
        source = _IMPORT.sub("", source)
        if odd := _NOT_JOINABLE.search(source):
            raise ValueError(f"{path} cannot be joined at {odd[0]!r}; import and declare single names.")
        for name in _DECLARED.findall(re.sub(r"^export ", "", source, flags=re.MULTILINE)):
            if homes.setdefault(name, path) != path:
                raise ValueError(f"{path} and {homes[name]} both declare {name}; rename one of them.")
        kept = "(?!default)" if path == entry else "(?:default )?"
        bodies[path] = re.sub(rf"^export {kept}", "", source, flags=re.MULTILINE)

    include(entry)
    return "\n".join(bodies.values())


@cache
def player_script() -> str:
    return join_modules("player/mount.js")
