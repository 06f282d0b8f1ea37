"""CEC 2010 against values from the organisers' C code, and optlab's own 2-D versions."""

import csv
import json

import numpy as np
import pytest

import optlab
from optlab.problems.catalogue import PROBLEMS, SUITES
from optlab.problems.cec2010 import constants, data

NAMES = [f"c{number:02}" for number in range(1, 19)]
PLANAR = [name for name in NAMES if name not in ("c06", "c08", "c10", "c11", "c15")]
CHECKS = data.location().with_name("cec2010-check.csv")

needs_data = pytest.mark.skipif(not data.location().exists(), reason="the CEC 2010 constants are absent")


def test_the_suite_and_its_dimensions():
    assert [name for name, _ in SUITES["cec2010"]] == NAMES
    for name in NAMES:
        assert PROBLEMS[name].dim == 10
        assert PROBLEMS[name].allowed_dims == ((2, 10, 30) if name in PLANAR else (10, 30))


@needs_data
@pytest.mark.skipif(not CHECKS.exists(), reason="cec2010-check.csv is absent from the data folder")
@pytest.mark.parametrize("dim", [10, 30])
@pytest.mark.parametrize("name", NAMES)
def test_agrees_with_the_organisers_code(name, dim):
    with CHECKS.open(newline="") as file:
        rows = [
            row for row in csv.DictReader(file) if (row["problem"], row["dim"]) == (name.upper(), str(dim))
        ]
    assert len(rows) == 6
    x, f, g, h = (np.array([row[column].split() for row in rows], dtype=float) for column in "xfgh")
    found = optlab.get_problem(name, dim).evaluate(x)
    for ours, theirs in [(found.objectives, f), (found.g, g), (found.h, h)]:
        assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-9)


@needs_data
def test_boxes_counts_and_numbers_are_written_as_they_are_stored():
    written, stored = json.loads(constants.to_json(data.load())), json.loads(data.location().read_bytes())
    assert written.keys() == stored.keys()
    assert written["problems"] == stored["problems"]


@needs_data
@pytest.mark.parametrize("name", ["c06", "c08", "c10", "c11", "c15"])
def test_a_point_has_the_very_same_values_in_any_batch(name):
    problem = optlab.get_problem(name, 30)
    points = np.random.default_rng(0).uniform(*problem.bounds.T, (50, 30))
    together = problem.evaluate(points)
    for i, point in enumerate(points):
        alone = problem.evaluate(point)
        assert (alone.f[0], alone.violation[0]) == (together.f[i], together.violation[i])


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path))


@pytest.mark.parametrize("name", PLANAR)
def test_a_planar_version_is_labelled_and_nothing_nearby_or_on_a_grid_beats_it(name, no_data):
    problem = optlab.get_problem(name, 2)
    assert "optlab's own" in problem.info.title and "optlab's own" in problem.info.about
    side = np.linspace(*problem.bounds[0], 201)
    rng = np.random.default_rng(0)
    nearby = problem.best_x + rng.normal(size=(20_000, 2)) * 10 ** rng.uniform(-7, 0, (20_000, 1))
    found = problem.evaluate(np.vstack([np.dstack(np.meshgrid(side, side)).reshape(-1, 2), nearby]))
    assert found.f[found.feasible].min() == pytest.approx(problem.best_f, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "best_f"), [("c01", -0.36498), ("c05", -483.61062), ("c12", -120.65984), ("c13", -63.63498)]
)
def test_planar_optima(name, best_f):
    assert optlab.get_problem(name, 2).best_f == pytest.approx(best_f, abs=1e-5)


def test_a_planar_point_by_hand():
    found = optlab.get_problem("c03", 2).evaluate([112, 93])  # z = (2, 3)
    assert (found.f[0], found.h[0, 0]) == (100 * (4 - 3) ** 2 + 1, 1)


@pytest.mark.parametrize("name", ["c03", "c12"])
def test_the_outline_of_a_square_is_its_signed_root(name):
    problem = optlab.get_problem(name, 2)
    points = np.random.default_rng(0).uniform(*np.transpose(problem.info.view), (100, 2))
    outlines, found = problem.info.outlines(points), problem.evaluate(points)
    assert outlines[:, :-1] == pytest.approx(found.g)
    assert outlines[:, -1:] ** 2 == pytest.approx(found.h)
    assert outlines[:, -1].min() < 0 < outlines[:, -1].max()
