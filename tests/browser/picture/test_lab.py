"""The Boundary lab, opened by links, against steps worked out by hand."""

from urllib.parse import urlencode

from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import BOWL, LINE


def lab(show, app, constraints, **link):
    typed = {"objective": BOWL, "bounds": "0 <= x <= 10\n-2 <= y <= 6", "constraints": constraints}
    return show(f"{app}/boundary?{urlencode(typed | link)}")


def test_bisection_cuts_at_the_midpoints_and_ends_on_the_curve(show, app):
    # g1 is −9 at a and 7 at b, −1 at the first cut and 3 at the second, and zero 9/16 of the way.
    viewer = lab(show, app, LINE, part="find", a="1,1", b="9,5")
    picture = viewer.step_to("Start").map()
    assert picture.hatched((6, 5)) and not picture.hatched((3, -0.5))
    assert picture.share_inked((1, 1), (9, 5)) > 0.9
    a, b = picture.strongest((1, 1), 1), picture.strongest((9, 5), 1)
    assert distance(a, b) > 60

    picture = viewer.step_to("Cut 2").map()
    assert [picture.hue(end, 1) for end in [(5, 3), (9, 5)]] == ["g", "r"] and picture.solid((7, 4))
    discarded, kept, also_discarded = (len(picture.blot((x, (x + 1) / 2), 8)) for x in (3, 6, 8))
    assert kept > 1.5 * max(discarded, also_discarded)
    profile = viewer.chart("along the segment").by_its_ticks()
    assert [profile.hue(point) for point in [(0.25, -5), (0.5, -1), (1, 7), (0.25, 5)]] == [*"bgr", None]
    assert viewer.step_to("cuts to").map().solid((5.5, 3.25))


def test_consensus_draws_each_feasibility_vector_and_their_mean(show, app):
    # From (9, 5) the vectors are (−1.4, −2.8) and (−6, 0). Only the first has a say in y.
    viewer = lab(show, app, f"{LINE}\nx <= 3", part="reach", start="9,5")
    picture = viewer.step_to("Step 1").map()
    for end in [(7.6, 2.2), (3, 5), (5.3, 2.2)]:
        assert picture.share_inked((9, 5), end) > 0.9
    assert not picture.inked((2.4, 5), 4) and not picture.inked((7.3, 1.6), 4)
