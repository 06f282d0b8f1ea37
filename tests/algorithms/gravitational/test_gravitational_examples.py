"""What the notes of the gravitational and swarm examples say is true of their runs."""

from itertools import pairwise

import numpy as np
import pytest

from tests.examples import play


def error(result):
    return result.fun - result.problem.best_f


def last_places(result):
    return result.trace.frames[-1].members.population.x


def told(result, words):
    return [frame for frame in result.trace.frames if words in frame.caption]


def test_asteroids_settle_in_four_wells():
    places = last_places(play("Asteroids fall into four wells"))
    assert len(np.unique(np.sign(places), axis=0)) == 4 and np.abs(np.abs(places) - 2.83).max() < 0.2


def test_a_fitting_g_fills_all_three_minima_and_a_large_one_throws_asteroids_out():
    result = play("Orbits under a constant G")
    distances = np.linalg.norm(last_places(result)[:, None] - result.problem.info.optima, axis=2)
    assert (distances.min(axis=0) < 0.1).all()
    thrown = play("Orbits under a constant G", changes={"G": 1e6})
    assert thrown.counts["relaunches"] > 0.5 * 24 * thrown.generations > 10 * result.counts["relaunches"]


@pytest.mark.parametrize(
    ("title", "opening"),
    [("A simplex finishes the job", "become the corners"), ("Downhill from the winner", "starts downhill")],
)
def test_the_local_stage_finishes_what_sgo_began(title, opening):
    result = play(title)
    assert told(result, opening)[0].best.f[0] - result.fun > 0.1


def test_the_simplex_reaches_the_lowest_point():
    assert error(play("A simplex finishes the job")) < 1e-6


def test_asteroids_loop_round_their_wells():
    x = np.array([frame.members.population.x for frame in play("Orbits that last").trace.frames[:-1]])
    headings = np.unwrap(np.angle(np.diff(x, axis=0) @ [1, 1j]), axis=0)
    assert np.median(np.abs(np.diff(headings, axis=0)).sum(axis=0)) > 4 * 2 * np.pi


def test_segmentation_finds_the_minimum_only_on_the_diagonal():
    assert error(play("Boxes along the diagonal")) < 1e-6
    assert error(play("The same boxes, minimum moved")) > 100


def test_the_spokes_contract():
    assert told(play("Spokes to the best point"), "all points move")


def test_the_vote_finds_what_no_voter_had():
    result = play("A vote opens a wormhole")
    before, after = (frame.members.population.f for frame in result.trace.frames if frame.tables)
    assert len(before) == 7 and after.min() < before.min() - 100


def test_the_best_probe_stands_still_and_draws_the_others_in():
    result = play("Only better probes attract")
    shown = [frame.members.population for frame in result.trace.frames[:50]]
    assert all((a.x == b.x)[a.f.argmin()].all() for a, b in pairwise(shown))
    # Gathered probes can fling each other out again, at a time that differs between processors.
    medians = [np.median(each.f) for each in shown]
    assert medians[-1] < medians[0] / 10


@pytest.mark.parametrize(
    "title", ["Heavy agents, fading gravity", "A triangle crawls down a valley", "Three arrows make a move"]
)
def test_they_gather_at_the_bottom_of_a_well(title):
    result = play(title)
    distances = np.abs(last_places(result) - result.x).max(axis=1) / np.ptp(result.problem.bounds[0])
    nearby = result.x + 1e-3 * np.ptp(result.problem.bounds[0]) * np.r_[np.eye(2), -np.eye(2)]
    assert result.problem.evaluate(nearby).f.min() > result.fun and np.quantile(distances, 0.75) < 0.05


def test_a_hasty_swarm_gathers_in_the_wrong_well():
    result = play("A swarm that gathers too soon")
    assert error(result) > 100 and np.ptp(last_places(result), axis=0).max() < 1
