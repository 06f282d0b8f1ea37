from tests.browser.driving import link_of, settle


def test_a_clicked_cell_opens_in_explore_and_back_returns_to_the_sweep(app, page):
    page.goto(
        f"{app}/tune?problem=g24&algorithm=de&population=10&budget=200&sweep.runs=2"
        "&sweep.x=F&sweep.x.values=0.5,0.9&sweep.y=CR&sweep.y.values=0.1,0.8"
    )
    page.get_by_role("button", name="Run the sweep").click()
    page.get_by_text("20 fresh seeds").wait_for()
    settle(page)
    sweep = link_of(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Results (CSV)").click()
    assert len(download.value.path().read_text().splitlines()) == 1 + 4 * 2

    # Near the lower right corner, far from the middle of that cell.
    area = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 0.9 * area["width"], area["y"] + 0.9 * area["height"])
    page.locator(".hovertext").wait_for()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_selector(".ol-player")
    settle(page)
    assert (link_of(page)["F"], link_of(page)["CR"]) == ("0.9", "0.1")

    page.go_back()
    page.get_by_text("20 fresh seeds").wait_for()
    settle(page)
    assert link_of(page) == sweep
