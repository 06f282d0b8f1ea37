import json
import socket
import subprocess
import sys

import pytest

import optlab
from optlab.cli import main


def test_run_gives_what_minimize_gives(capsys, tmp_path):
    command = "run g06 mbso --handler epsilon --operator bs --set population=40 --budget 2000 --seed 1 --json"
    assert main([*command.split(), "--html", str(tmp_path / "run.html")]) == 0
    printed = json.loads(capsys.readouterr().out)
    options = {"handler": "epsilon", "operators": ["bs"], "options": {"population": 40}}
    result = optlab.minimize("g06", "mbso", budget=2000, seed=1, **options)
    assert printed["x"] == result.x.tolist()
    assert all(
        printed[key] == getattr(result, key) for key in ("fun", "feasible", "violation", "nfev", "seed")
    )
    assert "ol-player" in (tmp_path / "run.html").read_text(encoding="utf-8")


def test_a_problem_file_runs_and_an_infeasible_result_says_so(capsys, tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('objective = "x"\nconstraints = ["x >= 1", "x <= 0"]\n[bounds]\nx = [-2, 2]\n', "utf-16")
    assert main(["run", str(file), "de", "--budget", "300"]) == 0
    assert "infeasible, with a violation of 1" in capsys.readouterr().out


def test_a_typed_maximum_is_shown_as_written_with_its_multipliers(capsys):
    exercise = "max 3x + 5y s.t. x <= 4; 2y <= 12; 3x + 2y <= 18; x, y >= 0"
    assert main(["run", exercise, "--x0=1e-3,2", "--multipliers", "--json", "--seed", "1"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["success"] and printed["value"] == -printed["fun"] == pytest.approx(36)
    assert [each["multiplier"] for each in printed["constraints"]] == pytest.approx([0, 1.5, 1, 0, 0])


def test_ctrl_c_still_prints_the_best_point(capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("optlab.run._operate", interrupt)
    assert main(["run", "branin", "de", "--set", "population=7", "--operator", "bs", "--json"]) == 130
    assert json.loads(capsys.readouterr().out)["nfev"] == 7


def test_an_added_constraint_takes_its_own_keys(capsys):
    main(["run", "branin", "de", "--constraint", "disc", "--set", "disc.radius=0.1", "--seed", "1", "--json"])
    problem = optlab.get_problem("branin", constraint="disc", options={"radius": 0.1})
    assert json.loads(capsys.readouterr().out)["fun"] == pytest.approx(problem.best_f, abs=1e-4)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("run g6", "g06"),
        ("run g06 mbs0", "mbso"),
        ("run g06 de --set popsize=3", "popsize"),
        ("run g06 de --set population", "KEY=VALUE"),
        ("run g06 de --set epsilon.cp=2", "epsilon"),
        ("run g06 de --budget 0", "budget"),
        ("run g06 de --seed one", "seed"),
        ("run g06 --dim 5", "dim 2"),
        ("run g06 paes --operator bs", "no operators"),
        ("run absent.toml", "absent.toml"),
        ("run g06 --html no/such/folder.html", "folder"),
        ("run g06 --plugin absent.py", "absent.py"),
        ("run", "problem"),
        ("list gadgets", "gadgets"),
        ("app --port 99999", "--port"),
        ("frolic", "frolic"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(capsys, command, advice):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert not printed.out and printed.err.count("\n") == 1 and advice in printed.err


def test_a_port_in_use_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "--port" in capsys.readouterr().err


def test_list_gives_a_problems_sizes(capsys):
    main(["list", "problems", "--parameters"])
    assert "dim 2; box [13, 100] x [0, 100]; 2 g and 0 h; best f -6961.81" in capsys.readouterr().out


def test_list_starts_each_line_with_a_name(capsys):
    main(["list", "problems"])
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names == optlab.list_problems() and names[:4] == [
        "branin",
        "schwefel",
        "space-paper",
        "rosenbrock",
    ]


def test_importing_the_library_loads_nothing_heavy():
    program = "import sys, optlab; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not set(loaded) & {"streamlit", "plotly", "pandas", "scipy"}
