"""The penalties against hand arithmetic."""

import numpy as np
import pytest

import optlab
from tests.support import half_plane, make_search, vectorized

# f = x1, g1 = x2, g2 = x3, h = x4, so that a point spells out its own values.
SPELT = vectorized(
    lambda x: x[:, 0], [(-1e5, 1e5)] * 4, inequalities=lambda x: x[:, 1:3], equalities=lambda x: x[:, 3]
)
FEASIBLE, INFEASIBLE = [5, -1, 0, 5e-5], [1, 2, 3, -0.5]


def start(handler, points, **settings):
    search = make_search(SPELT, handler, **settings)
    return search, search.evaluate(np.array(points, dtype=float))


def next_generation(search, population):
    search.evaluate.meter.generations += 1
    search.handler.update(population, search)
    return search.handler.weight


def test_the_dynamic_penalty_grows_and_reorders_stored_points():
    search, points = start("dynamic-penalty", [FEASIBLE, INFEASIBLE])
    next_generation(search, points)
    assert search.handler.scalar(points).tolist() == [5, 1 + 0.25 * (4 + 9 + 0.5)]
    assert search.handler.best(points) == 1
    assert [next_generation(search, points) for _ in range(3)] == [1, 2.25, 4]
    assert search.handler.best(points) == 0


def test_the_annealing_penalty_cools_in_equal_stages():
    search, points = start("annealing-penalty", [FEASIBLE, INFEASIBLE], generations=14)
    weights = [next_generation(search, points) for _ in range(15)]
    assert weights == pytest.approx([*np.repeat(0.5 * 10.0 ** np.arange(7), 2), 5e5])
    assert search.handler.excess(points) == pytest.approx([0, 4 + 9 + 0.4999**2])


def test_the_adaptive_penalty_follows_the_best_members_side():
    search, points = start(optlab.get_handler("adaptive-penalty", window=2), [FEASIBLE, INFEASIBLE])
    sides = [1, 1, 1, 0, 0, 1, 0]
    weights = [next_generation(search, points[side]) for side in sides]
    assert weights == pytest.approx([1, 2, 4, 4, 4 / 3, 4 / 3, 4 / 3])
    assert search.handler.excess(points) == pytest.approx([0, 4 + 9 + 0.4999])


@pytest.mark.parametrize("point", [FEASIBLE, INFEASIBLE])
def test_the_adaptive_weight_stays_positive_and_finite(point):
    search, points = start("adaptive-penalty", [point])
    assert 0 < [next_generation(search, points) for _ in range(1200)][-1] < np.inf


def test_the_death_penalty_cannot_tell_infeasible_points_apart():
    search, points = start("death-penalty", [[1, 1e-9, 0, 0], INFEASIBLE, FEASIBLE])
    assert search.handler.scalar(points).tolist() == [np.inf, np.inf, 5]
    assert search.handler.better(points, points[[1, 0, 0]]).tolist() == [False, False, True]


def test_hoffmeister_sprave_takes_the_worst_violation_not_the_sum():
    search, points = start("hoffmeister-sprave", [[0, 3, 0, 0], [9, 2, 2, 2], FEASIBLE, [0, 0, 0, -4]])
    assert search.handler.sort(points).tolist() == [2, 1, 0, 3]
    assert search.handler.scalar(points).tolist() == [5 + 9, 5 + 4, 5, 5 + 16]


def test_hoffmeister_sprave_keeps_a_violation_that_the_sum_would_lose():
    search, points = start("hoffmeister-sprave", [[-30666, 1e-7, 0, 0], [-30665, 0, 0, 0]])
    assert search.handler.sort(points).tolist() == [1, 0]


def test_the_floor_is_the_highest_feasible_f_so_far():
    search, points = start("hoffmeister-sprave", [[8, 1, 0, 0], FEASIBLE, [2, 0, 0, 0]])
    floors = []
    for row in range(3):
        search.handler.update(points[row], search)
        floors.append(search.handler.felt(points[row]).floor)
    assert floors == [8, 5, 5]


@pytest.mark.parametrize("name", ["dynamic-penalty", "annealing-penalty", "adaptive-penalty"])
def test_a_frame_reports_the_weight_that_it_is_drawn_with(name):
    result = optlab.minimize(half_plane(), "de", handler=name, budget=5000, seed=1, trace=True)
    frames = result.trace.frames[:-1]
    weights = [frame.series["penalty weight"]["penalty weight"] for frame in frames]
    assert weights == [frame.felt.weight for frame in frames] and len(set(weights)) > 5
    assert result.fun == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("name", "values", "penalty"),
    [
        ("static-penalty", {"weight": 2, "power": 1}, 2 * (2 + 3 + 0.4999)),
        ("dynamic-penalty", {"rate": 2, "growth": 3, "power": 1}, 8 * (2 + 3 + 0.5)),
        ("adaptive-penalty", {"first_weight": 7}, 7 * (4 + 9 + 0.4999)),
        ("annealing-penalty", {"temperature": 5}, (4 + 9 + 0.4999**2) / 10),
    ],
)
def test_each_setting_reaches_the_penalty(name, values, penalty):
    search, points = start(optlab.get_handler(name, **values), [INFEASIBLE])
    next_generation(search, points)
    assert search.handler.scalar(points) == pytest.approx([1 + penalty])


def test_the_adaptive_penalty_watches_the_best_member_wherever_it_stands():
    search, points = start(optlab.get_handler("adaptive-penalty", window=1), [INFEASIBLE, FEASIBLE])
    assert next_generation(search, points) == pytest.approx(1 / 3)


@pytest.mark.parametrize("name", optlab.list_handlers())
def test_a_run_leaves_the_handler_that_it_was_given_as_it_was(name):
    handler = optlab.get_handler(name)
    search, points = start(handler, [FEASIBLE, INFEASIBLE])
    search.handler.update(points, search)
    assert vars(handler) == vars(optlab.get_handler(name))
