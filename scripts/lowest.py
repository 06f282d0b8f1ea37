"""Runs a short set of tests on the lowest version of every library that requirements.txt allows."""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from environment import FOLDER, PYTHON, ROOT

#: Between them these use every library.
TESTS = [
    "tests/ui",
    "tests/browser/test_live.py",
    "tests/core",
    "tests/interface/test_call.py",
    "tests/studies/analysis",
    "tests/studies/test_plan.py",
    "tests/problems/test_problem_file.py",
    "tests/problems/cec2010/test_cec2010_data.py",
    "tests/test_released.py",
]
TOOLS = ["pytest", "pytest-xdist", "hypothesis", "playwright", "psutil"]


def main() -> int:
    pins = re.sub(r">=", "==", (ROOT / "requirements.txt").read_text(encoding="utf-8")).split()
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = str(Path(folder) / PYTHON.relative_to(FOLDER))
        quietly = ["--quiet", "--disable-pip-version-check", "--no-compile"]
        subprocess.run([python, "-m", "pip", "install", *quietly, *pins, *TOOLS], check=True)
        pytest = [python, "-m", "pytest", "-q", "-n", "2", "--dist", "loadgroup", *(sys.argv[1:] or TESTS)]
        return subprocess.call(pytest, cwd=ROOT, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})


if __name__ == "__main__":
    sys.exit(main())
