"""CEC 2006 against pygmo, which wraps the organisers' code."""

import numpy as np
import pytest

import optlab
from optlab.problems.catalogue import SUITES

NAMES = [f"g{number:02}" for number in range(1, 25)]


def test_the_suite_lists_all_24_in_order():
    assert [name for name, _ in SUITES["cec2006"]] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_agrees_with_pygmo(name):
    pygmo = pytest.importorskip("pygmo")
    published = pygmo.cec2006(int(name[1:]))
    oracle, problem = pygmo.problem(published), optlab.get_problem(name)
    assert problem.bounds.T.tolist() == [side.tolist() for side in oracle.get_bounds()]
    assert (problem.n_ineq, problem.n_eq) == (oracle.get_nic(), oracle.get_nec())
    assert problem.best_x == pytest.approx(published.best_known(), rel=0, abs=1e-15)
    assert problem.best_f == pytest.approx(oracle.fitness(published.best_known())[0], rel=1e-14)

    points = np.random.default_rng(0).uniform(*problem.bounds.T, (300, problem.dim))
    points = np.vstack([points, problem.bounds[:, 1], *problem.info.optima])
    ours = problem.evaluate(points)
    expected = [oracle.fitness(point) for point in points]
    np.testing.assert_allclose(np.column_stack([ours.f, ours.h, ours.g]), expected, rtol=1e-10, atol=1e-8)


@pytest.mark.parametrize("name", ["g02", "g08", "g14", "g20"])
def test_the_origin_is_undefined_and_so_infeasible(name):
    problem = optlab.get_problem(name)
    at_origin = problem.evaluate(np.zeros(problem.dim))
    assert not np.isfinite([*at_origin.f, *at_origin.h[0]]).all()
    assert not at_origin.feasible[0]


@pytest.mark.parametrize("name", NAMES)
def test_the_stored_point_is_feasible_but_for_rounding_and_g20(name):
    problem = optlab.get_problem(name)
    expected = pytest.approx(0.144, abs=1e-3) if name == "g20" else pytest.approx(0, abs=1e-6)
    assert problem.evaluate(problem.best_x).violation[0] == expected


def test_g17_jumps_just_past_its_optimum():
    problem = optlab.get_problem("g17")
    past = problem.best_x
    past[1] = 100
    assert problem.evaluate(past).f[0] - problem.best_f == pytest.approx(100, abs=1e-3)


@pytest.mark.parametrize("name", NAMES)
def test_a_point_has_the_very_same_constraint_values_in_any_batch(name):
    problem = optlab.get_problem(name)
    points = np.random.default_rng(0).uniform(*problem.bounds.T, (21, problem.dim))
    together = problem.evaluate(points)
    for i, point in enumerate(points):
        alone = problem.evaluate(point)
        assert np.array_equal(alone.g[0], together.g[i]) and np.array_equal(alone.h[0], together.h[i])
