"""Do the tests notice a fault? Puts listed faults, one at a time, into a scratch copy of the project.

    python -m benchmarks.faults picture [words in a fault's name ...]
    python -m benchmarks.faults operators

In a list, each table is named by the end of a file's path. It gives the `tests` that should notice, and for
each fault the text to find, the text to put in its place and, optionally, a test file of its own.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
COPIED = ["optlab", "assets", "pages", "tests", "benchmarks", ".streamlit", "app.py", "pyproject.toml"]


class Fault(NamedTuple):
    name: str
    file: str
    old: str
    new: str
    tests: str


def read_faults(name: str) -> Iterator[Fault]:
    for file, table in tomllib.loads((HERE / f"{name}.toml").read_text(encoding="utf-8")).items():
        tests = table.pop("tests")
        for what, (old, new, *own) in table.items():
            yield Fault(what, file, old, new, str(Path(tests).with_name(own[0])) if own else tests)


def first_failure(folder: Path, tests: Iterable[str], *flags: str) -> str | None:
    command = [
        sys.executable,
        *flags,
        "-m",
        "pytest",
        "-x",
        "-q",
        "--tb=no",
        "-p",
        "no:cacheprovider",
        *tests,
    ]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if run.returncode > 1 or " skipped" in run.stdout:
        sys.exit(f"The tests did not run:\n{run.stdout}{run.stderr}")
    failed = re.search(r"^(?:FAILED|ERROR) \S*::(\w+)", run.stdout, re.MULTILINE)
    return failed[1] if failed else None


def try_fault(folder: Path, fault: Fault) -> tuple[str, str]:
    """The verdict, and the test that gave it."""
    paths = [path for part in ("optlab", "assets") for path in (folder / part).rglob(fault.file)]
    source = paths[0].read_text(encoding="utf-8") if len(paths) == 1 else ""
    if source.count(fault.old) != 1:
        return "outdated", f"its text is not in {fault.file} exactly once"
    paths[0].write_text(source.replace(fault.old, fault.new), encoding="utf-8")
    try:
        # Bytecode is dated to the second, so none is written of a faulty file.
        test = first_failure(folder, [fault.tests], "-B")
    finally:
        paths[0].write_text(source, encoding="utf-8")
    return ("caught", test) if test else ("SURVIVED", "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("list", choices=sorted(path.stem for path in HERE.glob("*.toml")))
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    faults = [
        f for f in read_faults(arguments.list) if any(word in f.name for word in arguments.words or [""])
    ]
    verdicts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in COPIED:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
        if test := first_failure(folder, sorted({fault.tests for fault in faults})):
            sys.exit(f"{test} fails without any fault.")
        for fault in faults:
            verdict, test = try_fault(folder, fault)
            verdicts[verdict] += 1
            print(f"{verdict:9}{fault.name:62}{test}", flush=True)
    print(f"{verdicts['caught']} of {len(faults)} faults were caught.")
    return int(verdicts["caught"] < len(faults))


if __name__ == "__main__":
    sys.exit(main())
