"""Windows refuses to replace a file that another program holds open; here that refusal is imitated."""

from pathlib import Path

import pytest

import optlab
from optlab.studies import files

PLAN = {"problems": ["branin"], "methods": ["de"], "runs": 2, "budget": 100}


def hold(monkeypatch, name, times):
    real, refusals = Path.replace, iter(range(times))

    def replace(source, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied", str(source), None, str(target))
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))


def test_a_file_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    hold(monkeypatch, "a.csv", 2)
    files.replace_file(tmp_path / "a.csv", [b"new"])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_a_file_held_open_is_named_and_nothing_is_lost(tmp_path, monkeypatch):
    optlab.run_study(PLAN, tmp_path, jobs=1)
    before = (tmp_path / "results.csv").read_bytes()
    hold(monkeypatch, "results.csv", 99)
    with pytest.raises(optlab.OptlabError, match=r"results\.csv\. If a spreadsheet .* close it"):
        optlab.run_study(PLAN, tmp_path, jobs=1)
    assert (tmp_path / "results.csv").read_bytes() == before
