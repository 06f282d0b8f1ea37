from urllib.parse import parse_qsl

from optlab.player.assets import APP_ROOT
from optlab.ui.lessons.catalogue import LESSONS_VARIABLE
from tests.ui.pages import page_links, scenes, slide, visit, words


def test_predict_then_try_then_explain():
    app = visit("lessons", lesson="gravity")
    assert [scene["options"]["start"] for scene in scenes(app)] == ["still"] * 3
    app.main.radio[1].set_value(0).run()
    assert [scene["options"]["start"] for scene in scenes(app)] == ["still", "play", "still"]
    assert "You predicted: β = 0" in words(app.info) and "The answer: β = 0.9" in words(app.info)
    slide(app, "lessons", "gravity 2.beta", 0.5)
    assert [dict(parse_qsl(link))["beta"] for link in page_links(app).values()][1:3] == ["0", "0.5"]
    assert scenes(visit("lessons", **app.query_params))[1]["id"] == scenes(app)[1]["id"]
    app.button(key="reset gravity 2").click().run()
    assert app.query_params == {"lesson": "gravity"}


def test_every_player_of_every_lesson_shows():
    app = visit("lessons")
    for lesson in range(8):
        for question in app.main.radio:
            question.set_value(0)
        app.run()
        assert len(scenes(app)) == len(app.expander) >= 3 and not app.exception and not app.error
        if lesson < 7:
            app.main.button[-1].click().run()
    assert app.query_params == {"lesson": "one-run"}


def test_a_link_cannot_name_a_file(tmp_path):
    (tmp_path / "secret.md").write_text("# Hidden words")
    app = visit("lessons", lesson=str(tmp_path / "secret.md"))
    assert "Unknown lesson" in words(app.warning) and words(app.title) == "Landscapes and local minima"


def test_the_documented_lesson_works_beside_a_faulty_one(tmp_path, monkeypatch):
    manual = (APP_ROOT / "docs" / "guides" / "teaching.md").read_text(encoding="utf-8")
    (tmp_path / "3-my-topic.md").write_text(manual.split("````")[1].removeprefix("markdown"), "utf-16")
    (tmp_path / "1-bad.md").write_text('# <b>Bad</b>\n```player\nlink = "algorithm=dee"\n```')
    monkeypatch.setenv(LESSONS_VARIABLE, str(tmp_path))
    app = visit("lessons")
    assert "1-bad.md, the player at line 2" in words(app.error) and words(app.title) == "<b>Bad</b>"
    app.sidebar.radio[0].set_value("my-topic").run()
    assert [panel["title"] for panel in scenes(app)[0]["panels"]] == ["Short steps", "Long steps"]
