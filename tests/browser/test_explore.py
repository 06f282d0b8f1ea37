"""What a user sees and does on the Explore page."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import optlab
from tests.browser.driving import choose, link_of, seek, settle, visit

G06 = "/?problem=g06&algorithm=mbso&handler=epsilon&operators=bs&population=40&budget=2000&seed=1"
SWARM = "/?problem=branin&algorithm=pso&budget=3000"

expect.set_options(timeout=30_000)


def picture(page, layer):
    return page.locator(f".ol-{layer}").first.evaluate("canvas => canvas.toDataURL()")


def state(page, name):
    return page.locator(".ol-player").get_attribute(f"data-{name}")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def nudge(page, label, key="ArrowRight"):
    """Move a slider one step, and wait for the new run."""
    before = page.url
    page.get_by_role("slider", name=label).press(key)
    page.wait_for_url(lambda url: url != before)
    page.wait_for_selector('.ol-player[data-scene^="draft"]', state="detached")
    settle(page)


def test_the_first_visit_plays_and_fits_and_a_user_can_switch_to_sgo(page, app):
    visit(page, app)
    assert {"problem": "g24", "algorithm": "mbso", "operators": "bs"}.items() <= link_of(page).items()
    expect(button(page, "Pause")).to_be_visible()
    ground, marks = picture(page, "ground"), picture(page, "live")
    page.wait_for_function("before => document.querySelector('.ol-live').toDataURL() !== before", arg=marks)
    assert picture(page, "ground") == ground and len(ground) > 20_000
    caption = page.locator(".ol-caption").bounding_box()
    assert caption["y"] + caption["height"] <= 768

    seek(page, 2)
    expect(page.locator(".ol-caption")).to_contain_text("Cut 1")
    choose(page, "Problem", "Space-Paper")
    settle(page)
    choose(page, "Algorithm", "Space gravitational")
    expect(page.locator(".ol-legend")).to_contain_text("asteroids")
    settle(page)
    asteroids = int(link_of(page)["population"])
    nudge(page, "Asteroids")
    assert int(link_of(page)["population"]) == asteroids + 1 and "handler" not in link_of(page)
    expect(page.locator(".ol-figures dd").nth(2)).to_have_text(str(asteroids + 1))


def test_scrubbing_gives_the_same_picture_from_either_side(page, app):
    visit(page, app + G06)
    seek(page, 40)
    forwards = picture(page, "ground"), picture(page, "live")
    seek(page, -1)
    assert picture(page, "live") != forwards[1]
    seek(page, 40)
    assert (picture(page, "ground"), picture(page, "live")) == forwards
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("slider", name="Frame")).to_have_value("41")
    page.keyboard.press("Space")
    expect(button(page, "Pause")).to_be_visible()


def test_zoom_survives_a_slider_and_a_shorter_run_shows_only_itself(page, app):
    visit(page, app + SWARM)
    seek(page, -1)
    button(page, "Reset view").click()
    whole = "-5 15 -5 15"
    expect(page.locator(".ol-player")).to_have_attribute("data-range", whole)
    button(page, "Zoom in").click()
    expect(page.locator(".ol-player")).not_to_have_attribute("data-range", whole)
    zoomed = state(page, "range")
    nudge(page, "Budget", "ArrowLeft")
    assert state(page, "range") == zoomed
    result = optlab.minimize("branin", "pso", budget=int(link_of(page)["budget"]), seed=1, trace=True)
    assert result.nfev < 3000
    assert int(page.get_by_role("slider", name="Frame").get_attribute("max")) < len(result.trace)
    expect(page.locator(".ol-caption")).to_have_text(result.message)


def test_follow_closes_in_layers_switch_and_hover_gives_values(page, app):
    visit(page, app + "/?problem=g24&algorithm=de&budget=3000")
    seek(page, -1)
    button(page, "Reset view").click()
    expect(page.locator(".ol-player")).to_have_attribute("data-range", "0 3 0 4")
    hatched = picture(page, "ground")
    button(page, "infeasible ground").click()
    assert picture(page, "ground") != hatched
    page.locator(".ol-live").hover(position={"x": 200, "y": 300})
    words = page.locator(".ol-tip").inner_text().replace("−", "-").split()
    x = [float(words[2]), float(words[5])]
    exact = optlab.get_problem("g24").evaluate(x)
    assert float(words[8]) == pytest.approx(exact.f[0], abs=0.01)
    assert float(words[11]) == pytest.approx(exact.g[0, 0], abs=0.05)
    button(page, "Follow").click()
    # The box starts at x1 = 0 and the optimum lies at 2.33.
    expect(page.locator(".ol-player")).to_have_attribute("data-range", re.compile(r"^2\.[23]\d* 2\.[34]"))


def test_every_view_draws_something(page, app):
    visit(page, app + "/?problem=truss-10&algorithm=de&handler=epsilon&budget=1000")
    seek(page, 5)
    names = page.locator(".ol-views button").all_inner_texts()
    assert len(names) == 6
    pictures = set()
    for name in names:
        button(page, name).click()
        if name == "3-D":
            page.wait_for_selector(".ol-surface canvas")
        else:
            pictures.add(picture(page, "ground") + picture(page, "live"))
    assert len(pictures) == 5


def test_a_value_outlives_another_algorithm_and_another_page(page, app):
    visit(page, app + "/?problem=branin&algorithm=de&F=0.55")
    seek(page, 1)
    choose(page, "Algorithm", "Particle swarm")
    page.wait_for_url("**algorithm=pso**")
    choose(page, "Algorithm", "Differential evolution (DE)")
    page.wait_for_url("**F=0.55**")
    page.get_by_role("link", name="Lessons").first.click()
    page.wait_for_url("**/lessons**")
    settle(page)
    page.get_by_role("link", name="Explore", exact=True).first.click()
    page.wait_for_url("**F=0.55**")


def test_downloads_match_the_screen_and_leave_it_alone(page, app):
    visit(page, app + G06)
    seek(page, 3)
    scene = state(page, "scene")
    button(page, "Save").click()
    with page.expect_download() as png:
        button(page, "PNG").click()
    assert len(Image.open(png.value.path()).convert("RGB").getcolors(10**6)) > 200
    button(page, "Save").click()
    button(page, "Video").click()
    page.wait_for_timeout(1500)
    with page.expect_download() as film:
        button(page, "Stop and save").click()
    assert film.value.path().read_bytes().startswith(b"\x1a\x45\xdf\xa3")
    page.get_by_role("tab", name="Data and downloads").click()
    settle(page)
    with page.expect_download() as table:
        page.get_by_role("button", name="Every member").click()
    options = {"handler": "epsilon", "operators": ["bs"], "options": {"population": 40}}
    expected = optlab.minimize("g06", "mbso", budget=2000, seed=1, trace=True, **options).trace.to_frame()
    assert np.allclose(pd.read_csv(io.BytesIO(table.value.path().read_bytes())), expected)
    assert state(page, "scene") == scene


def test_with_reduced_motion_nothing_starts_and_presenting_fills_the_window(page, app):
    page.emulate_media(reduced_motion="reduce")
    visit(page, app + SWARM)
    expect(button(page, "Play")).to_be_visible()
    expect(page.get_by_role("slider", name="Frame")).to_have_value("0")
    button(page, "Present").click()
    page.wait_for_function("document.querySelector('.ol-player').offsetWidth === innerWidth")


def test_the_exported_player_works_offline_and_keeps_text_as_text(page, tmp_path):
    name = "</script><b>x</b>"
    problem = optlab.Problem(lambda x: (x[0] - 1) ** 2, [(-3, 3)], lambda x: 2 - x[0], name=name)
    optlab.minimize(problem, "pso", budget=600, seed=1, trace=True).to_html(tmp_path / "run.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "run.html").as_uri())
    expect(page.locator("h1")).to_contain_text(name)
    seek(page, 0)
    first = picture(page, "live")
    button(page, "Step forward").click()
    assert picture(page, "live") != first


def test_the_largest_run_shows_progress_spares_others_and_can_be_cancelled(page, app):
    page.goto(app + "/?problem=g07&algorithm=nelder-mead&restart=true&budget=100000")
    expect(page.get_by_text("Running:")).to_be_visible()
    other = page.context.new_page()
    visit(other, app + SWARM)
    other.close()
    button(page, "Cancel").click()
    expect(button(page, "Run it")).to_be_visible()


def test_more_settings_open_on_demand_and_keep_their_values(page, app):
    visit(page, app + G06)
    seek(page, 1)
    page.get_by_text("More settings").click()
    settle(page)
    nudge(page, "Shrinking speed")
    page.get_by_text("More settings").click()
    settle(page)
    nudge(page, "Ideas")
    assert link_of(page)["epsilon.cp"] == "5.1"
