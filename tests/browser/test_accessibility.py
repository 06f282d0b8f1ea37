"""Every page, at a projector's and at a phone's width."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from optlab.ui.widgets.navigation import PAGES
from tests.browser.driving import settle

#: What the project writes itself; the rest of the markup is Streamlit's.
OWN_MARKUP = '.ol-player, [data-testid="stHtml"], [data-testid="stMain"] [data-testid="stMarkdown"]'


@pytest.mark.parametrize(("stem", "scheme"), [*((stem, "light") for stem in PAGES), ("explore", "dark")])
def test_a_page_passes_axe_and_fits_a_phone(page, app, stem, scheme):
    page.emulate_media(reduced_motion="reduce", color_scheme=scheme)
    page.goto(app if stem == "explore" else f"{app}/{stem}")
    page.wait_for_selector('[data-testid="stMain"] :is(button, a)')
    settle(page)
    assert not page.get_by_test_id("stException").count()
    found = Axe().run(page, context=OWN_MARKUP).response["violations"]
    serious = [rule for rule in found if rule["impact"] in ("serious", "critical")]
    assert [(rule["id"], rule["nodes"][0]["html"]) for rule in serious] == []

    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function(
        """() => {
          const main = document.querySelector('[data-testid="stMain"]');
          return main.clientWidth > 300 && main.scrollWidth <= main.clientWidth;
        }""",
        timeout=15_000,
    )
