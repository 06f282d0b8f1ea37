"""Dragging and clicking in the Boundary lab, and boundary search in many variables."""

import re

import pytest
from playwright.sync_api import expect

import optlab
from tests.browser.driving import link_of, settle, visit
from tests.browser.test_explore import picture


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def point(page, name):
    return [float(part) for part in link_of(page)[name].split(",")]


def move_until_drawn(page, x, y):
    """A server that is busy refuses a draft, so the hand trembles until one comes."""
    player = page.locator(".ol-player")
    before = player.get_attribute("data-draft")
    for tremble in range(40):
        page.mouse.move(x + tremble % 2, y)
        page.wait_for_timeout(250)
        if player.get_attribute("data-draft") != before:
            return
    pytest.fail("no draft was drawn")


def release(page):
    before = page.url
    page.mouse.up()
    expect(page).not_to_have_url(before, timeout=30_000)
    page.wait_for_selector('.ol-player:not([data-scene^="draft"])')
    settle(page)


def test_a_dragged_end_redraws_before_release_and_then_goes_into_the_link(page, app):
    visit(page, f"{app}/boundary?problem=g11&a=0.5,-0.5&b=0,0.5")
    caption, link = page.locator(".ol-caption"), page.url
    (ax, ay), (x, y) = (centre(page.get_by_role("button", name=f"End {end}")) for end in "ab")
    before, drawn = caption.inner_text(), picture(page, "live")
    page.mouse.move(x, y)
    page.mouse.down()
    move_until_drawn(page, ax, y)
    drafted = caption.inner_text()
    assert drafted != before and picture(page, "live") != drawn and page.url == link
    release(page)
    # The parabola is at x2 = 0.25 above x1 = 0.5.
    assert point(page, "b") == pytest.approx([0.5, 0.5], abs=0.01) and point(page, "a") == [0.5, -0.5]
    assert caption.inner_text() == drafted and re.search(r"at \(0\.(49|5)\d*, 0\.2[45]", drafted)

    # A click on clear ground moves a.
    page.mouse.move(x, ay)
    page.mouse.down()
    release(page)
    assert point(page, "a") == pytest.approx([0, -0.5], abs=0.01)
    transport = page.locator(".ol-transport").bounding_box()
    assert transport["y"] + transport["height"] <= 768


def test_without_drafts_an_end_in_ten_variables_answers_on_release(page, app):
    page.route_web_socket(re.compile("draft|live"), lambda socket: socket.close())
    visit(page, f"{app}/boundary?problem=g07")
    a, b = point(page, "a"), point(page, "b")
    (ax, _), (x, y) = (centre(page.get_by_role("button", name=f"End {end}")) for end in "ab")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - (x - ax) / 4, y, steps=3)
    release(page)
    assert page.locator(".ol-player").get_attribute("data-draft") is None
    assert point(page, "b") == pytest.approx([(i + 3 * k) / 4 for i, k in zip(a, b, strict=True)], abs=0.05)


def test_the_map_stays_under_the_paths_of_a_dragged_point(page, app):
    visit(page, f"{app}/boundary?part=reach&problem=blocked-line&map=true")
    ground, paths = picture(page, "ground"), picture(page, "live")
    x, y = centre(page.get_by_role("button", name="Starting point", exact=True))
    page.mouse.move(x, y)
    page.mouse.down()
    move_until_drawn(page, x - 70, y - 30)
    assert picture(page, "ground") == ground and picture(page, "live") != paths
    release(page)
    assert picture(page, "ground") == ground
    expect(page.locator(".ol-tables")).to_contain_text("Basic's votes in step 1")


def test_an_exported_run_shows_the_plane_of_a_pair_and_at_its_end_the_multipliers(page, tmp_path):
    result = optlab.minimize("g07", "de", operators=["bs"], budget=300, seed=1, trace=True)
    result.to_html(tmp_path / "run.html")
    page.goto((tmp_path / "run.html").as_uri())
    frame, legend = page.get_by_role("slider", name="Frame"), page.locator(".ol-legend")
    place, cut = next((i, each) for i, each in enumerate(result.trace.frames) if "Cut 2" in each.caption)
    frame.fill(str(place))
    expect(legend).to_contain_text(f"boundary, g{cut.target + 1} = 0")
    frame.fill(frame.get_attribute("max"))
    # Along x7, by hand: 3 λ1 + 17 λ2 = 10 x7 = 13.22.
    expect(page.locator(".ol-multipliers")).to_contain_text("g1: λ = 1.717g2: λ = 0.4745g3: λ = 1.376")
    legend.get_by_text("gradients at the optimum").click()
    expect(page.locator(".ol-multipliers")).to_be_hidden()
