"""The views other than the landscape, several panels at once, and the picture that is saved."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import optlab
from optlab import Layer
from optlab.core.marks import Drawing
from optlab.player.export import player_page
from optlab.result import scene_of
from tests.browser.picture.reading import distance
from tests.browser.picture.scenes import BOX, LINE, bowl, scripted, with_info


def test_f_is_drawn_across_and_violation_upwards(show):
    def draw(sketch):
        sketch.points(Layer("own", "red", plane="objectives"), (35, 1))

    # (f, violation) is (6, 0), (41, 0), (27, 5) and (38, 6).
    result = scripted(bowl(LINE), ([(6, 1), (1, 1), (9, 4), (8, 5)], draw))
    picture = show(result).turn_to("objectives").stage().by_its_ticks()
    assert picture.solid((41, 0)) and picture.solid((35, 1)) and picture.solid((6, 0))
    assert all(picture.centred(point) and not picture.solid(point) for point in [(27, 5), (38, 6)])


def test_two_objectives_open_on_their_own_plane(show):
    problem = optlab.Problem(lambda x: (x[0] + x[1], 30 - 2 * x[0]), list(BOX.values()), lambda x: x[1] - 4)
    picture = show(scripted(problem, [(1, 0), (9, 1), (4, 3), (3, 5)])).stage().by_its_ticks()
    assert all(picture.solid(point) for point in [(1, 28), (10, 12), (7, 22)]) and not picture.solid((8, 24))


def test_parallel_axes_place_each_variable_between_its_own_bounds(show):
    problem = optlab.Problem.from_text("x + y + z", BOX | {"z": (100, 200)}, ["z <= 180"])
    result = scripted(problem, [(1, 0, 110), (9, 2, 160), (6, 5, 190)])
    picture = show(result).turn_to("parallel").stage()
    at = {word.text: word for word in picture.words}
    picture.measured(
        [(k, at[name].x) for k, name in enumerate("xyz")], [(0, at["lower"].y), (1, at["upper"].y)]
    )
    for shares in [(0.1, 0.25, 0.1), (0.9, 0.5, 0.6)]:
        assert all(picture.share_inked((k, shares[k]), (k + 1, shares[k + 1])) > 0.95 for k in (0, 1))
    assert 0.3 < picture.share_inked((1, 0.875), (2, 0.9)) < 0.95  # infeasible, so dashed


def test_a_design_is_drawn_upright_in_true_shape_for_the_best_point_so_far(show):
    def flag(x):
        """A pole as high as x is large, with a cloth 2 wide at its top right."""
        drawing = Drawing()
        drawing.lines(Layer("flag", "red"), [(0, 0), (0, x[0]), (2, x[0])])
        return drawing

    viewer = show(scripted(with_info(bowl(), draw=flag), [(3, 1)], [(6, 1)], [(1, 1)])).turn_to("design")
    for frame, height in [("A", 3), ("C", 6)]:
        picture = viewer.step_to(f"Frame {frame}").stage()
        rows, columns = np.nonzero(np.ptp(picture.seen, axis=2) > 100)
        assert np.ptp(rows) / np.ptp(columns) == pytest.approx(height / 2, rel=0.04)
        assert rows[columns.argmax()] < rows.min() + 5 and columns[rows.argmax()] < columns.min() + 5


def test_the_surface_has_the_height_of_f_with_the_members_on_it(show):
    # Reading WebGL's pixels takes seconds, so this reads what Plotly is asked to draw.
    recorder = "data:text/javascript,window.Plotly = { react(node, traces) { window.traces = traces; } }"
    problem = optlab.Problem.from_text("x - 2*y", BOX, [LINE])
    scene = scene_of([scripted(problem, [(1, 4), (9, 0), (8, 5)])])
    pack = scene.pack
    scene.pack = lambda *given, **named: pack(*given, **named, plotly=recorder)
    viewer = show(player_page(scene, "Surface")).press("Reset view").turn_to("surface")
    surface, members, *_ = viewer.page.wait_for_function("window.traces").json_value()
    x, y = np.meshgrid(surface["x"], surface["y"])
    assert np.array(surface["z"]) == pytest.approx(x - 2 * y, abs=1e-3)
    clear = np.abs(x + 2 * y - 12) > 0.3
    assert ((np.array(surface["surfacecolor"]) > 0) == (x + 2 * y > 12))[clear].all()
    assert np.c_[members["x"], members["y"]] == pytest.approx(np.array([(1, 4), (9, 0), (8, 5)]))
    assert members["z"] == pytest.approx([-7, 9, -2], abs=1)


def test_each_panel_shows_its_own_run_after_the_same_number_of_evaluations(show):
    problem = bowl(LINE)
    thrifty = scripted(problem, *[[(x, 0)] for x in (1, 2, 3, 4, 5, 6, 7, 8)])
    lavish = scripted(problem, *[[(x, 3)] * 4 for x in (1, 3)])
    viewer = show(player_page(scene_of([thrifty, lavish], ["thrifty", "lavish"]), "Two runs"))
    viewer.step_to("Frame E")
    left, right = viewer.map(0), viewer.map(1)
    assert left.solid((5, 0)) and not left.inked((1, 3), 8)
    assert right.solid((1, 3)) and not right.inked((5, 0), 8) and not right.inked((3, 3), 8)
    assert left.hatched((8, 4)) and right.hatched((8, 4))


def test_an_exported_file_and_the_picture_saved_from_it_hold_the_ground_and_the_members(show, tmp_path):
    def draw(sketch):
        sketch.points(Layer("corners", "green", size=2), [(1, 4), (9, 4), (1, -1)])

    scripted(bowl(LINE), ([(6, 0)], draw)).to_html(tmp_path / "run.html")
    viewer = show(tmp_path / "run.html")
    picture = viewer.map()
    assert picture.hatched((8, 4)) and picture.on_curve((5, 3.5)) and picture.solid((6, 0))
    saved = np.asarray(Image.open(viewer.save_picture()).convert("RGB"), dtype=float)
    green = np.abs(saved - picture.colour((1, 4))).max(axis=2) < 10
    labels, _ = ndimage.label(green)
    largest = np.argsort(np.bincount(labels[green]))[-3:]
    rows, columns = np.array(ndimage.center_of_mass(green, labels, largest)).T
    on_screen = {point: picture.shade(point) for point in [(8, 3.2), (3, 2)]}
    picture.measured([(1, columns.min()), (9, columns.max())], [(-1, rows.max()), (4, rows.min())])
    picture.seen = picture.ground = saved
    assert distance(picture.colour((9, 4)), picture.colour((1, -1))) < 10 and picture.coloured((6, 0))
    assert all(distance(picture.shade(point), shade) < 8 for point, shade in on_screen.items())
