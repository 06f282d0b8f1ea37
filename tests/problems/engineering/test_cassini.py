"""Cassini 2 against published values, and its orbits against numerical integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import optlab
from optlab.problems.engineering.cassini import PATH, VISITS
from optlab.problems.engineering.orbits import ARRAYS, FLOATS, coast, transfer

CASSINI = optlab.get_problem("cassini2")
LOW, HIGH = CASSINI.bounds.T


def sample(count):
    return np.random.default_rng(0).uniform(LOW, HIGH, (count, 22))


def integrated(place, velocity, time):
    def pull(_, y):
        return [*y[3:], *(-y[:3] / np.linalg.norm(y[:3]) ** 3)]

    return solve_ivp(pull, (0, time), [*place, *velocity], "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]


@pytest.mark.parametrize(
    ("share", "f"), [(1 / 2, 209.52593), (1 / 3, 73.02434), (2 / 3, 202.41808), (3 / 4, 221.49793)]
)
def test_published_values_along_the_diagonal(share, f):
    assert CASSINI.evaluate(LOW + share * (HIGH - LOW)).f[0] == pytest.approx(f, abs=2e-5)


def test_the_published_best_point():
    assert CASSINI.evaluate(CASSINI.best_x).f[0] == pytest.approx(8.383184, abs=1e-4)


def test_arrays_and_plain_floats_agree_and_are_finite_up_to_the_corners():
    corners = np.where(np.random.default_rng(1).random((1000, 22)) < 0.5, LOW, HIGH)
    for points in (sample(3000), corners):
        together = CASSINI.evaluate(points).f
        assert np.isfinite(together).all()
        np.testing.assert_allclose([CASSINI.evaluate(x).f[0] for x in points[:100]], together[:100], 1e-8)


def test_a_point_without_meaning_is_infeasible():
    assert not CASSINI.evaluate([np.zeros(22), HIGH + 1, [np.nan] * 22]).feasible.any()


@pytest.mark.parametrize("speed", [0.3, 1.0, 1.35, 1.36, 2.0, 20.0])
def test_coasting_on_ellipses_and_hyperbolas(speed):
    place, velocity = (1.0, 0.4, 0.1), (-0.8 * speed, 0.6 * speed, 0.0)
    end = np.ravel(coast(FLOATS, place, velocity, 7.0))
    assert end == pytest.approx(integrated(place, velocity, 7.0), abs=1e-7)


@pytest.mark.parametrize("end", [(0.2, 1.5, 0.1), (-2.0, -0.5, 0.2), (1.0, -0.01, 0.0), (1.0, 0.01, 0.0)])
@pytest.mark.parametrize("time", [0.5, 3.0, 30.0])
def test_a_transfer_is_prograde_and_arrives(end, time):
    start = (1.0, 0.0, 0.0)
    leaving, arriving = transfer(FLOATS, start, end, time)
    assert np.cross(start, leaving)[2] > 0
    assert integrated(start, leaving, time) == pytest.approx([*end, *arriving], abs=1e-5)


def test_a_transfer_at_and_next_to_the_parabola():
    # Barker's equation: from perihelion 1, a quarter turn of a parabola takes 4√2/3 and ends at 2.
    nudges = np.array([0, 1e-12, -1e-9, 1e-6, -1e-5, 1e-4, -1e-3])
    times = 4 * 2**0.5 / 3 * (1 + nudges)
    leaving = transfer(ARRAYS, (1.0, 0.0, 0.0), (0.0, 2.0, 0.0), times)[0]
    assert np.array(leaving)[:, 0] == pytest.approx([0, 2**0.5, 0], abs=1e-12)
    for velocity, time in zip(np.transpose(leaving), times, strict=True):
        assert integrated((1, 0, 0), velocity, time)[:3] == pytest.approx([0, 2, 0], abs=1e-7)


def test_the_drawn_trajectory_is_unbroken_and_meets_each_planet():
    marks = {mark.layer: mark.corners for mark in CASSINI.info.draw(CASSINI.best_x).marks}
    np.testing.assert_allclose(marks[PATH][1:, 0], marks[PATH][:-1, -1], atol=1e-8)
    distances = np.linalg.norm(marks[VISITS][:, 0], axis=1)
    assert distances == pytest.approx([1, 0.723, 0.723, 1, 5.2, 9.55], rel=0.06)


def test_wild_trajectories_stay_inside_the_picture():
    points = sample(3000)
    for x in points[CASSINI.evaluate(points).f.argsort()[-20:]]:
        for mark in CASSINI.info.draw(x).marks:
            assert np.nanmax(np.abs(mark.corners)) <= 11
            assert mark.layer is PATH or np.isfinite(mark.corners).all()
