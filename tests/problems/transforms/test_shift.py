"""A shift moves the optimum and keeps the box and the least value."""

import numpy as np
import pytest

import optlab
from optlab.problems.catalogue import PROBLEMS


def test_a_shift_number_keeps_its_meaning():
    assert optlab.get_problem("rosenbrock", shift=1).best_x == pytest.approx([2.40048144529, 5.41932807965])


def test_the_optimum_lands_off_the_centre_the_walls_and_the_diagonals():
    places = np.array([optlab.get_problem("rosenbrock", 6, shift=seed).best_x for seed in range(1, 100)])
    sizes = np.abs(places)
    assert sizes.min() >= 2 and sizes.max() <= 8
    assert np.abs(np.diff(sizes)).min() >= 1
    assert len(np.unique(places[:, 0])) == 99


@pytest.mark.parametrize("entry", [entry for entry in PROBLEMS if entry.plain], ids=lambda entry: entry.name)
def test_optima_view_and_formula_follow(entry):
    plain = optlab.get_problem(entry.name)
    for seed in range(1, 8):
        problem = optlab.get_problem(entry.name, shift=seed)
        found = problem.evaluate(problem.info.optima)
        assert found.feasible.all() and found.f == pytest.approx(plain.best_f, abs=1e-9)
        assert (problem.bounds == plain.bounds).all() and problem.best_f == plain.best_f
        assert "f_0(x - s)" in problem.info.formula[0]
        for (low, high), x, box in zip(problem.info.view or (), problem.best_x, problem.bounds, strict=False):
            assert box[0] <= low < x < high <= box[1]


def test_a_function_that_rises_outside_its_box_is_simply_moved():
    problem = optlab.get_problem("sphere", 3, shift=5)
    corners = problem.bounds.T
    assert problem.evaluate(corners).f == pytest.approx(((corners - problem.best_x) ** 2).sum(axis=1))


def test_schwefel_wraps_round_and_so_keeps_its_values():
    line = np.linspace(-500, 500, 20_000, endpoint=False)[:, None]
    plain, moved = (np.sort(optlab.get_problem("schwefel", 1, shift=s).evaluate(line).f) for s in (0, 3))
    np.testing.assert_allclose(moved, plain, atol=0.5)
