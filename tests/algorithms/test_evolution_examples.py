"""The notes of the examples of DE, the penalties and the evolution strategies are true."""

import itertools

import numpy as np
import pytest

from tests.examples import play


def error(result):
    return result.fun - result.problem.best_f


def members(result, frame=-1):
    return result.trace.frames[frame].members.population


def astray(result, frame=-1):
    return np.abs(np.median(members(result, frame).x, axis=0) - result.problem.best_x).max()


def marks(result, name):
    return [mark for frame in result.trace.frames for mark in frame.marks if mark.layer.name == name]


def weight_factors(result):
    weights = np.array([frame.felt.weight for frame in result.trace.frames])
    return weights[1:] / weights[:-1]


def boxes(result):
    """The search box in each frame, and whether it holds the optimum."""
    walls = np.array([mark.corners[0] for mark in marks(result, "search box")])
    best = result.problem.best_x
    return walls, ((walls[:, 0] <= best) & (best <= walls[:, 1])).all(axis=1)


def test_a_trial_is_a_corner_of_the_rectangle_and_steps_shrink():
    result = play("How a trial", changes={"repair": "clip"})
    for box, _, trial, _ in np.reshape(marks(result, "crossover"), (-1, 4)):
        corners = np.clip(box.corners[0], *result.problem.bounds.T)
        assert np.isclose(corners, trial.corners[0]).any(axis=0).all()
    steps = [np.ptp(mark.corners[0], axis=0).max() for mark in marks(play("How a trial"), "step F·d")]
    assert max(steps[-5:]) < min(steps[:5]) / 100


def test_following_the_best_is_trapped_where_a_random_base_is_not():
    best, random = (
        sum(
            error(play("into a trap", changes={"variant": variant, "seed": seed})) > 100
            for seed in range(1, 7)
        )
        for variant in ("best/1/bin", "rand/1/bin")
    )
    assert best >= 3 and random == 0


def test_the_halton_start_fills_every_square():
    def empty_squares(start):
        x = members(play("Halton", changes={"start": start}), 0).x
        return (np.histogram2d(*x.T, bins=6, range=[(-500, 500)] * 2)[0] == 0).sum()

    assert empty_squares("halton") == 0 and empty_squares("uniform") > 2


def test_clipping_ends_in_the_top_corners():
    result = play("Clipping")
    assert result.fun == pytest.approx(1, abs=1e-3) and np.abs(members(result).x) == pytest.approx(
        1, abs=1e-3
    )


def test_cde_refuses_trades_and_still_gets_in():
    result = play("CDE")
    assert len(marks(result, "refused trades")) > 15 and members(result).feasible.all()


def test_descent_has_streaks():
    frames = play("stays while").trace.frames[1:-1]
    chosen = [frame.series["variant"]["variant"] for frame in frames]
    assert max(len(list(streak)) for _, streak in itertools.groupby(chosen)) >= 3
    assert all(
        a == b for a, b, frame in zip(chosen, chosen[1:], frames, strict=False) if "improves" in frame.caption
    )


def test_the_roulette_finds_a_favourite():
    chosen = [int(frame.series["variant"]["variant"]) for frame in play("roulette").trace.frames[1:-1]]
    assert np.bincount(chosen).max() > 2 * len(chosen) / len(set(chosen))


def test_a_low_static_penalty_ends_outside_and_a_higher_one_nearer():
    low, high = play("Static"), play("Static", changes={"static-penalty.weight": 100})
    assert not members(low).feasible.any() and astray(high) < astray(low) / 10


def test_the_dynamic_penalty_pushes_the_members_back():
    result = play("Dynamic")
    assert not members(result, 15).feasible.any() and astray(result) < astray(result, 15) / 10


def test_annealing_steepens_six_times():
    result = play("Annealing: steeper")
    factors = weight_factors(result)
    assert factors[factors != 1] == pytest.approx([10] * 6) and astray(result) < 1e-3


def test_the_adaptive_weight_climbs_with_drops():
    factors = weight_factors(play("Adaptive"))
    assert np.isclose(factors, 2).sum() > 10 and np.isclose(factors, 1 / 3).any() and factors.prod() > 1


def test_under_the_death_penalty_nobody_moves():
    result = play("Death")
    assert np.array_equal(members(result).x, members(result, 0).x)
    assert members(play("Death", changes={"handler": "feasibility"})).feasible.mean() > 0.5


def test_the_bowl_leads_the_parents_in():
    result = play("a bowl")
    assert not members(result, 0).feasible.any() and members(result).feasible.all()


def test_step_sizes_end_hundreds_of_times_smaller():
    ellipses = marks(play("tune themselves"), "step sizes σ")
    assert ellipses[-1].spread.max() < ellipses[0].spread.min() / 200


def test_rotated_ellipses_line_up_with_the_valley():
    result = play("along the valley")
    long_axes = np.linalg.eigh([mark.spread[0] for mark in marks(result, "step sizes σ")[-20:]])[1][:, :, -1]
    assert np.median(np.abs(long_axes @ [1, 2])) / np.sqrt(5) > np.cos(np.radians(15))


def test_paes_keeps_one_feasible_member_of_forty():
    archive = members(play("whole trade-off"))
    assert (len(archive), archive.feasible.sum()) == (40, 1)


def test_the_box_closes_on_the_optimum():
    result = play("box closes in")
    walls, holds = boxes(result)
    assert holds.all() and np.ptp(walls[-1], axis=0).max() < 0.03
    assert sum("keeps 6 of 40" in frame.caption for frame in result.trace.frames) > 15


def test_the_box_loses_the_optimum_and_travels_after_it():
    result = play("that walks")
    walls, holds = boxes(result)
    away = np.linalg.norm(walls.mean(axis=1) - result.problem.best_x, axis=1)
    assert not holds.all() and away[-1] < away[holds.argmin()] and error(result) < 100


def test_the_greedy_box_collapses_elsewhere():
    result = play("too greedy")
    walls, holds = boxes(result)
    assert not holds[-1] and np.ptp(walls[-1], axis=0).max() < 1e-3 and error(result) > 1000


def test_whole_walls_move_in_by_at_most_one():
    walls, _ = boxes(play("whole numbers"))
    assert np.array_equal(walls, walls.round()) and (np.diff(walls, axis=0) * [[1], [-1]]).max() == 1


def test_the_truss_front_spreads_and_cuts_remove_infeasible_members():
    result = play("Light or stiff")
    assert len(result.front) > 30 and result.front_objectives[-1, 0] > 1.4 * result.front_objectives[0, 0]
    cuts = [(a, b) for a, b in itertools.pairwise(result.trace.frames) if b.inner]
    assert any(
        not a.members.population.feasible.all() and b.members.population.feasible.all() for a, b in cuts
    )
