from pathlib import Path

import pytest

from optlab.result import result_page
from tests.browser.driving import PROJECTOR
from tests.browser.picture.reading import REMEMBER_WORDS, Viewer, with_controls

LOOKS = {
    "light": {"viewport": PROJECTOR},
    "dark": {"viewport": PROJECTOR, "color_scheme": "dark"},
    "phone": {"viewport": {"width": 390, "height": 844}, "device_scale_factor": 2},
}


@pytest.fixture(scope="session")
def tabs(browser):
    """A page for each look, and their script errors. Loading a page costs more than a test, so they stay."""
    pages, faults = {}, []

    def tab(look):
        if look not in pages:
            context = browser.new_context(reduced_motion="reduce", **LOOKS[look])
            context.set_default_timeout(60_000)
            context.add_init_script(REMEMBER_WORDS)
            pages[look] = context.new_page()
            pages[look].on("pageerror", lambda error: faults.append(error.stack))
        return pages[look]

    yield tab, faults
    for page in pages.values():
        page.context.close()


@pytest.fixture
def show(tabs, tmp_path):
    """Shows a result, an exported page, a file or an address in a new player. Nothing plays by itself."""
    tab, faults = tabs
    faults.clear()

    def opened(subject, look="light"):
        page = tab(look)
        text = subject if isinstance(subject, str | Path) else result_page(subject)
        if isinstance(text, Path) or text.startswith("http"):
            page.goto(text.as_uri() if isinstance(text, Path) else text)
        elif page.url.endswith("/controlled.html"):
            Viewer(page).receive(text, afresh=True)
        else:
            (tmp_path / "controlled.html").write_text(with_controls(text), encoding="utf-8")
            page.goto((tmp_path / "controlled.html").as_uri())
        assert not faults
        return Viewer(page)

    yield opened
    assert not faults
