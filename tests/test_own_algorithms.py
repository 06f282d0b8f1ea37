"""The very code of docs/guides/own-algorithms.md works wherever that page says it does."""

import csv
import json
import re
import subprocess
import sys

import pytest

import optlab
from optlab.core.evaluator import RunEvaluator
from optlab.core.search import Search
from optlab.core.sketch import Sketch
from optlab.player.assets import APP_ROOT

MANUAL = (APP_ROOT / "docs" / "guides" / "own-algorithms.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```python\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "cloud.py").write_text(BLOCKS[0], encoding="utf-8")
    return str(tmp_path / "cloud.py")


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=APP_ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_command_line_and_python_give_the_same_run(plugin):
    words = "run g24 cloud --set shrink=0.7 --budget 2000 --seed 1 --json --plugin"
    printed = json.loads(python("-m", "optlab", *words.split(), plugin))
    from_python = python("-c", "\n".join([*BLOCKS[:2], "print(result.fun)", *BLOCKS[2:]]))
    assert printed["fun"] == float(from_python) == pytest.approx(-5.508, abs=0.01)


def test_it_is_benchmarked_in_worker_processes(plugin, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text('problems = ["branin"]\nruns = 4\nbudget = 2000\n[[methods]]\nalgorithm = "cloud"\n')
    python(
        "-m", "optlab", "study", str(plan), "--out", str(tmp_path / "out"), "--jobs", "2", "--plugin", plugin
    )
    with (tmp_path / "out" / "results.csv").open() as results:
        assert [float(row["fun"]) for row in csv.DictReader(results)] == pytest.approx([0.3979] * 4, abs=1e-3)


def test_every_promised_name_exists():
    evaluator = RunEvaluator(optlab.get_problem("g24"), 10)
    search = Search(evaluator, None, optlab.get_handler("feasibility"), Sketch(evaluator))
    owners = {
        "`optlab`": optlab,
        "`search`": search,
        "`search.handler`": search.handler,
        "`search.sketch`": search.sketch,
        "a population": evaluator(search.lower),
    }
    rows = dict(re.findall(r"^\| (.+?) \| (.+) \|$", MANUAL, re.MULTILINE))
    promised = [(owner, name) for owner in owners for name in re.findall(r"`(\w+)(?:\(.*?\))?`", rows[owner])]
    assert len(promised) > 25
    assert [(owner, name) for owner, name in promised if not hasattr(owners[owner], name)] == []
