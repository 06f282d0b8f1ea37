"""A search for a boundary among many variables, and the gradients that balance at an optimum."""

import numpy as np
import pytest

import optlab
from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import BOX, bowl, scripted


def test_cuts_among_three_variables_are_drawn_on_a_plane_that_holds_the_pair(show):
    # From a to b is (8, 4, 1), which is 9 long. Along it g = 8s − 2.4, and across it g rises by √17 t.
    problem = optlab.Problem.from_text("x + y + z", dict.fromkeys("xyz", (0, 10)), ["x <= 3.4"])
    pair = [(1, 3, 4), (9, 7, 5)]
    picture = show(scripted(problem, pair, pair, operators=["bs"])).step_to("Cut 2").stage()
    ticks = [(word.number, word.y) for word in picture.words if word.number is not None and word.x < 50]
    first, second = (min((w for w in picture.words if w.text == text), key=lambda w: w.y) for text in "ab")
    # The second cut divides the half from 0 to 1/2.
    length, across = 2 * (second.x - first.x), [(0, first.x), (0.5, second.x)]
    column = picture.seen[:, int(first.x)]
    rows = np.flatnonzero(column[:, 1] - column[:, 0] > 100)
    middle = rows[rows < rows[0] + 20].mean()

    picture.measured(across, [(0, middle), (1, middle - length)])
    assert [picture.hue((s, 0), 1) for s in (0, 0.5)] == ["g", "r"] and picture.solid((0.25, 0))
    boundary = [picture.colour((0.3 - t * 17**0.5 / 8, t)) for t in (-0.15, 0.1, 0.15)]
    assert all(distance(colour, picture.shade((0.1, -0.1))) > 120 for colour in boundary)
    assert picture.hatched((0.32, 0.13)) and not picture.hatched((0.26, -0.1))
    assert len(picture.blot((0.38, 0), 8)) > 1.5 * len(picture.blot((0.1, 0), 8))
    # The box ends where x is 10, at s = (9 − √17 t) / 8.
    assert picture.hatched((0.95, -0.1)) and distance(picture.shade((1.08, 0.16)), picture.paper) < 3

    picture.measured(across, ticks)
    assert (
        distance(picture.colour((0.15, 4)), picture.paper)
        < 3
        < distance(picture.colour((0.8, -2)), picture.paper)
    )
    assert [picture.hue(point) for point in [(0.1, -1.6), (0.7, 3.2), (0.9, 4.8)]] == ["b"] * 3
    assert distance(picture.colour((0.3, 4)), boundary[0]) < 20 and picture.hue((0.7, -1)) is None


def test_at_the_optimum_the_pull_of_f_and_the_pushes_of_the_constraints_cancel(show):
    # At (4, 2), −∇f is (6, −4), which is 6 (1, 1) + 10 (0, −1).
    viewer = show(scripted(bowl("x + y <= 6", "y >= 2", "x >= 0.5"), [(1, 3), (9, 5)])).press("Step forward")
    picture = viewer.map()
    assert viewer.multipliers() == pytest.approx({"g1": 6, "g2": 10})
    shares = np.linspace(0.03, 0.38, 140)
    reaches = [
        max(share for share in shares if picture.hue((4, 2) + share * np.array(vector), 1) == hue)
        for vector, hue in [((6, -4), "r"), ((-6, -6), "g"), ((0, 10), "g")]
    ]
    assert reaches == pytest.approx([reaches[0]] * 3, rel=0.05) and 0.1 < reaches[0] < 0.35


@pytest.mark.parametrize("side", [1, -1])
def test_the_small_map_keeps_clear_of_the_gradients(show, side):
    # The optimum is (7, 1), and the run ends beside it, towards one corner or the other.
    places = (7, 1) + side * np.array([(0.03, 0.024), (0.06, 0.048), (0.004, 0.04), (0.05, 0.002)])
    problem = optlab.Problem.from_text(
        f"{side} (x + y)", BOX, [f"{side} (x - 7) >= 0", f"{side} (y - 1) >= 0"]
    )
    picture = show(scripted(problem, *[places] * 3)).step_to("The best feasible").map(whole=False)
    (zoom,) = [word for word in picture.words if word.text.startswith("zoom")]
    (pull,) = [word for word in picture.words if word.text == "−∇f"]
    assert np.hypot(zoom.x - pull.x, zoom.y - pull.y) > 300
