"""Writing files that another program, such as a spreadsheet on Windows, may hold open."""

import os
import time
from collections.abc import Iterable
from pathlib import Path

#: Seconds to wait between tries: a virus scanner, or a page that follows a job, soon lets go.
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)


def replace_file(path: Path, parts: Iterable[bytes]) -> None:
    """Write a whole file or leave the old one."""
    draft = path.with_name(f"{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        for pause in _PAUSES:
            try:
                draft.replace(path)
                return
            except PermissionError:
                time.sleep(pause)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def file_trouble(error: OSError) -> str:
    """What went wrong and with which file, as a sentence."""
    reason = (error.strerror or str(error)).rstrip(".")
    # Of a failed rename's two names, the one to tell is the user's file.
    name = error.filename2 if str(error.filename).endswith(".part") and error.filename2 else error.filename
    if not isinstance(name, str | Path):
        return f"{reason}."
    held = isinstance(error, PermissionError) and os.path.isfile(name)  # noqa: PTH113 (Path's may raise)
    return f"{reason}: {name}." + " If a spreadsheet or another program has it open, close it there." * held
