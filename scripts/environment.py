"""The project's own Python environment, in .venv. It needs only the standard library."""

import contextlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(*requirements: str) -> None:
    """Make the environment, and install each file of requirements unless it is as last time."""
    if sys.version_info < (3, 11):  # noqa: UP036 (whatever Python the user has runs this)
        sys.exit(f"optlab needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        print(f"Making an environment in {FOLDER}", flush=True)
        venv.create(FOLDER, with_pip=True, symlinks=os.name != "nt")
        for stamp in FOLDER.glob("installed-*"):
            stamp.unlink()
    for name in requirements:
        stamp, wanted = FOLDER / f"installed-{name}", (ROOT / name).read_bytes()
        if not stamp.exists() or stamp.read_bytes() != wanted:
            print(f"Installing {name}; the first time takes a few minutes", flush=True)
            pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", str(ROOT / name)]
            if subprocess.call([str(PYTHON), *pip]):
                sys.exit("The installation failed. Check the connection, and run this again.")
            stamp.write_bytes(wanted)


def run_module(*arguments: str) -> None:
    """Hand over to `python -m` in the environment, where optlab is this checkout."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    child = subprocess.Popen(command)
    while True:
        # Ctrl+C reaches the child too, which needs a moment to stop.
        with contextlib.suppress(KeyboardInterrupt):
            sys.exit(child.wait())


if __name__ == "__main__":
    prepare(*sys.argv[1:])
