"""The lessons on offer: optlab's, and those in a teacher's folder."""

import os
import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from optlab.core.errors import OptlabError, plain_name
from optlab.player.assets import ASSETS
from optlab.ui.lessons.parser import Lesson, read_lesson
from optlab.ui.lessons.pictures import with_pictures

#: `optlab app --lessons` leaves the folder here.
LESSONS_VARIABLE = "OPTLAB_LESSONS"
# Notepad adds .txt unasked; a name that starts with . or ~ is an editor's own copy.
_FILE_NAME = re.compile(r"(?:\d{1,9}[-_. ]+)?(?P<stem>[^.~].*?)\.(?:md|markdown)(?:\.txt)?", re.IGNORECASE)

_read_once = lru_cache(maxsize=256)(read_lesson)


def add_folder(folder: str) -> list[str]:
    """Offer a teacher's lessons from now on, and say what is wrong with any of them."""
    path = Path(folder).expanduser().resolve()
    if not path.is_dir():
        raise OptlabError(f"--lessons takes a folder, and {folder} is not one.")
    os.environ[LESSONS_VARIABLE] = str(path)
    found = _lessons_in(path).values()
    faults = [lesson.fault for lesson in found if lesson.fault]
    faults += [f"{lesson.title}: {fault}" for lesson in found for fault in with_pictures(lesson)[1]]
    return faults if found else [f"There is no lesson in {folder} yet; a lesson's name ends in .md."]


def lessons() -> dict[str, Lesson]:
    """By id, the teacher's first; one with the id of a built-in lesson replaces it.

    Files are read afresh, so that a teacher sees an edit without starting the app again.
    """
    folder = os.environ.get(LESSONS_VARIABLE)
    own = _lessons_in(Path(folder)) if folder else {}
    return own | {key: lesson for key, lesson in _lessons_in(ASSETS / "lessons").items() if key not in own}


def _lessons_in(folder: Path) -> dict[str, Lesson]:
    names = filter(None, (_FILE_NAME.fullmatch(path.name) for path in folder.glob("*") if path.is_file()))
    found: dict[str, Lesson] = {}
    for name in sorted(names, key=lambda name: re.sub(r"\d+", lambda run: run[0].zfill(9), name[0].lower())):
        key = re.sub(r"[\W_]+", "-", name["stem"].lower()).strip("-") or "lesson"
        while plain_name(key) in map(plain_name, found):
            key += "-again"
        try:
            found[key] = replace(_read_once((folder / name[0]).read_bytes(), name[0]), folder=folder)
        except OSError as error:
            found[key] = Lesson(name[0], fault=f"Cannot read {name[0]}: {error.strerror}.")
    return found
