"""Tries optlab on Windows CPython under Wine: the README's start command, a page's job, and a study.

Run `.venv/bin/python -m scripts.under_wine FOLDER` on Linux with wine, micromamba and Chromium on the path.
FOLDER keeps the Windows installation between tries. Further arguments are test files to run there too.
"""

import csv
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

from tests.browser.driving import ROOT, chromium

# Loading SciPy in a job's process is what a blocked standard input stalls on Windows.
PLUGIN = "import scipy.optimize\n"
PLAN = 'problems = ["g06", "branin"]\nmethods = ["auto", "de"]\nruns = 3\nbudget = 2000\n'
PATIENCE = 1800


class Windows:
    """A copy of this checkout, with a Windows Python beside it."""

    def __init__(self, folder: Path) -> None:
        self.project, self._python = folder / "my optlab", folder / "python" / "python.exe"
        self._environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
            "WINEPREFIX": str(folder / "wine"),
            "WINEDEBUG": "-all",
            # NumPy needs functions that only Microsoft's C library, which comes with Python, has.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=",
            "CONDA_OVERRIDE_WIN": "10",
        }
        if not self._python.exists():
            # Later Pythons call a system function that Wine 8 lacks.
            create = "micromamba create -q -y --platform win-64 -c conda-forge python=3.11 -p"
            self.run(*create.split(), str(self._python.parent))
            self.run("wine", "winecfg", "-v", "win10")
        # A module that has since moved would still be found and registered.
        for package in ("optlab", "tests"):
            shutil.rmtree(self.project / package, ignore_errors=True)
        listed = subprocess.check_output(
            ["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT, text=True
        )
        for name in filter(lambda name: (ROOT / name).is_file(), listed.splitlines()):
            (self.project / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, self.project / name)

    def start(self, *command: str) -> "subprocess.Popen[bytes]":
        self.project.mkdir(parents=True, exist_ok=True)
        # Wine gives Python no valid handle for a stream that is a file, so all three are pipes.
        relay = subprocess.Popen(["cat"], stdin=subprocess.PIPE).stdin
        return subprocess.Popen(
            command,
            cwd=self.project,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=relay,
            stderr=relay,
        )

    def run(self, *command: str) -> None:
        if code := self.start(*command).wait(PATIENCE):
            sys.exit(f"{' '.join(command)} ended with {code}")

    def script(self, name: str, *arguments: str) -> list[str]:
        return ["wine", str(self._python), f"scripts/{name}.py", *arguments]


def try_a_study(windows: Windows) -> None:
    shutil.rmtree(windows.project / "results", ignore_errors=True)
    (windows.project / "plan.toml").write_text(PLAN)
    windows.run(*windows.script("run", "study", "plan.toml", "--out", "results", "--plugin", "plugin.py"))
    windows.run(*windows.script("run", "report", "results"))
    with (windows.project / "results" / "results.csv").open() as table:
        assert [row["failure"] for row in csv.DictReader(table)] == [""] * 12


def try_a_job(windows: Windows) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    app = windows.start(*windows.script("run", "--no-browser", "--port", str(port), "--plugin", "plugin.py"))
    deadline = time.monotonic() + PATIENCE
    while True:
        assert app.poll() is None and time.monotonic() < deadline, "the app did not start"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                break
        time.sleep(1)
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(300_000)
        page.goto(f"http://127.0.0.1:{port}/compare?problem=g06&a.algorithm=de&b.algorithm=pso&budget=1000")
        page.get_by_role("button", name="Repeat over").click()
        page.get_by_role("button", name="Report (HTML)").wait_for()


def main(folder: str, *tests: str) -> None:
    windows = Windows(Path(folder).resolve())
    (windows.project / "plugin.py").write_text(PLUGIN)
    try:
        try_a_study(windows)
        try_a_job(windows)
        if tests:
            windows.run(*windows.script("test", *tests))
    finally:
        # Ends the programs of this Wine folder alone.
        windows.start("wineserver", "-k").wait()
    print("On Windows CPython the app started, a page's job finished, and a study was run and reported.")


if __name__ == "__main__":
    main(*sys.argv[1:])
