"""Every kind of mark, from the call that draws it to its pixels."""

import itertools
from typing import get_args

import numpy as np
import pytest

from optlab import Layer
from optlab.core.marks import Symbol
from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import DISC, LINE, bowl, scripted

RED = Layer("red", "red")


@pytest.fixture
def drawn(show):
    """The map of a frame on which `draw` has drawn."""
    return lambda draw: show(scripted(bowl(), ([(0.3, -1.7), (9.7, 5.7)], draw))).map()


def test_points_are_centred_and_no_two_symbols_are_alike(drawn):
    places = {symbol: (1 + k, 4 - k % 3) for k, symbol in enumerate(get_args(Symbol))}

    def draw(sketch):
        for symbol, place in places.items():
            sketch.points(Layer(symbol, "ink", symbol), place)

    picture = drawn(draw)
    assert all(picture.centred(place, 18) for place in places.values())
    shapes = [set(map(tuple, picture.blot(place))) for place in places.values()]
    assert all(len(a ^ b) > 0.12 * len(a | b) for a, b in itertools.combinations(shapes, 2))


def test_lines_turn_at_their_corners_break_at_nan_and_may_be_dashed(drawn):
    def draw(sketch):
        sketch.lines(RED, [(1, 1), (3, 4), (6, 4), (np.nan, np.nan), (8, 3), (9, 0)])
        sketch.segments(Layer("dashed", dashed=True, size=0.5), [(2, -1), (4, 0)], [(7, -1), (7, 0)])

    picture = drawn(draw)
    for start, end in [((1, 1), (3, 4)), ((3, 4), (6, 4)), ((8, 3), (9, 0))]:
        assert picture.share_inked(start, end) == 1
    assert not picture.inked((7, 3.5), 8) and not picture.inked((5, 0.5), 8)
    for start, end in [((2, -1), (7, -1)), ((4, 0), (7, 0))]:
        assert 0.4 < picture.share_inked(start, end) < 0.95


def test_an_arrow_has_its_head_at_the_head(drawn):
    picture = drawn(lambda sketch: sketch.arrows(RED, [(2, 1), (8, 4)], [(5, 3), (8, 0)]))
    for tail, head, beyond in [((2, 1), (5, 3), (5.3, 3.2)), ((8, 4), (8, 0), (8, -0.3))]:
        assert picture.share_inked(tail, head) > 0.95 and not picture.inked(beyond, 4)
        assert len(picture.blot(head, 12)) > 1.4 * len(picture.blot(tail, 12))


def test_a_box_runs_between_its_corners_and_is_tinted_if_filled(drawn):
    def draw(sketch):
        sketch.boxes(RED, (1, 4), (4, 2))
        sketch.boxes(Layer("filled", "red", filled=True), (6, -1), (9, 0.5))

    picture = drawn(draw)
    for start, end in itertools.pairwise([(1, 4), (4, 4), (4, 2), (1, 2), (1, 4)]):
        assert picture.share_inked(start, end) == 1
    tint = [np.abs(picture.patch(picture.seen - picture.ground, at, 3)).max() for at in [(2.5, 3), (7, 0)]]
    assert tint[0] == 0 and tint[1] > 10


def test_an_ellipse_has_its_radii_or_leans_as_its_covariance_does(drawn):
    def draw(sketch):
        sketch.ellipses(RED, (2.5, 4), (2, 0.5))
        # Variances 4 along (3, 4) / 5 and 1/4 across it.
        sketch.ellipses(RED, (7, 1), [[[1.6, 1.8], [1.8, 2.65]]])

    picture = drawn(draw)
    assert all(picture.inked(point) for point in [(4.5, 4), (0.5, 4), (2.5, 4.5), (2.5, 3.5), (3.7, 4.4)])
    assert all(picture.inked(point) for point in [(8.2, 2.6), (5.8, -0.6), (7.4, 0.7), (6.6, 1.3)])
    assert not any(picture.inked(point, 5) for point in [(2.5, 4), (7, 1), (5.8, 2.6), (7.6, 1.8)])


def test_labels_stand_beside_their_points_above_or_below(drawn):
    def draw(sketch):
        sketch.labels(RED, [(2, 4), (7, 0)], ["P", "Q"])
        sketch.labels(Layer("below", labels_below=True), (5, 2), ["R"])

    picture = drawn(draw)
    for text, point, side in [("P", (2, 4), 1), ("Q", (7, 0), 1), ("R", (5, 2), -1)]:
        offset = picture.place_of(text) - point
        assert np.hypot(*offset) < 0.5 and offset[1] * side > 0 and picture.inked(point + offset, 4)


def test_each_shape_takes_its_own_colour_group_shade_and_size(drawn):
    def draw(sketch):
        sketch.points(Layer("green", "green"), [(1, 4), (3, 4)], sizes=[1, 2])
        sketch.points(RED, [(1, 2), (3, 2), (5, 2), (7, 2)], groups=[1, 2, 1, -1])
        sketch.points(Layer("shaded"), [(1, 0), (3, 0)], shades=[-1, 1])

    picture = drawn(draw)
    channel = {place: "rgb"[picture.colour(place).argmax()] for place in [(1, 4), (7, 2), (1, 0), (3, 0)]}
    assert channel == {(1, 4): "g", (7, 2): "r", (1, 0): "b", (3, 0): "r"}
    assert len(picture.blot((3, 4))) / len(picture.blot((1, 4))) == pytest.approx(4, rel=0.3)
    first, second, third = (picture.colour((x, 2)) for x in (1, 3, 5))
    assert distance(first, third) < 5 and distance(first, second) > 60


def test_a_mark_shows_on_its_own_frame_and_plane_while_its_layer_is_on(show):
    def first(sketch):
        sketch.points(RED, (2, 4))
        sketch.points(Layer("hidden", shown=False), (4, 4))
        sketch.points(Layer("elsewhere", plane="objectives"), (6, 4))

    def second(sketch):
        sketch.points(RED, (8, 4))

    def marked():
        picture = viewer.map()
        return [x for x in (2, 4, 6, 8) if picture.inked((x, 4))]

    viewer = show(scripted(bowl(), ([(1, 0), (9, 0)], first), ([(1, 0), (8, 0)], second)))
    assert marked() == [2]
    viewer.switch("hidden")
    assert marked() == [2, 4]
    viewer.step_to("Frame B")
    assert marked() == [8]
    viewer.switch("red")
    assert marked() == []


def test_the_constraint_being_worked_on_stands_out(show):
    frames = [([(9, -1), (5, 0)], lambda sketch, k=k: sketch.target(k)) for k in (0, 1)]
    viewer = show(scripted(bowl(LINE, DISC), *frames))
    for frame, lit in [("A", [True, False]), ("B", [False, True])]:
        picture = viewer.step_to(f"Frame {frame}").map()
        assert [picture.inked((5, 3.5)), picture.inked((3.5, 0.5))] == lit


def test_an_inset_runs_from_0_to_1_both_ways(drawn):
    picture = drawn(lambda sketch: sketch.points(Layer("own", "red", plane="inset"), (0.8, 0.3)))
    inset = picture.inset((0, 1), (0, 1))
    assert [inset.hue(point) for point in [(0.8, 0.3), (0.2, 0.3), (0.8, 0.7)]] == ["r", None, None]
