import pytest
from streamlit.testing.v1 import AppTest

import optlab
from optlab.player.assets import APP_ROOT
from optlab.ui.shared.examples import examples
from optlab.ui.widgets.navigation import PAGES
from tests.ui.pages import scenes, slide, sliders


def opened(**query):
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=90)
    app.query_params.update(query)
    app.run()
    assert not app.exception
    return app


def scene(app):
    return scenes(app)[0]


def labels(app):
    return {widget.label for widget in [*app.selectbox, *app.multiselect]}


def test_every_page_file_is_in_the_menu():
    assert {path.stem for path in (APP_ROOT / "pages").glob("*.py")} == set(PAGES)


@pytest.mark.parametrize("name", optlab.list_algorithms())
def test_every_algorithm_plays_the_run_that_its_link_describes(name):
    app = opened(problem="g24", algorithm=name, budget="700", seed="3")
    assert not app.warning and not app.error
    result = optlab.minimize("g24", name, budget=700, seed=3)
    assert scene(app)["panels"][0]["frames"]["bestF"][-1] == result.fun


def test_the_address_bar_reproduces_the_run():
    app = opened()
    slide(app, "explore", "mbso.population", 17)
    app.selectbox(key="explore/problem").set_value("rosenbrock").run()
    app.selectbox(key="explore/dim of rosenbrock").set_value(4).run()
    app.selectbox(key="explore/constraint").set_value("disc").run()
    app.selectbox(key="explore/axis 1 of rosenbrock").set_value(3).run()
    again = opened(**app.query_params)
    assert not again.warning and scene(again)["id"] == scene(app)["id"]
    assert scene(again)["plane"]["names"] == ["x1", "x4"]


def test_only_what_applies_is_offered():
    assert not labels(opened(problem="branin", algorithm="de")) & {"Rank by", "Operators"}
    assert not labels(opened(problem="g06", algorithm="ipaes")) & {"Rank by", "Operators"}
    assert labels(opened(problem="g06", algorithm="de")) >= {"Rank by", "Operators"}


def test_an_example_sets_everything_and_shows_its_note():
    example = next(each for each in examples().values() if "algorithm=sgo&" in each.link)
    app = opened()
    app.selectbox(key="explore/example").set_value(example.title).run()
    assert scene(app)["panels"][0]["cast"] == "asteroids"
    assert example.note in [text.value.replace("\\", "") for text in app.markdown]


def test_a_bad_link_opens_with_defaults_and_names_what_was_wrong():
    app = opened(problem="g06", algorithm="de", population="lots", F="99", view="sideways")
    assert all(word in app.warning[0].value for word in ("population", "F was not used", "view"))
    assert scene(app)["panels"][0]["members"]["first"][1] == 50


def test_a_link_that_pairs_two_objectives_with_de_says_what_runs_instead():
    app = opened(problem="truss-10-two-objectives", algorithm="de", budget="300")
    assert "paes" in app.warning[0].value and scene(app)["view"] == "objectives"


def test_missing_constants_are_offered_for_download(monkeypatch, tmp_path):
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path))
    app = opened(problem="c05", dim="10")
    assert "Download them now" in [button.label for button in app.button]


def test_choosing_gives_classroom_sizes_but_links_and_the_hand_keep_theirs():
    def sizes():
        return int(app.query_params["population"]), int(app.query_params["budget"])

    app = opened(problem="branin", algorithm="mbso", budget="300")
    assert sizes() == (100, 300)
    app.selectbox(key="explore/algorithm").set_value("de").run()
    app.selectbox(key="explore/algorithm").set_value("mbso").run()
    assert sizes() == (30, 300)
    app.selectbox(key="explore/problem").set_value("g24").run()
    assert sizes()[1] >= 1000
    slide(app, "explore", "budget of mbso", 500)
    app.selectbox(key="explore/problem").set_value("g06").run()
    assert sizes() == (30, 500)


def test_a_constant_is_a_slider_that_keeps_its_range_and_goes_into_the_link():
    typed = {"objective": "max x + y", "bounds": "x, y in [0, 9]", "constraints": "x <= a\ny <= A"}
    app = opened(**typed, constants="a = 2\nA = 3", algorithm="auto")
    first, second = (data for key, data in sliders(app).items() if key.startswith("constant."))
    assert (first["label"], first["value"], second["value"]) == ("a", 2, 3)
    drafted = opened(**app.query_params, **{second["key"]: "5"})
    slide(app, "explore", second["key"], 5.0)
    assert sliders(app)[second["key"]]["high"] == second["high"]
    for page in (app, drafted, opened(**app.query_params)):
        assert scene(page)["panels"][0]["frames"]["bestF"][-1] == pytest.approx(-7)
