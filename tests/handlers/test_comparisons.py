"""The first four handlers against hand arithmetic. A point (a, b) has f = a and g = b."""

import numpy as np
import pytest

import optlab
from optlab.handlers.stochastic import stochastic_ranking
from tests.support import make_search, vectorized

PLANE = vectorized(lambda x: x[:, 0], [(-100, 100)] * 2, inequalities=lambda x: x[:, 1])
POINTS = np.array([[9, -1], [1, 2], [5, 0], [0, 3], [-1, 2]], dtype=float)


def test_the_feasibility_rules():
    search = make_search(PLANE)
    points = search.evaluate(POINTS)
    assert search.handler.sort(points).tolist() == [2, 0, 4, 1, 3]
    assert search.handler.better(points, points[[1, 3, 2, 0, 1]]).tolist() == [True, True, False, False, True]
    assert search.handler.scalar(points).tolist() == [9, 11, 5, 12, 11]


def test_a_static_penalty_adds_the_weighted_squares():
    search = make_search(PLANE, optlab.get_handler("static-penalty", weight=1.25))
    points = search.evaluate(POINTS)
    assert search.handler.scalar(points).tolist() == [9, 6, 5, 11.25, 4]
    assert search.handler.best(points) == 4


def test_epsilon_starts_at_the_theta_th_violation_and_ends_at_tc():
    problem = vectorized(lambda x: x[:, 0], [(1, 100)] * 2, inequalities=lambda x: x[:, 1])
    options = {"population": 10, "epsilon.cp": 2}
    frames = optlab.minimize(
        problem, "de", handler="epsilon", options=options, generations=20, seed=1, trace=True
    ).trace.frames
    first = np.sort(frames[0].members.population.violation)[1]
    assert [frame.series["ε"]["ε"] for frame in frames[:6]] == pytest.approx(
        first * np.array([16, 9, 4, 1, 0, 0]) / 16
    )


def test_within_epsilon_only_f_counts():
    search = make_search(PLANE, "epsilon")
    search.handler.tolerance = 2
    assert search.handler.sort(search.evaluate(POINTS)).tolist() == [4, 1, 2, 0, 3]


@pytest.mark.parametrize(("pf", "order"), [(0, [2, 0, 4, 1, 3]), (1, [4, 3, 1, 2, 0])])
def test_stochastic_ranking_at_its_extremes(pf, order):
    ranked = stochastic_ranking(POINTS[:, 0], POINTS[:, 1].clip(0), pf, 5, np.random.default_rng(0))
    assert ranked.tolist() == order


def test_a_stochastic_comparison_goes_by_f_with_probability_pf():
    search = make_search(PLANE, "stochastic")
    low_but_outside, inside = (search.evaluate(np.tile(POINTS[row], (10_000, 1))) for row in (1, 0))
    assert search.handler.better(low_but_outside, inside).mean() == pytest.approx(0.45, abs=0.02)


@pytest.mark.parametrize("name", optlab.list_handlers())
def test_of_two_feasible_points_the_lower_is_always_better_and_no_point_beats_itself(name):
    search = make_search(PLANE, name)
    low, high = (search.evaluate(np.tile([f, -1.0], (50, 1))) for f in (1, 2))
    better = search.handler.better
    assert better(low, high).all() and not better(high, low).any() and not better(low, low).any()


@pytest.mark.parametrize("name", optlab.list_handlers())
def test_an_undefined_point_loses_even_to_an_infeasible_one(name):
    def undefined_if(flags, values):
        return np.where(flags, np.nan, values)

    problem = vectorized(
        lambda x: undefined_if(x[:, 0] == 0, x[:, 0]),
        inequalities=lambda x: undefined_if(x[:, 1] == 0, x[:, 1]),
    )
    search = make_search(problem, name)
    infeasible = search.evaluate(np.tile([3.0, 4], (50, 1)))
    for point in [(0.0, -1), (-5.0, 0)]:
        assert search.handler.better(infeasible, search.evaluate(np.tile(point, (50, 1)))).all()


def test_stochastic_ranking_makes_a_sweep_for_each_parent():
    search = make_search(PLANE, optlab.get_handler("stochastic", pf=0))
    # Each sweep moves the best point, which starts last, one place forward.
    points = search.evaluate(np.column_stack([np.zeros(6), [1, 2, 3, 4, 5, 0]]))
    assert search.handler.rank(points).tolist() == [0, 1, 5, 2, 3, 4]


@pytest.mark.parametrize(("own", "operators", "left"), [(10, 0, 0.9), (10, 20, 0.85), (10, 90, 0.5)])
def test_what_operators_spend_shrinks_epsilon_at_half_the_rate_at_most(own, operators, left):
    search = make_search(PLANE, optlab.get_handler("epsilon", cp=1, span=0.1), budget=1000)
    points = search.evaluate(np.tile([0, 4.0], (own, 1)))
    search.handler.update(points, search)
    assert search.handler.tolerance == 4
    search.evaluate.meter.evaluations += operators
    search.counts["operator evaluations"] = operators
    search.evaluate.meter.generations = 2
    search.handler.update(points, search)
    assert search.handler.tolerance == pytest.approx(4 * left)
