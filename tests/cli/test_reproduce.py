import pytest

from optlab.cli import main, reproduce


@pytest.fixture(autouse=True)
def without_cec2010(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path / "no-data"))


def test_a_table_is_printed_kept_and_resumed(tmp_path, capsys):
    command = ["reproduce", "ES_penalty", "--runs", "1", "--jobs", "1", "--out", str(tmp_path / "out")]
    assert main(command) == 0
    first = capsys.readouterr().out
    rows = {line.split()[0]: line for line in first.splitlines() if line.startswith("es")}
    assert [name for name, row in rows.items() if "below optimum" in row] == ["es1", "es4", "es5", "es6"]
    assert "agrees" in rows["es2"] and "Ortiz" in first

    assert main(command) == 0
    again = capsys.readouterr()
    assert again.out == first and "already in the folder" in again.err

    assert main([*command, "--runs", "2"]) == 2
    assert "differs in runs" in capsys.readouterr().err


def test_without_its_constants_cec2010_is_skipped_and_the_rest_run(monkeypatch, capsys):
    monkeypatch.setattr(reproduce, "table_names", lambda: ["brainstorm-cec2010", "gravitational"])
    assert main(["reproduce", "--quick", "--runs", "1", "--jobs", "1"]) == 0
    out, err = capsys.readouterr()
    assert "Skipping brainstorm-cec2010" in err
    assert "branin" in out and "ackley" not in out


def test_shipped_verdicts_print_without_runs_or_constants(capsys):
    assert main(["reproduce", "--shipped"]) == main(["reproduce", "brainstorm-cec2010", "--shipped"]) == 0
    out = capsys.readouterr().out
    assert all(name in out for name in reproduce.table_names()) and "MBSO-BS-CG" in out


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["ipeas"], "ipaes"),
        (["ipaes", "--runs", "0"], "runs"),
        (["ipaes", "--jobs", "0"], "jobs"),
        (["brainstorm-cec2010"], "optlab data cec2010"),
        (["ipaes", "--out", __file__], "is a file"),
        (["ipaes", "--shipped", "--runs", "3"], "runs nothing"),
        (["gravitational-cassini", "--quick"], "--runs 1"),
    ],
)
def test_a_mistake_is_one_line_before_any_run(words, advice, capsys):
    assert main(["reproduce", *words]) == 2
    out, err = capsys.readouterr()
    assert not out and advice in err and err.count("\n") == 1
