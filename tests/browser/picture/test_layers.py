"""What helps to read a run: the colour key, the minimap, the run before, other seeds, one member's story."""

import numpy as np
import pytest

import optlab
from optlab import Layer
from optlab.result import result_page
from optlab.ui.live.band import band_of
from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import BOWL, BOX, LINE, bowl, scripted


@pytest.mark.parametrize("sign", [1, -1], ids=["minimised", "maximised"])
def test_the_colour_key_gives_the_f_of_each_shade_in_view(show, sign):
    problem = optlab.Problem.from_text(BOWL if sign > 0 else f"maximise -({BOWL})", BOX)
    viewer = show(scripted(problem, [(9, -1), (9, 5)])).switch("level lines")
    for _ in range(2):
        picture = viewer.map(whole=False)
        values, colours = viewer.colour_key()
        best, middle, worst = sign * np.array(values)
        x, y = np.meshgrid(np.linspace(*picture.range[:2]), np.linspace(*picture.range[2:]))
        f = (x - 7) ** 2 + 2 * (y - 1) ** 2 + 5
        assert [best, worst] == pytest.approx([5, f.max()], rel=0.01)
        inner = np.s_[2:-2, 2:-2]
        for value, colour in zip((best, middle, worst), colours, strict=True):
            at = np.abs(f - value)[inner].argmin()
            assert distance(picture.shade((x[inner].flat[at], y[inner].flat[at])), colour) < 6
        viewer.press("Zoom in")


def test_the_minimap_shows_the_whole_box_and_frames_the_part_in_view(show):
    viewer = show(scripted(bowl(LINE), [(7.5, 0), (1, 3)])).press("Reset view")
    picture = viewer.press("Zoom in").press("Zoom in").map(whole=False)
    (left, right, bottom, top), small = picture.range, picture.inset(*BOX.values())
    x, y = (left + right) / 2, (bottom + top) / 2
    assert x > 6 and y < 1.5
    assert [small.hue(point) for point in [(left, y), (right, y), (x, bottom), (x, top)]] == ["r"] * 4
    assert small.hue((1, 3)) == "b" and small.hue((1, -1)) is None
    # As far from the lowest point as each other, but the second is infeasible.
    feasible, infeasible = (small.patch(small.seen, at, 3).mean() for at in [(2.5, 1), (7, 4.2)])
    assert infeasible < feasible - 10
    assert f"zoom ×{10 / (right - left):.2g}" in {word.text for word in picture.words}


def test_the_run_before_stays_as_ghosts_at_the_same_cost_and_as_a_dashed_curve(show):
    # Before, 5 members a frame with a best f of 41, 30, 21 and 14; now, 10 with 38 and 7.
    before = scripted(bowl(), *[[(x, 1), *[(x, 5)] * 4] for x in (1, 2, 3, 4)])
    now = scripted(bowl(), [(8, 5)] * 10, [(7, 0)] * 10)
    viewer = show(before).receive(result_page(now))
    for frame, x in [("A", 2), ("B", 4)]:
        picture = viewer.step_to(f"Frame {frame}").map()
        drawn = np.abs(picture.seen - picture.ground).max(axis=2) > 15
        assert [k for k in (1, 2, 3, 4) if picture.patch(drawn, (k, 5), 1).all()] == [x]
    chart = viewer.chart("Best f").by_its_ticks()
    dark = chart.seen.max(axis=2) < 200
    assert all(chart.patch(dark, point, 3).any() for point in [(8, 41), (13, 30), (18, 21)])
    assert not chart.coloured((13, 30)) and not chart.patch(dark, (13, 21), 3).any()


def test_the_band_runs_from_the_best_of_the_other_seeds_to_the_worst(show):
    def run(*places):
        return scripted(bowl(known=True), *[[(x, 1)] * 10 for x in places])

    # Above the optimum the others are at 36, 16 and 9, then at 4, 1 and 0.25.
    band = band_of([run(1, 5, 5), run(3, 6, 6), run(4, 6.5, 6.5)])
    viewer = show(run(0, 0, 6.9)).receive_band(band)
    chart = viewer.chart("3 other seeds").by_its_ticks(logarithmic=True)

    def tinted(spent):
        return [gap for gap in (0.1, 0.4, 2.5, 6, 13, 25) if np.ptp(chart.colour((spent, gap))) > 15]

    assert tinted(6) == [13, 25] and tinted(24) == [0.4, 2.5]


def test_a_member_that_is_clicked_shows_its_own_forces_or_parents_and_the_rest_fade(show):
    start, end = np.array([(1, 4), (3, -1), (9, 0)]), np.array([(2, 4), (6, 2), (8, 0)])
    push = np.array([(0, 1), (3, 0), (0, -1)])

    def move(sketch):
        sketch.forces(start, {Layer("push", "red"): push, Layer("pull", "green"): end - start - push})

    def breed(sketch):
        sketch.parents([[(1, 1), (4, 5), (1, 1)], [(1, 1), (9, 4), (1, 1)]])

    viewer = show(scripted(bowl(), start, (end, move), (end, breed), glide=True)).step_to("Frame B")
    picture = viewer.click(viewer.map(), (6, 2)).map()
    assert (picture.hue((4.5, -1)), picture.hue((6, 0.5))) == ("r", "g")
    assert picture.share_inked((3, -1), (6, 2)) > 0.9 and not picture.inked((1, 4.5))
    assert picture.coloured((6, 2)) and not picture.coloured((2, 4))
    picture = viewer.step_to("Frame C").map()
    assert picture.solid((4, 5)) and picture.solid((9, 4)) and not picture.inked((1, 1), 6)


def test_the_legend_lists_what_this_frame_draws(show):
    frames = [
        ([(1, 0), (9, 0)], lambda s, name=name: s.points(Layer(name), (4, 4))) for name in ("one", "two")
    ]
    viewer = show(scripted(bowl(), *frames))
    for frame, names in [("A", {"one"}), ("B", {"two"})]:
        assert {"one", "two", "infeasible ground"} & set(viewer.step_to(f"Frame {frame}").legend()) == names
