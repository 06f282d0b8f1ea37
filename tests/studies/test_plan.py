import shutil
from pathlib import Path

import pytest

import optlab
from optlab.studies.plan import run_seed
from optlab.studies.plan_file import load_plan, plan_to_toml

PLAN = {"problems": ["branin"], "runs": 3, "budget": 100, "methods": [{"algorithm": "de"}]}
PROBLEM_FILE = 'objective = "y^2 + x"\nconstraints = ["x >= 1"]\n[bounds]\ny = [-1, 1]\nx = [0, 3]\n'


def test_seeds_never_change():
    # The SHA-256 of "1" starts with 6b86b273.
    assert [run_seed(1, run) for run in (1, 30)] == [0x6B86B273 + 1, 0x6B86B273 + 30]


def test_seeds_differ_between_runs_and_plans_but_not_between_methods():
    plan = load_plan(PLAN | {"runs": 30, "methods": ["de", "pso"]})
    assert len(set(plan.seeds)) == 30
    assert [plan.setup(0, 1, run).seed for run in range(1, 31)] == plan.seeds
    assert set(plan.seeds).isdisjoint(load_plan(PLAN | {"runs": 30, "seed": 2}).seeds)


def test_the_schedule_holds_each_run_once_and_reaches_every_method_early():
    plan = load_plan(PLAN | {"runs": 12, "methods": ["de", "pso"]})
    order = list(plan.schedule())
    assert sorted(order) == list(range(24))
    assert plan.task(order[5]).method == "pso"


def test_a_written_plan_is_self_contained(tmp_path):
    (tmp_path / "mine.toml").write_text(PROBLEM_FILE)
    (tmp_path / "plan.toml").write_text(
        """
        problems = ["G06", "mine.toml", {name = "sphere", shift = 2, constraint = "disc"},
            {objective = "x^2", bounds = {x = [-1, 1]}}]
        dim = 3
        budget = 100
        stop_at_success = true
        [[methods]]
        label = '<b>"é"</b>'
        algorithm = "PSO"
        handler = "epsilon"
        options = { population = 10, epsilon.cp = 3 }
        """
    )
    plan = load_plan(tmp_path / "plan.toml")
    assert [(each.label, each.dim) for each in plan.problems] == [
        ("g06", 2),
        ("mine", 2),
        ("sphere shift 2 disc", 3),
        ("own", 1),
    ]
    assert plan.methods[0].spec.options == {"epsilon.cp": 3, "population": 10}
    assert load_plan(plan_to_toml(plan).encode()) == plan


def test_a_plan_carries_constants_a_start_a_tolerance_and_open_bounds(tmp_path):
    stored = Path(__file__).parents[1] / "released" / "problems"
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    (tmp_path / "plan.toml").write_text(
        'problems = ["constants.toml", "exercise.toml"]\nmethods = ["auto"]\nruns = 1\nbudget = 300'
    )
    plan = load_plan(tmp_path / "plan.toml")
    assert load_plan(plan_to_toml(plan).encode()) == plan
    for _ in range(2):  # The second time it is checked against study.json.
        results = optlab.run_study(tmp_path / "plan.toml", tmp_path / "out", jobs=1)
    assert results["fun"].tolist() == pytest.approx([-8, -220], abs=1e-4)


def test_a_suite_gives_its_members():
    plan = load_plan({"suite": "CEC 2006", "budget": 10, "methods": ["de"]})
    assert [each.label for each in plan.problems] == [f"g{n:02}" for n in range(1, 25)]


@pytest.mark.parametrize("entry", ["'{}'", "{{file = '{}'}}"])
def test_an_uploaded_plan_cannot_name_a_file(tmp_path, entry):
    (path := tmp_path / "mine.toml").write_text(PROBLEM_FILE)
    with pytest.raises(optlab.OptlabError, match="cannot name a file"):
        load_plan(f"problems = [{entry.format(path)}]\nbudget = 9\nmethods = ['de']".encode())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budgte": 5}, "'budgte'. Did you mean budget"),
        ({"budget": None}, "budget is missing"),
        ({"runs": 0}, "runs must be a whole number"),
        ({"seed": "x"}, "seed must be"),
        ({"suite": "cec2007"}, "suite: Unknown suite"),
        ({"problems": []}, "problems is missing"),
        ({"problems": ["branin", "g6x"]}, "problems, entry 2: Unknown problem"),
        ({"problems": ["branin", "Branin"]}, "problems holds 'branin at dim 2' twice"),
        ({"problems": [{"name": "branin", "dim": 3}]}, "problems, entry 1: branin exists at dim 2"),
        ({"problems": [{"objective": "x +", "bounds": {"x": [0, 1]}}]}, "problems, entry 1"),
        ({"problems": [7]}, "problems, entry 1: expected a table"),
        ({"methods": ["de", "de"]}, "methods holds 'de' twice"),
        ({"methods": [{"label": "x"}]}, "methods, entry 1: algorithm must be text"),
        ({"methods": [{"algorithm": "de", "handler": "eps"}]}, "entry 1: handler: Unknown handler"),
        ({"methods": [{"algorithm": "de", "options": {"population": -1}}]}, "options: de: population must"),
        ({"methods": [{"algorithm": "de", "options": 3}]}, "options must be a table"),
        ({"methods": [{"algorithm": "de", "runs": 3}]}, "runs belongs to the whole plan"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(tmp_path, change, message):
    with pytest.raises(optlab.OptlabError, match=message):
        optlab.run_study(PLAN | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()
