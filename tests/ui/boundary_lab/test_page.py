import json
import re

import pytest

from optlab.player.packing import unpack
from optlab.ui.boundary_lab.ablation import repeats_page as seeds
from optlab.ui.live.drafts import DraftRequest, answer
from tests.ui.pages import scenes, visit, words


def typed(constraints, **query):
    own = {"objective": "x + y", "bounds": "-2 <= x <= 2\n-2 <= y <= 2", "constraints": constraints}
    return visit("boundary", **own | query)


def captions(app):
    return " ".join(caption for panel in scenes(app)[0]["panels"] for caption in panel["captions"])


def link(app):
    return {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}


def everything(app):
    tables = " ".join(table.proto.body for table in app.get("html") if "<table" in table.proto.body)
    return f"{captions(app)} {words(app.warning)} {words(app.markdown)} {tables}"


def titles(app):
    return [panel["title"].split(" ·")[0] for panel in scenes(app)[0]["panels"]]


def test_the_first_visit_shows_one_method_and_the_race_is_one_click_away():
    app = visit("boundary")
    assert titles(app) == ["BS"] and not app.warning
    app.button_group(key="boundary/search").set_value("all").run()
    assert titles(app) == ["BS", "BS-r", "BS-G", "Adaptive"] and len(app.get("plotly_chart")) == 1


def test_links_from_before_the_single_stage_keep_their_picture():
    old = {"problem": "g24", "target": "g1", "a": "1.3,0.4", "b": "2,3.3", "ratio": "0.3", "angles": "false"}
    race = visit("boundary", part="find", tolerance="0.0001", **old)
    assert [panel["frames"]["evaluations"][-1] for panel in scenes(race)[0]["panels"]] == [15, 17, 3, 4]
    assert not race.warning and not scenes(race)[0]["options"]["equal_scales"]
    full = visit("boundary", part="reach", explain="cc-dbmax")
    assert "backdrop" in scenes(full)[0] and link(full)["variants"].count(",") == 4


@pytest.mark.parametrize(
    ("query", "held"),
    [
        ({"search": "all"}, {"b": "2.1,3.7", "ratio": "0.6"}),
        ({"problem": "g07", "search": "bs"}, {"tolerance": "0.1"}),
        ({"part": "reach", "problem": "wedge"}, {"start": "-4,0.5", "steps": "3"}),
        ({"part": "help", "budget": "200", "seeds": "5"}, {"bs.pairs": "1"}),
    ],
)
def test_a_draft_is_the_last_frame_of_the_page_that_follows_it(query, held):
    (before,) = scenes(app := visit("boundary", **query))
    message = {"n": 1, "function": before["live"]["draft"], "link": before["live"]["link"], "set": held}
    draft = unpack(answer(DraftRequest(json.dumps(message)))[4:])
    (after,) = scenes(visit("boundary", **link(app) | held))

    def ends(scene):
        return [(panel["captions"][-1], panel["frames"]["bestF"][-1]) for panel in scene["panels"]]

    assert ends(draft) == ends(after) != ends(before)


@pytest.mark.parametrize(
    "query",
    [
        {"problem": "c05", "target": "h2", "ratio": "0.8", "angles": "true"},
        {"problem": "g07", "target": "g7", "search": "bs-g"},
        {"part": "reach", "problem": "branin", "constraint": "ring", "explain": "cc-augmented", "steps": "4"},
        {
            "part": "help",
            "problem": "g24",
            "algorithm": "pso",
            "operators": "cc-rv",
            "budget": "300",
            "seeds": "5",
        },
    ],
)
def test_the_address_bar_reproduces_the_picture(query):
    app = visit("boundary", **query)
    assert not app.warning and query.items() <= link(app).items()
    again = visit("boundary", **link(app))
    assert not again.warning and scenes(again)[0]["id"] == scenes(app)[0]["id"]


@pytest.mark.parametrize(
    ("constraints", "query", "sentence"),
    [
        ("x <= 0", {"a": "1,0", "b": "2,1"}, "Both points are outside g1"),
        ("x <= 0", {"a": "-1,0", "b": "-2,1", "search": "bs-g"}, "b already meets g1"),
        ("x <= 0", {"a": "1,0", "b": "-1,1"}, "changed names"),
        (
            "x <= 0",
            {"a": "-9,0", "b": "1,1"},
            "a lies outside the box, so the nearest point in it is used: (−2, 0)",
        ),
        ("x <= 0", {"a": "nan,1"}, "The link's a was not used"),
        ("x <= 0", {"a": "1,0,2"}, "it must have 2 numbers"),
        ("x <= 0", {"target": "g7"}, "The link's target was not used"),
        ("x^2 + 1 <= 0", {}, "no place in the box where g1 changes sign"),
        ("x^2 + y^2 >= 1", {"a": "2,0", "b": "0,0", "search": "bs-g"}, "The gradient of g1 is all but zero"),
        (
            "min(x, 1) <= 0",
            {"a": "-1,0", "b": "1.5,0", "search": "bs-g"},
            "the gradient is zero or undefined",
        ),
        ("sqrt(x) <= 1", {"a": "0.5,0", "b": "-1,0"}, "undefined at b"),
        ("sqrt(x^2 - 1) <= x", {"a": "1.5,0", "b": "-1.5,0"}, "undefined, so it replaces b"),
        ("x <= 0", {"part": "reach", "start": "-1,0"}, "feasible already"),
        ("x <= 0", {"part": "reach", "start": "7,0"}, "start lies outside the box"),
        ("x <= 0", {"part": "reach", "variants": "cc-nothing"}, "The link's variants was not used"),
        ("x <= 9", {"part": "reach"}, "feasible already"),
        ("x^2 + y^2 >= 1", {"part": "reach", "start": "0,0"}, "The gradient of g1 is all but zero"),
        ("min(x, 1) <= 0", {"part": "reach", "start": "1.5,0"}, "The gradient of g1 is zero or undefined"),
        ("sqrt(x) <= 1", {"part": "reach", "start": "-1,0"}, "undefined at this point"),
        ("x >= 1\nx <= -1", {"part": "reach", "start": "0,0"}, "the consensus vector is too short"),
        ("x >= 3", {"part": "reach", "start": "0,0"}, "held by the edge of the box"),
        ("x >= 3", {"part": "help", "budget": "100", "seeds": "5"}, "0 of 5 runs find a feasible point"),
    ],
)
def test_awkward_input_gets_a_sentence_and_no_nan(constraints, query, sentence):
    shown = everything(typed(constraints, **query))
    assert sentence in shown
    assert not re.search(r"\b(nan|inf)\b", shown, re.IGNORECASE)


def test_a_problem_that_does_not_suit_is_named():
    assert "g24 replaces zdt1" in words(visit("boundary", problem="zdt1").warning)
    assert "this problem has no constraint" in words(typed("").error)


def test_a_typed_point_moves_and_the_button_puts_it_back():
    app = visit("boundary", problem="g11")
    first = link(app)["b"]
    app.number_input(key="boundary/b 1").set_value(0.987).run()
    assert link(app)["b"].endswith(",0.987")
    next(button for button in app.button if button.label == "Place a good pair").click().run()
    assert link(app)["b"] == first


def test_a_chosen_problem_goes_along_to_another_part_and_a_suggested_one_does_not():
    for problem, then in [("g24", "blocked-line"), ("es1", "es1")]:
        app = visit("boundary", problem=problem)
        app.button_group(key="boundary/part").set_value("reach").run()
        assert link(app)["problem"] == then and link(app)["variants"] == "cc-basic"
        assert "backdrop" not in scenes(app)[0]


def test_boundary_search_is_decisive_on_g11_and_one_click_away_buys_nothing_on_g08():
    app = visit("boundary", part="help")
    assert "Here BS is decisive." in words(app.markdown)
    assert [panel["frames"]["evaluations"][-1] for panel in scenes(app)[0]["panels"]] == [1700, 1700]
    assert len(app.get("plotly_chart")) == 4
    app.button_group(key="boundary/suggested for help").set_value("g08").run()
    assert "Here BS buys nothing." in words(app.markdown)


def test_seeds_are_run_once_for_all_visitors(monkeypatch):
    run, trial = [], seeds.trial
    monkeypatch.setattr(seeds, "trial", lambda *given: run.append(given[3]) or trial(*given))
    for count, seed in [("5", "1"), ("6", "2")]:
        visit("boundary", part="help", budget="210", seeds=count, seed=seed)
    assert run == [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]


def test_seeds_stop_at_the_limit_of_time_and_draw_no_conclusion_from_too_few(monkeypatch):
    monkeypatch.setattr(seeds, "_MOST_SECONDS", 0)
    app = visit("boundary", part="help", budget="220")
    assert "Only 1 of 20 seeds" in words(app.info)
    assert scenes(app) and "Here BS" not in words(app.markdown)
