"""Programs written against a release keep working. Add files to `programs`; never change one."""

import runpy
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.py"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_program(program):
    runpy.run_path(str(program), run_name="__main__")
