from urllib.parse import parse_qsl

import pytest

from optlab.problems.problem_file import write_problem
from optlab.ui.problems.editor_state import STARTERS
from optlab.ui.shared.links import MOST_TYPED
from tests.ui.pages import page_links, scenes, visit, words


def type_in(app, key, text):
    app.text_input(key=f"problems/{key}").set_value(text).run()
    assert not app.exception


def typed(app, key):
    return app.text_input(key=f"problems/{key}").value


def test_the_gallery_opens_on_the_classic_four_and_can_be_searched():
    app = visit("problems")
    first = [dict(parse_qsl(link.proto.query_string))["problem"] for link in app.get("page_link")[:4]]
    assert first == ["branin", "schwefel", "space-paper", "rosenbrock"]
    type_in(app, "search", "G 06 crescent")
    assert "problem=g06" in app.get("page_link")[0].proto.query_string
    type_in(app, "search", "<b>nothing</b>")
    assert not app.get("page_link") and "0 of" in words(app.markdown)


def test_a_typed_problem_is_solved_and_opens_in_explore():
    app = visit("problems", objective="max 3x + 5y", constraints="x + 2y <= 14", bounds="x, y in [0, 8]")
    type_in(app, "constraint 1", "3x + 2y <= 19")
    # The corner where the two lines cross.
    assert "Largest value found in a short run: 36.25 at x = 2.5, y = 5.75" in words(app.markdown)
    assert len(app.latex) == 3
    explore = visit("explore", **dict(parse_qsl(page_links(app)["Explore"])))
    assert not explore.warning and scenes(explore)[0]["plane"]["constraints"] == ["g1", "g2"]


def test_a_mistake_is_pointed_at_and_loses_nothing_even_on_a_reload():
    app = visit("problems", problem="own")
    before = scenes(app)[0]["id"]
    type_in(app, "constraint 1", "x + q <= 2")
    assert "Constraint 2" in words(app.error) and "x + ▸q <= 2" in words(app.error)
    assert scenes(app)[0]["id"] == before
    again = visit("problems", **app.query_params)
    assert (typed(again, "constraint 0"), typed(again, "constraint 1")) == ("y >= x^2", "x + q <= 2")
    assert "(x - 2)" in typed(visit("problems", problem="own"), "objective")


def test_a_pasted_exercise_fills_the_fields_and_survives_a_reload():
    app = visit("problems", problem="own")
    lines = "Maximize 30a + 50b ⏎ subject to ⏎ a + b ≤ 400 ⏎ a + 3b ≤ wood ⏎ a, b ≥ 0 ⏎ where wood = 900 ⏎"
    type_in(app, "objective", lines)
    type_in(app, "x0", "a = 1, b = 2")
    type_in(app, "tolerance", "1e-7")
    for shown in (app, visit("problems", **app.query_params)):
        assert [typed(shown, key) for key in ("constraint 1", "bound 0", "constant 0")] == [
            "a + 3b ≤ wood",
            "a, b ≥ 0",
            "wood = 900",
        ]
        assert "17000 at a = 150, b = 250" in words(shown.markdown)
    assert (
        dict(parse_qsl(page_links(app)["Explore"])).items()
        >= {"x0": "a = 1, b = 2", "tolerance": "1e-07"}.items()
    )
    next(button for button in app.button if button.label == "Undo").click().run()
    type_in(app, "constraint 2", "x <= 4 ⏎ y <= 6 ⏎")
    assert (typed(app, "constraint 0"), typed(app, "constraint 3")) == ("y >= x^2", "y <= 6")


def test_a_file_replaces_the_text_and_undo_brings_it_back():
    app = visit("problems", objective="x^4", bounds="x in [0, 1]")
    formulas, _ = STARTERS["Whole chairs and tables"].read()
    app.file_uploader[0].upload("p.toml", write_problem(formulas).encode("utf-16")).run()
    assert "40 at a = 0, b = 5" in words(app.markdown)
    next(button for button in app.button if button.label == "Undo").click().run()
    assert (typed(app, "objective"), typed(app, "constraint 0"), typed(app, "integers")) == ("x^4", "", "")
    app.file_uploader[0].upload("bad.toml", b"objective = x").run()
    assert "bad.toml is not valid TOML" in words(app.error) and typed(app, "objective") == "x^4"
    app.file_uploader[0].upload("long.toml", b"# " * MOST_TYPED * 2).run()
    assert "long.toml is too long" in words(app.error)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"objective": "x+" * 2400 + "x", "constraints": "x+" * 2400 + "x<1"}, f"{MOST_TYPED:,} characters"),
        ({"bounds": f"x in [{'0+' * 2000}0, {'0+' * 2000}1]"}, "bounds of 6,000 characters"),
        ({"bounds": "x1..x31 in [0, 1]"}, "at most 30 variables"),
        ({"constraints": "x < 1\n" * 101}, "100 lines"),
        ({"constraints": "x >= 2"}, "found no feasible point"),
        ({"objective": "sqrt(-1 - x)"}, "found no feasible point"),
        ({"bounds": "x in [1, 0]"}, "reversed"),
        ({"bounds": "x <= 1"}, "falls without limit"),
        ({"objective": "(x - 500)^2", "bounds": ""}, "outside the picture"),
        ({"objective": "sum(x_i, i = 1..31)", "bounds": "x_i binary"}, "at most 30 variables"),
        ({"constants": "b"}, "needs a name and a value"),
        ({"x0": "1, 2"}, "one variable"),
        ({"tolerance": "-1"}, "tolerance must be"),
    ],
)
def test_awkward_problems_get_plain_words(query, said):
    app = visit("problems", **{"objective": "x", "bounds": "x in [0, 1]"} | query)
    assert said in words([*app.error, *app.markdown])
