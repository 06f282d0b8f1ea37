"""The population: where members stand, how they look, and what they leave behind."""

import numpy as np
import pytest
from scipy import ndimage

from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import DISC, LINE, bowl, scripted

BEST, FEASIBLE, INFEASIBLE = (6, 0), [(1, 4), (4.5, -1), (9, 0)], [(8, 5), (2, 0.5), (5, 4.5)]
GOLD = (255, 210, 63)


@pytest.mark.parametrize("look", ["light", "dark", "phone"])
def test_members_stand_at_their_places_filled_if_feasible_and_hollow_if_not(show, look):
    picture = show(scripted(bowl(LINE, DISC), [BEST, *FEASIBLE, *INFEASIBLE]), look).map()
    assert all(picture.centred(point) for point in [BEST, *FEASIBLE, *INFEASIBLE])
    assert all(picture.solid(point) for point in FEASIBLE)
    assert not any(picture.solid(point) for point in INFEASIBLE)
    left, right, bottom, top = picture.frame
    assert ndimage.label(ndimage.binary_dilation(picture.ink[top:bottom, left:right], iterations=3))[1] == 7


def test_the_slightest_violation_is_hollow(show):
    picture = show(scripted(bowl("1e-60*(x - 5) <= 0"), [(4.5, 1), (1, 4), (8, 4)])).map()
    assert picture.solid((1, 4)) and not picture.solid((8, 4))


def test_the_star_is_on_the_best_feasible_point_so_far_and_the_target_on_the_optimum(show):
    # (8, 2.4) has the lowest f of all, but is infeasible.
    frames = [(9, 4), (8, 5)], [(3, 3), (8, 2.4)], [(4, -1), (8, 2.4)], [(1, 4), (8, 2.4)]
    viewer = show(scripted(bowl(LINE, known=True), *frames))
    assert not viewer.map().solid((9, 4))
    for frame, best in [("B", (3, 3)), ("C", (4, -1)), ("D", (4, -1))]:
        picture = viewer.step_to(f"Frame {frame}").map()
        assert distance(picture.colour(best), GOLD) < 60 and not picture.solid((8, 2.4))
    assert picture.centred((7, 1), 22) and picture.solid((1, 4))


def test_groups_colour_members_and_sizes_scale_them(show):
    places = [(1, 4), (3, 3), (4.5, -1), (9, 4), BEST]
    frame = places, lambda sketch: sketch.members(groups=[0, 1, 0, 2, 0], sizes=[1, 1, 2, 1, 1])
    picture = show(scripted(bowl(), frame)).map()
    first, second, third, fourth = map(picture.colour, places[:4])
    assert distance(first, third) < 5
    assert min(distance(first, second), distance(first, fourth), distance(second, fourth)) > 60
    assert len(picture.blot(places[2])) / len(picture.blot(places[0])) == pytest.approx(4, rel=0.3)


def test_a_trail_follows_only_a_real_move(show):
    def relaunch_second(sketch):
        sketch.jumped(np.array([1]))

    frames = [(1, 3), (5, 5), BEST], [(1.6, 3), (5.6, 5), BEST], ([(1.6, 3.8), (7, 4), BEST], relaunch_second)
    picture = show(scripted(bowl(), *frames, glide=True)).step_to("Frame C").map()
    assert picture.inked((1.6, 3.4)) and picture.inked((1.3, 3)) and not picture.inked((1.2, 3.5))
    assert not picture.inked((6.3, 4.5), 6)

    picture = show(scripted(bowl(), *frames[:2])).step_to("Frame B").map()
    assert picture.centred((1.6, 3)) and not picture.inked((1.25, 3))


def test_a_member_out_of_view_is_pointed_to_from_the_edge(show):
    viewer = show(scripted(bowl(), [(6, 1), (0.2, 2), (5, 5.9)]))
    picture = viewer.press("Reset view").press("Zoom in").map(whole=False)
    left, right, _, top = picture.range
    assert picture.inked((left, 2), 8) and picture.inked((5, top), 8) and not picture.inked((right, 2), 8)


def test_members_under_the_star_are_counted_where_the_optimums_gradients_are_out_of_view(show):
    corners = np.array([(0, 0), (0, 1), (-0.5, 0), (-0.5, 1)])
    gathering = [(1, 4) + 0.3**k * corners for k in range(16)]
    viewer = show(scripted(bowl("x + y <= 6", "y >= 2"), *gathering)).step_to("The best feasible")
    assert "4 points here" in [word.text for word in viewer.stage().words]
