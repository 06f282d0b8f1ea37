"""What stands still: the shading and level lines of f, infeasible ground, curves and axes."""

import re

import numpy as np
import pytest

import optlab
from optlab.core.trace import FeltWalls
from optlab.result import result_page
from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import BOX, DISC, LINE, bowl, scripted

CORNERS = [(0.3, -1.7), (9.7, 5.7)]
ON_THE_LINE = [(1, 5.5), (3, 4.5), (5, 3.5), (7, 2.5), (9, 1.5)]
ON_THE_DISC = [(3.5, 0.5), (2, 2), (0.5, 0.5), (2, -1), (2.9, 1.7), (1.1, -0.7)]


def most(flags):
    """All but one, which may lie under the curve's name."""
    return sum(flags) >= len(flags) - 1


@pytest.mark.parametrize("look", ["light", "dark"])
def test_equal_f_has_equal_shade_and_lower_f_is_brighter(show, look):
    picture = show(scripted(bowl(), CORNERS), look).map()
    # f − 5 is 9 at all three, then 0, 4, 16 and 57.
    level = [picture.shade(point) for point in [(4, 1), (6, 3), (8, -1)]]
    assert max(distance(level[0], other) for other in level) <= 2
    rising = [picture.shade(point).sum() for point in [(7, 1), (5, 1), (3, 1), (2, 5)]]
    assert (np.diff(rising) < -6).all()


def test_level_lines_keep_to_levels_of_f(show):
    viewer = show(scripted(bowl(), CORNERS))
    lined, plain = viewer.map(), viewer.switch("level lines").map()
    rows, columns = np.nonzero(np.abs(lined.ground - plain.ground).max(axis=2) > 12)
    x, y = lined.point((columns + 0.5, rows + 0.5))
    radii = np.sqrt((x - 7) ** 2 + 2 * (y - 1) ** 2)
    counts, _ = np.histogram(radii, bins=150, range=(1, 7))
    assert len(radii) > 2000 and (counts == 0).mean() > 0.5


@pytest.mark.parametrize("look", ["light", "dark", "phone"])
def test_infeasible_ground_is_hatched_and_curves_lie_where_g_is_zero(show, look):
    picture = show(scripted(bowl(LINE, DISC), CORNERS), look).map()
    assert all(picture.hatched(point) for point in [(8, 4), (5, 5), (9, 3), (2, 0.5)])
    assert not any(picture.hatched(point) for point in [(1, 4), (3, 3), (4.5, -1), (7, 1)])
    assert most([picture.on_curve(point) for point in ON_THE_LINE])
    assert most([picture.on_curve(point) for point in ON_THE_DISC])
    for off in (-0.5, 0.5):  # g1 = ∓1
        assert sum(picture.on_curve((x, y + off)) for x, y in ON_THE_LINE[1:]) <= 1


def test_axes_and_curves_carry_their_own_numbers_and_names(show):
    viewer = show(scripted(bowl(LINE, DISC), CORNERS))
    picture = viewer.map()
    across, up = picture.ticks()
    assert len(across) > 2 and len(up) > 2
    assert picture.pixel((across[:, 0], 0 * across[:, 0]))[0] == pytest.approx(across[:, 1], abs=4)
    assert picture.pixel((0 * up[:, 0], up[:, 0]))[1] == pytest.approx(up[:, 1], abs=3)
    assert picture.place_of("x")[1] < -1 and picture.place_of("y")[0] < 1
    assert picture.place_of("g1") @ [1, 2] == pytest.approx(12, abs=0.8)
    assert np.hypot(*picture.place_of("g2") - [2, 0.5]) == pytest.approx(1.5, abs=0.4)

    said = viewer.hover(picture, (8, 4)).replace("−", "-")
    values = {name: float(value) for name, value in re.findall(r"(\w+) [=≈] (-?[\d.]+)", said)}
    assert values == pytest.approx({"x": 8, "y": 4, "f": 24, "g1": 4, "g2": -46}, rel=0.03)
    assert re.search("g1.*violated", said) and re.search("g2.*met", said)


def test_an_equality_is_a_curve_with_no_hatched_side(show):
    picture = show(scripted(bowl("x + 2*y = 12"), CORNERS)).map()
    assert most([picture.on_curve(point) for point in ON_THE_LINE])
    assert not picture.hatched((8, 4)) and not picture.hatched((3, 3))


def test_a_region_thinner_than_a_pixel_stays_visible(show):
    picture = show(scripted(bowl("x + 2*y <= 12.001", "x + 2*y >= 12"), CORNERS)).map()
    assert sum(picture.on_curve(point) for point in ON_THE_LINE) >= 3
    assert picture.hatched((8, 4)) and picture.hatched((3, 3))


def test_ground_where_a_constraint_is_undefined_is_infeasible(show):
    picture = show(scripted(bowl("sqrt(x - 3) <= 9"), CORNERS)).map()
    assert picture.hatched((1.5, 3)) and not picture.hatched((4.5, 4))


def test_zooming_in_keeps_ground_and_members_in_their_places(show):
    viewer = show(scripted(bowl(LINE), [*CORNERS, (6.5, 2), (7.5, 2.7)]))
    picture = viewer.press("Reset view").press("Zoom in").map(whole=False)
    assert picture.range[1] - picture.range[0] < 7
    assert most([picture.on_curve(point) for point in [(5, 3.5), (6, 3), (7, 2.5), (8, 2)]])
    assert picture.hatched((7.5, 3.3)) and not picture.hatched((5.5, 2.3))
    assert picture.centred((7.5, 2.7))


def test_among_more_variables_the_ground_is_the_chosen_plane_through_the_best_point(show):
    bounds = {"y": BOX["y"], "z": (0, 9), "x": BOX["x"]}
    problem = optlab.Problem.from_text("x + y + z", bounds, ["x + 2*y + z <= 14"])
    # The best point has z = 2, which leaves x + 2y ≤ 12.
    result = scripted(problem, [(-1, 2, 1), (0, 7, 6), (5, 1, 9)])
    picture = show(result_page(result, axes=(2, 0))).map()
    assert most([picture.on_curve(point) for point in ON_THE_LINE])
    assert picture.solid((6, 0)) and not picture.solid((9, 5))


def test_one_variable_is_drawn_as_a_graph_with_the_members_on_it(show):
    problem = optlab.Problem.from_text("(x - 7)^2 + 5", {"x": (0, 10)}, ["x >= 2"])
    picture = show(scripted(problem, [[1], [4], [7.5]])).map()
    assert all(picture.on_curve(point) for point in [(3, 21), (5, 9), (9, 9), (2, 15)])
    assert picture.solid((4, 14)) and not picture.solid((1, 41))
    assert picture.hatched((1, 20)) and not picture.hatched((6, 30))


def test_the_epsilon_band_covers_the_violations_up_to_epsilon(show):
    # Violations are 3, 5 and 8; a share of 0.34 is the first of them, so ε = 3.
    start = [(9, 3), (9, 4), (9, 5.5)]
    result = scripted(bowl(LINE), start, handler="epsilon", options={"epsilon.theta": 0.34})
    viewer = show(result)
    banded, plain = viewer.map(), viewer.switch("ε band").map()
    tinted = {
        g: distance(banded.shade((5, 3.5 + g / 2)), plain.shade((5, 3.5 + g / 2))) > 8
        for g in (-1, 1, 2.5, 3.5)
    }
    assert tinted == {-1: False, 1: True, 2.5: True, 3.5: False}


def test_the_felt_landscape_is_lowest_where_the_penalised_sum_is(show):
    # (x − 7)² + 3 (x − 3)² is lowest at x = 4.
    result = scripted(bowl("x <= 3"), CORNERS, handler="static-penalty", options={"static-penalty.weight": 3})
    picture = show(result).turn_to("felt").map()
    assert picture.inked((4, 1), 4) and not picture.inked((7, 1), 12) and not picture.inked((3, 1), 12)
    # The sum is 21 at both, where f is 21 and 9.
    assert distance(picture.shade((3, 1)), picture.shade((5, 1))) <= 3
    assert picture.shade((4, 1)).sum() > picture.shade((7, 1)).sum() + 20


def test_a_multiplier_shifts_the_lowest_point_of_the_felt_landscape(show):
    class Walls(optlab.Handler):
        name = "walls"

        def felt(self, population):
            felt = FeltWalls()
            felt.walls = np.array([(1, 2 * self.updates), (2, -1)])
            self.updates += 1
            return felt

        updates = 0

    # (x − 7)² + (x − 3 + shift)² is lowest at x = 5, then 4; 2 (y − 1)² + 2 (y − 4 − 1)² at y = 3.
    viewer = show(scripted(bowl("x <= 3", "y = 4"), CORNERS, CORNERS, handler=Walls()))
    viewer.turn_to("felt")
    for frame, lowest in [("A", [5]), ("B", [4])]:
        picture = viewer.step_to(f"Frame {frame}").map()
        assert [x for x in (3, 4, 5, 7) if picture.inked((x, 3), 4)] == lowest


def test_the_colour_key_names_no_dip_that_interpolation_made_up(show):
    valley = optlab.Problem.from_text("100 (y - x^2)^2 + (x - 1)^2", {"x": (-470, 530), "y": (-480, 520)})
    viewer = show(scripted(valley, [(-400, -400), (400, 400)]))
    viewer.map()
    assert viewer.colour_key()[0][0] >= 0
