"""A lesson's own pictures. They travel inside its text, so the server offers no address for any file."""

import base64
import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from optlab.core.errors import OptlabError
from optlab.ui.lessons.parser import Block, Explanation, Lesson, Question

_MOST_MEGABYTES = 5
_TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp", ".svg": "svg+xml"}
_TITLE = r"""(?:\s+(?:"[^"\n]*"|'[^'\n]*'))?"""
# Code comes first, so that a quoted picture stays as it is. Then ![text](name), then [id]: name.
_PICTURE = re.compile(
    r"(?P<fence>`+|~{3,})(?s:.*?)(?P=fence)"
    rf"|(?P<before>!\[[^\]\n]*\]\( *)(?P<name>(?:[^()\n]|\([^()\n]*\))+?)(?P<after>{_TITLE} *\))"
    rf"|(?P<label>^ {{0,3}}\[[^\]\n]+\]: *)(?P<file>.+?\.(?:png|jpe?g|gif|webp|svg)>?)(?P<rest>{_TITLE} *$)",
    re.MULTILINE | re.IGNORECASE,
)
_ADDRESS = re.compile(r"(?:https?|data):|//", re.IGNORECASE)


def with_pictures(lesson: Lesson) -> tuple[Lesson, list[str]]:
    """The lesson with the pictures of its folder embedded, and why any other cannot be shown."""
    faults: list[str] = []

    def embed(found: re.Match[str]) -> str:
        name = (found["name"] or found["file"] or "").strip("<> ")
        if not name or _ADDRESS.match(name) or lesson.folder is None:
            return found[0]
        try:
            address = _data_address(lesson.folder, name)
        except OptlabError as error:
            faults.append(f"The picture {name} {error}")
            return ""
        return f"{found['before'] or found['label']}{address}{found['after'] or found['rest'] or ''}"

    def filled(block: Block) -> Block:
        if isinstance(block, str):
            return _PICTURE.sub(embed, block)
        if isinstance(block, Explanation | Question):
            return replace(block, text=_PICTURE.sub(embed, block.text))
        return block

    return replace(lesson, blocks=tuple(map(filled, lesson.blocks))), faults


def _data_address(folder: Path, name: str) -> str:
    # Read as on Windows, where either slash parts folders, so that a lesson moves between systems.
    relative = PureWindowsPath(unquote(name))
    outside = OptlabError("is outside the lessons' folder; copy it in, and give its name from there.")
    # Before any look-up: on Windows, resolving \\host\share would contact that host.
    if relative.anchor:
        raise outside
    try:
        path = folder.joinpath(*relative.parts).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise outside
        if path.suffix.lower() not in _TYPES:
            raise OptlabError("must be a PNG, JPEG, GIF, WebP or SVG file.")
        if path.stat().st_size > _MOST_MEGABYTES * 1e6:
            raise OptlabError(f"is larger than {_MOST_MEGABYTES} MB; save it smaller.")
        data = path.read_bytes()
    except OptlabError:
        raise
    except (OSError, ValueError, RuntimeError):
        raise OptlabError("cannot be read from the lessons' folder; check its name and capitals.") from None
    return f"data:image/{_TYPES[path.suffix.lower()]};base64,{base64.b64encode(data).decode()}"
