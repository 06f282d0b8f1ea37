"""Constraints laid over test functions, and the best point under them."""

import numpy as np
import pytest

import optlab
from benchmarks.methods.added_constraints import polished_best
from optlab.problems.transforms.added_constraints import SHAPES

CLASSIC = ["branin", "schwefel", "space-paper", "rosenbrock"]


def test_values_are_fractions_of_the_opening_view():
    def at(point, constraint, **options):
        found = optlab.get_problem("space-paper", constraint=constraint, options=options).evaluate(point)
        return found.g[0].tolist(), found.h[0].tolist()

    # The view is 12 wide, so (3.6, 4.8) lies 0.5 from its middle.
    assert at((3.6, 4.8), "disc", centre_y=0.5) == (pytest.approx([0.3]), [])
    assert at((3.6, 4.8), "half-plane", angle=90, offset=0.1) == (pytest.approx([-0.3]), [])
    assert at((3.6, 4.8), "ring", radius=0.4, thickness=0.25) == (pytest.approx([0.1, -0.2]), [])
    assert at((-3, 0), "curve") == ([], pytest.approx([0.5 - 0.75]))


@pytest.mark.parametrize("shape", SHAPES.names())
@pytest.mark.parametrize("name", CLASSIC)
def test_defaults_cut_off_the_optimum_and_the_new_one_is_scipys(name, shape):
    plain, problem = optlab.get_problem(name), optlab.get_problem(name, constraint=shape)
    assert not problem.evaluate(plain.info.optima).feasible.any()
    found = problem.evaluate(problem.info.optima)
    assert found.feasible.all() and found.f == pytest.approx(problem.best_f, rel=1e-10)
    rival = polished_best(problem, samples=20_000, starts=4)
    assert rival - 1e-5 * (1 + abs(rival)) <= problem.best_f <= rival + 1e-9
    assert len(problem.info.formula) == 1 + problem.n_ineq + problem.n_eq


@pytest.mark.parametrize("shape", ["disc", "half-plane", "ring"])
def test_defaults_leave_a_fair_share_of_the_view(shape):
    problem = optlab.get_problem("rosenbrock", constraint=shape)
    points = np.random.default_rng(0).uniform(*np.transpose(problem.info.view), (20_000, 2))
    assert 0.1 < problem.evaluate(points).feasible.mean() < 0.5


@pytest.mark.parametrize("shape", list(SHAPES), ids=lambda shape: shape.name)
def test_no_sample_beats_the_best_point_at_any_end_of_the_sliders(shape):
    rng = np.random.default_rng(0)
    for name in [*CLASSIC, "rastrigin", "easom"] * 2:
        options = {key: rng.choice(each.slider) for key, each in shape.parameters.items()}
        problem = optlab.get_problem(name, shift=rng.integers(2), constraint=shape.name, options=options)
        sampled = problem.evaluate(rng.uniform(*problem.bounds.T, (50_000, 2)))
        assert problem.evaluate(problem.info.optima).feasible.all()
        assert problem.best_f <= sampled.f[sampled.feasible].min(initial=np.inf) + 1e-9


def test_equally_good_points_are_all_kept():
    options = {"radius": 0.7, "thickness": 0.5}
    problem = optlab.get_problem("schwefel-2-22", constraint="ring", options=options)
    assert problem.best_f == pytest.approx(7)
    assert sorted(np.round(problem.info.optima, 6).tolist()) == [[-7, 0], [0, -7], [0, 7], [7, 0]]


def test_more_variables_keep_an_optimum_only_while_it_is_feasible():
    assert optlab.get_problem("rosenbrock", 5, constraint="disc").best_f is None
    assert optlab.get_problem("rosenbrock", 5, constraint="disc").best_x is None
    wide = optlab.get_problem("rosenbrock", 5, constraint="disc", options={"radius": 0.5})
    assert wide.best_f == 0 and (wide.best_x == 1).all()


def test_one_variable_and_bad_values_are_refused():
    with pytest.raises(optlab.OptlabError, match="dim to 2 or more"):
        optlab.get_problem("schwefel", 1, constraint="ring")
    with pytest.raises(optlab.OptlabError, match="radius must be a number from"):
        optlab.get_problem("branin", constraint="disc", options={"radius": -1})
