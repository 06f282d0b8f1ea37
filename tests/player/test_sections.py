"""The plane and the profile on which a search for a boundary is drawn."""

import numpy as np
import pytest

import optlab
from optlab.player.oblique import ObliquePlane
from optlab.player.packing import unpack
from optlab.player.scene import Scene, Staging

BALL = optlab.Problem.from_text("x1 + x2 + x3 + x4", [(-2, 2)] * 4, "x1^2 + x2^2 + x3^2 + x4^2 <= 3")


def searched(problem, operator):
    result = optlab.minimize(problem, "de", operators=[operator], budget=400, seed=1, trace=True)
    sections = unpack(Scene(problem, [("", result.trace)]).pack(Staging()))["panels"][0]["sections"]
    return result, sections


def test_the_plane_holds_the_pair_and_shows_the_ball_as_a_circle():
    result, sections = searched(BALL, "bs")
    a, b = next(frame.section for frame in result.trace.frames if frame.section).approach.points[:2]
    search = sections["searches"][0]
    assert search["s"][:3] == pytest.approx([0, 1, 0.5])
    on_segment = a + np.outer(search["places"], b - a)
    assert search["profile"] == pytest.approx((on_segment**2).sum(axis=1) - 3, abs=1e-5)
    # The steepest way across leads from the centre, so the plane cuts the ball in a great circle.
    foot = -a @ (b - a) / ((b - a) @ (b - a))
    length, height = np.linalg.norm(b - a), np.linalg.norm(a + foot * (b - a))
    s, t = np.meshgrid(*(np.linspace(*search["span"][k : k + 2], search["side"]) for k in (0, 2)))
    circle = (length * (s - foot)) ** 2 + (length * t + height) ** 2 - 3
    inside = circle < 0
    assert inside.sum() > 100
    assert np.reshape(search["grid"], circle.shape)[inside] == pytest.approx(circle[inside], abs=1e-3)


@pytest.mark.parametrize("operator", ["bs", "bs-r", "bs-g", "bs-cg", "bs-or-g"])
def test_each_search_ends_where_its_grid_changes_sign(operator):
    result, sections = searched(optlab.get_problem("g07"), operator)
    plain = optlab.minimize("g07", "de", operators=[operator], budget=400, seed=1)
    assert (result.nfev, result.x.tolist()) == (plain.nfev, plain.x.tolist())
    arrived = [search for search in sections["searches"][:3] if search["arrived"]]
    assert arrived
    for search in arrived:
        side, (s0, s1, t0, t1) = search["side"], search["span"]
        column = round((search["s"][-1] - s0) / (s1 - s0) * (side - 1))
        row = round((search["t"][-1] - t0) / (t1 - t0) * (side - 1))
        around = np.reshape(search["grid"], (side, side))[row - 1 : row + 2, column - 1 : column + 2]
        assert around.min() <= 0 <= around.max()


def test_a_plane_through_the_centre_of_a_cube_meets_it_in_a_hexagon():
    cube = np.array([[-1.0, 1.0]] * 3)
    plane = ObliquePlane.holding(cube, np.zeros(3), np.array([1.0, -1, 0]), np.array([1.0, 1, -2]))
    corners = plane.lift(plane.outline([-3, 3, -3, 3]))
    assert np.sort(corners) == pytest.approx(np.tile([-1, 0, 1], (6, 1)), abs=1e-6)
