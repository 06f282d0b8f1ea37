"""The picture answers while a slider or a handle is held."""

import pytest
from playwright.sync_api import expect

import optlab
from tests.browser.driving import hold, let_go, link_of, seek, settle, visit

SWARM = "/?problem=branin&algorithm=pso&population=20&budget=600"


def words(page):
    return page.locator(".ol-caption, .ol-figures dd").all_inner_texts()


def marks(page):
    return page.locator(".ol-live").first.evaluate("canvas => canvas.toDataURL()")


def best_f(page):
    return float(page.locator(".ol-figures dd").first.inner_text().replace("−", "-"))


def test_a_drag_redraws_at_the_playhead_and_its_last_draft_is_the_committed_run(page, app):
    visit(page, app + SWARM)
    seek(page, 9)
    before, pictures = link_of(page), {marks(page)}
    for _ in hold(page, page.get_by_role("slider", name="Inertia"), [(-90, 0), (-60, 0), (-30, 0)]):
        pictures.add(marks(page))
    assert len(pictures) == 4 and link_of(page) == before
    drafted = words(page)
    let_go(page)
    options = {"population": 20, "inertia": float(link_of(page)["inertia"])}
    run = optlab.minimize("branin", "pso", budget=600, seed=1, options=options)
    assert options["inertia"] != float(before["inertia"]) and words(page) == drafted and "200" in drafted
    assert best_f(page) == pytest.approx(min(f for count, f, _ in run.history if count <= 200), rel=1e-5)
    page.wait_for_function("document.querySelector('.ol-side').innerText.includes('seeds')")


def test_handles_redraw_and_go_into_the_link(page, app):
    visit(page, app + "/?problem=sphere&dim=2&constraint=disc&algorithm=de&budget=300&start_region=-2,-1,0,2")
    seek(page, 0)
    before = link_of(page)
    list(hold(page, page.get_by_role("button", name="Disc: centre"), [(60, 0)]))
    let_go(page)
    page.get_by_role("button", name="Start region: centre").press("Shift+ArrowDown")
    page.wait_for_url(lambda _: link_of(page)["start_region"] != before["start_region"])
    left, right, bottom, top = map(float, link_of(page)["start_region"].split(","))
    assert (left, right) == (-2, -1) and bottom < 0 and top - bottom == pytest.approx(2, abs=0.05)
    assert float(link_of(page)["disc.centre_x"]) > float(before["disc.centre_x"])
    assert link_of(page)["disc.radius"] == before["disc.radius"]


def test_a_lesson_drafts_once_its_question_is_answered(page, app):
    visit(page, app + "/lessons?lesson=gravity")
    page.locator('[class*="st-key-question"] [role=radiogroup] label').first.click()
    settle(page)
    list(hold(page, page.locator(".ol-slider input").first, [(-40, 0)]))
    let_go(page)
    assert "1.G" in link_of(page)


def test_without_the_route_a_slider_answers_on_release_and_a_download_waits_for_a_typed_seed(page, app):
    page.route_web_socket("**/_optlab/drafts", lambda socket: socket.close())
    visit(page, app + SWARM)
    seek(page, -1)
    before = page.locator(".ol-player").get_attribute("data-scene")
    page.get_by_role("slider", name="Inertia").click()
    expect(page.locator(".ol-player")).not_to_have_attribute("data-scene", before)
    assert page.locator(".ol-player").get_attribute("data-draft") is None

    page.get_by_role("tab", name="downloads").click()
    settle(page)
    page.get_by_role("spinbutton", name="Seed").fill("77")
    with page.expect_download() as file:
        page.get_by_role("button", name="Best so far (CSV)").click()
    assert "seed77" in file.value.suggested_filename
