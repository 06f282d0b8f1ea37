import numpy as np
import pytest

import optlab
from optlab.core.marks import Drawing, Layer
from optlab.player.packed_marks import LayerList, pack_marks
from optlab.player.packing import pack, unpack
from optlab.player.scene import VIEWS, Staging
from optlab.result import scene_of
from optlab.ui.shared.examples import examples
from optlab.ui.shared.links import LinkReader
from tests.support import vectorized


def sent(result, **options):
    return unpack(scene_of([result], axes=options.pop("axes", None)).pack(Staging(), **options))


@pytest.mark.parametrize("example", examples().values(), ids=examples())
def test_every_example_opens_without_notices_in_under_a_megabyte(example):
    link = LinkReader(example.link)
    setup, view = link.setup(), link.take("view", str, None)
    assert not link.notices() and view in (*VIEWS, None)
    payload = scene_of([setup.run(trace=True)]).pack(Staging(), view)
    assert len(payload) < 900_000
    assert view in (unpack(payload)["view"], None)


def test_the_grid_holds_the_problem_on_the_plane_through_the_best_point():
    result = optlab.minimize("g07", "de", budget=500, seed=1, trace=True)
    tile = sent(result, axes=(4, 2))["plane"]["tiles"][0]
    corner = result.x.copy()
    corner[[4, 2]] = 10, -10
    exact, node = result.problem.evaluate(corner), tile["side"] - 1
    assert tile["f"][node] == pytest.approx(exact.f[0], rel=1e-6)
    for constraint in tile["constraints"]:
        assert constraint["values"][node] == pytest.approx(exact.g[0, constraint["index"]], rel=1e-6)


def test_members_keep_their_precision_where_the_run_ends():
    result = optlab.minimize("g06", "de", budget=15_000, seed=1, trace=True)
    last = result.trace.frames[-1].members.population
    assert np.abs(sent(result)["panels"][0]["members"]["x"][-50:] - last.x[:, 0]).max() < 1e-10


def test_undefined_ground_is_blank():
    problem = vectorized(lambda x: np.sqrt(x[:, 0]) + x[:, 1] ** 2, [(-1, 1)] * 2)
    tile = sent(optlab.minimize(problem, "de", budget=300, seed=1, trace=True))["plane"]["tiles"][0]
    assert np.isnan(tile["f"]).mean() == pytest.approx(0.5, abs=0.04)


def test_a_zoom_gets_a_tile_of_its_own_and_nonsense_gets_none():
    result = optlab.minimize("g24", "de", budget=300, seed=1, trace=True)
    plane = sent(result)["plane"]
    tiles = sent(result, zoom={"plane": plane["id"], "range": [1, 1.1, 2, 2.1]})["plane"]["tiles"]
    assert tiles[-1]["range"] == pytest.approx([0.9925, 1.1075, 1.9925, 2.1075])
    for zoom in ({"plane": "another", "range": [1, 2, 1, 2]}, {"plane": plane["id"], "range": [2, 1, 0, 0]}):
        assert len(sent(result, zoom=zoom)["plane"]["tiles"]) == len(plane["tiles"])


@pytest.mark.parametrize(("name", "dim"), [("rosenbrock", 30), ("g20", None), ("truss-72", None)])
def test_the_largest_runs_fit_in_a_megabyte_and_keep_both_ends(name, dim):
    options = {
        "operators": ["bs"],
        "options": {"population": 200},
        "budget": 20_000,
        "seed": 1,
        "trace": True,
    }
    payload = scene_of([optlab.minimize(optlab.get_problem(name, dim), "mbso", **options)]).pack(Staging())
    assert len(payload) < 900_000
    assert unpack(payload)["panels"][0]["frames"]["evaluations"][[0, -1]].tolist() == [200, 20_000]


def test_a_tilted_ellipse_becomes_two_conjugate_radii():
    drawing = Drawing()
    drawing.ellipses(Layer("spread"), [1, 2], [[[4, 2], [2, 10]]])
    marks = unpack(pack(pack_marks([drawing.marks], LayerList(), None)))
    assert (marks["x"].tolist(), marks["y"].tolist()) == ([1, 3, 1], [2, 3, 5])


def test_a_notebook_gets_the_player_and_an_untraced_run_is_refused():
    traced = optlab.minimize("g24", "de", budget=200, trace=True)
    assert traced.show()._repr_html_().startswith("<iframe")
    with pytest.raises(optlab.OptlabError, match="trace=True"):
        optlab.minimize("g24", "de", budget=200).show()


def test_a_table_of_votes_calls_the_variables_by_their_own_names():
    result = optlab.minimize(
        "r^2 + h^2",
        "de",
        bounds={"r": (0, 5), "h": (0, 5)},
        constraints=["r + 2h >= 12"],
        operators=["cc-basic"],
        budget=600,
        seed=1,
        trace=True,
    )
    headings = {
        tuple(table[1]) for tables in sent(result)["panels"][0]["tables"].values() for table in tables
    }
    assert headings == {("", "r", "h")}


@pytest.mark.parametrize(
    ("right", "tolerance", "note"), [(4, None, ""), (4, 0.01, "h1 × 0.01,"), (2e-5, None, "h1 × 50,000,")]
)
def test_a_footnote_says_when_steps_count_an_equality_in_other_units(right, tolerance, note):
    problem = optlab.Problem.from_text("x + y", [(0, 9), (0, 9)], [f"x y = {right}"], tolerance=tolerance)
    footnote = sent(optlab.minimize(problem, "de", budget=200, seed=1, trace=True))["footnote"]
    assert note in footnote if note else "×" not in footnote


@pytest.mark.parametrize("algorithm", ["auto", "gradient-descent"])
def test_the_picture_takes_in_an_answer_beyond_the_made_up_box(algorithm):
    result = optlab.minimize(
        "(x - 50)^2 + (y + 300)^2",
        algorithm,
        bounds=[(0, None), (None, None)],
        budget=800,
        seed=1,
        trace=True,
    )
    scene = sent(result)
    for left, right, bottom, top in scene["plane"]["box"], scene["camera"]["views"][-1]:
        assert 0 <= left < 50 < right < 200 and -1000 < bottom < -300 < top <= 10
    assert result.problem.bounds.tolist() == [[0, 10], [-10, 10]]


def test_members_keep_their_places_when_the_best_point_runs_off():
    result = optlab.maximize("3x + 2y", constraints=["x - y <= 2", "x, y >= 0"], seed=1, trace=True)
    first, members = result.trace.frames[0].members.population.x, sent(result)["panels"][0]["members"]
    assert result.unbounded and np.c_[members["x"], members["y"]][: len(first)] == pytest.approx(
        first, abs=1e-5
    )
