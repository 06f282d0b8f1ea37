"""What the director, the legend, the trails and a picked member show."""

import numpy as np
import pytest

from optlab.core.marks import Layer
from optlab.player.export import player_page
from optlab.result import scene_of
from tests.browser.picture.scenes import LINE, bowl, scripted


def in_view(viewer):
    return np.array(viewer.player.get_attribute("data-range").split(), dtype=float)


def legend(viewer):
    return viewer.player.locator(".ol-legend button").all_text_contents()


def test_the_camera_opens_on_the_box_and_follows_until_the_user_takes_it(show):
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    viewer = show(scripted(bowl(), *((7, 1) + 2.5 * 0.8**k * square for k in range(26)), glide=True))
    assert in_view(viewer).tolist() == [0, 10, -2, 6]
    picture = viewer.step_to("Frame Y").map(whole=False)
    x0, x1, y0, y1 = in_view(viewer)
    assert 6.8 < x0 < 7 < x1 < 7.2 and (x1 - x0) / (y1 - y0) == pytest.approx(10 / 8)
    assert all(picture.inked(point) for point in (7, 1) + 2.5 * 0.8**24 * square)
    assert any(word.text.startswith("zoom ×") for word in picture.words)
    viewer.map()
    assert in_view(viewer.step_to("Frame Z")).tolist() == [0, 10, -2, 6]


def test_the_legend_lists_what_this_frame_draws_in_a_steady_order(show):
    def draw(*names):
        return [(1, 1)], lambda sketch: [sketch.points(Layer(name), (2, 2)) for name in names]

    viewer = show(scripted(bowl(LINE), draw("early", "both"), draw("late", "both")))
    first, second = (legend(viewer.step_to(f"Frame {name}")) for name in "AB")
    assert first[-2:] == ["early", "both"] and second[-2:] == ["both", "late"] and "early" not in second
    assert {"infeasible ground", "constraint curves", "best so far"} <= set(first) and "optimum" not in first


def test_a_whole_trail_reaches_back_to_the_start_and_a_short_one_does_not(show):
    viewer = show(scripted(bowl(), *([(1 + 0.4 * k, 4), (7, 1)] for k in range(20)), glide=True))
    for length, reaches in (("short", False), ("whole", True)):
        viewer.step_to("Frame T").player.get_by_label("Trails").select_option(length)
        picture = viewer.map()
        assert picture.inked((8.2, 4)) and picture.inked((1.5, 4)) == reaches


def test_a_picked_member_shows_its_path_and_its_own_forces(show):
    def forces(sketch):
        sketch.forces([(5, 4), (2, -1)], {Layer("up"): [(0, 1.5), (0, 3)], Layer("on"): [(3, -1.5), (2, -3)]})

    viewer = show(
        scripted(bowl(), [(1, 4), (1, -1)], [(5, 4), (2, -1)], ([(8, 4), (4, -1)], forces), glide=True)
    )
    picture = viewer.step_to("Frame C").switch("trails").map()
    assert not picture.inked((5, 5)) and not picture.inked((2, 4))
    x, y = picture.pixel((8, 4))
    picture.node.click(position={"x": x, "y": y})
    picture = viewer.map()
    assert all(picture.inked(point) for point in [(5, 5), (6.5, 4.75), (2, 4)]) and not picture.inked((2, 1))
    assert {"its whole path", "up", "on"} <= set(legend(viewer))


def test_a_picture_is_drawn_anew_when_sliders_take_some_of_its_room(show):
    viewer = show(scripted(bowl(), [(1, 1), (9, 5)]))
    viewer.player.locator(".ol-dock").evaluate("dock => { dock.innerHTML = '<p style=height:150px>' }")
    viewer.page.wait_for_function(
        "[...document.querySelectorAll('.ol-live')].every(c => c.height === c.clientHeight)"
    )
    assert viewer.map().solid((9, 5))


def test_two_fingers_zoom_on_a_phone_which_shows_few_buttons(show):
    viewer = show(scripted(bowl(), [(1, 1), (9, 5)]), "phone")
    assert viewer.player.locator(".ol-transport :is(button, select):visible").count() == 4
    picture, touch = viewer.map(), viewer.page.context.new_cdp_session(viewer.page)
    box = picture.node.bounding_box()
    x, y = picture.pixel((4, 2)) + np.array([box["x"], box["y"]])
    for kind, gap in (("touchStart", 20), ("touchMove", 40), ("touchMove", 80), ("touchEnd", 0)):
        fingers = [{"x": x + side * gap, "y": y} for side in (-1, 1) if gap]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    viewer.map(whole=False)
    assert in_view(viewer) == pytest.approx([3, 5.5, 1, 3], abs=0.15)


def test_a_line_keeps_its_direction_in_a_very_close_view(show):
    def line(sketch):
        sketch.segments(Layer("slant", "green"), (7, 1), (10, 2))

    corners = (7, 1) + 2e-4 * np.array([(-1, -1), (1, -1), (-1, 1)])
    viewer = show(scripted(bowl(), *[(corners, line)] * 12)).step_to("Frame L")
    picture = viewer.map(whole=False)
    assert np.ptp(in_view(viewer)[:2]) < 0.01
    assert picture.inked((7.0003, 1.0001)) and not picture.inked((7.0003, 1.0003))


@pytest.mark.parametrize("look", ["light", "phone"])
@pytest.mark.parametrize("runs", [1, 2])
def test_a_long_caption_is_shown_whole_and_a_short_one_at_full_size(show, look, runs):
    long = (
        [(1, 1), (2, 3)],
        lambda sketch: sketch.say("Frame B." + " Each member takes a step." * (10 // runs)),
    )
    result = scripted(bowl(), [(5, 5), (6, 0)], long, [(3, 3), (4, 0)])
    viewer = show(player_page(scene_of([result] * runs), "Captions"), look)
    caption = viewer.player.locator(".ol-caption" if runs == 1 else ".ol-panel-caption").first
    measure = "(p) => [p.scrollHeight - p.clientHeight, p.clientHeight, getComputedStyle(p).fontSize]"
    first, then, last = (viewer.step_to(f"Frame {k}") and caption.evaluate(measure) for k in "ABC")
    assert then[0] <= 1 and last == first
    assert look == "phone" or then[1] == pytest.approx(first[1], abs=1)
