"""The manual's examples run, its links lead somewhere, and its tables are current."""

import re
import shlex
import subprocess
import sys

import pytest

import optlab
from docs import make_methods
from optlab.cli import build_parser
from optlab.player.assets import APP_ROOT

PAGES = [APP_ROOT / "README.md", *sorted((APP_ROOT / "docs").rglob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", text(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(APP_ROOT))
    done = subprocess.run([sys.executable, "page.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_commands_are_understood():
    lines = [line for page in PAGES for block in blocks(page, "(?:sh|bash)") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("optlab ")]
    assert len(commands) > 10
    assert all(build_parser().parse_args(words).run for words in commands if words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`.*?`", "", text(page), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page_and_the_reference_every_name():
    assert [
        page.name for page in PAGES[1:] if page.relative_to(APP_ROOT).as_posix() not in text(PAGES[0])
    ] == []
    assert [
        name for name in optlab.__all__ if name not in text(APP_ROOT / "docs" / "reference" / "python.md")
    ] == []


def test_the_methods_page_is_current():
    assert text(make_methods.PAGE) == make_methods.page(), "run: python -m docs.make_methods"
