import re

from tests.browser.driving import settle


def test_a_problem_is_drawn_as_it_is_typed_and_is_one_click_from_explore(app, page):
    page.goto(f"{app}/problems?objective=x%5E2%2By%5E2&bounds=x,y in [-2,2]")
    page.wait_for_selector(".ol-player")
    line = page.get_by_role("textbox", name="Subject to", exact=True)
    line.press_sequentially("x + y >= (1")
    page.get_by_text("never closed").wait_for()
    assert "x + y >= ▸(1" in page.get_by_test_id("stAlert").inner_text().replace("\u2060", "")
    page.keyboard.type(")")
    page.get_by_text("f = 0.5 at x = 0.5, y = 0.5").wait_for()
    page.locator(".st-key-own-links").get_by_role("link", name="Explore").click()
    page.wait_for_url(re.compile("constraints=.*algorithm="))
    page.get_by_text("optimum", exact=True).wait_for()
    settle(page)
    assert page.get_by_role("combobox", name="Problem").input_value().startswith("Typed problem")


def test_lines_pasted_into_one_field_stay_apart(app, page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{app}/problems?problem=own")
    page.wait_for_selector(".ol-player")
    page.evaluate("navigator.clipboard.writeText('max 2x + y\\ns.t. x <= 4\\nx + y <= 6\\nx, y >= 0')")
    page.get_by_role("textbox", name="Minimise").press("Control+v")
    page.get_by_text("10 at x = 4, y = 2").wait_for()
    assert page.get_by_role("textbox", name="Subject to, line 2").input_value() == "x + y <= 6"
