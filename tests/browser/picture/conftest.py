import itertools

import pytest

from tests.browser.driving import PROJECTOR
from tests.browser.picture.reading import REMEMBER_WORDS, Viewer

LOOKS = {
    "light": {"viewport": PROJECTOR},
    "dark": {"viewport": PROJECTOR, "color_scheme": "dark"},
    "phone": {"viewport": {"width": 390, "height": 844}, "device_scale_factor": 2},
}


@pytest.fixture(scope="module")
def show(browser, tmp_path_factory):
    """Opens a result as its exported file, a page of HTML or an address. Nothing plays by itself."""
    folder, numbers, pages, faults = tmp_path_factory.mktemp("players"), itertools.count(), {}, []

    def open_page(look):
        context = browser.new_context(reduced_motion="reduce", **LOOKS[look])
        context.set_default_timeout(60_000)
        context.add_init_script(REMEMBER_WORDS)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        return page

    def opened(subject, look="light"):
        page = pages[look] = pages.get(look) or open_page(look)
        path = folder / f"{next(numbers)}.html"
        if not isinstance(subject, str):
            subject.to_html(path)
        elif not subject.startswith("http"):
            path.write_text(subject, encoding="utf-8")
        page.goto(path.as_uri() if path.exists() else subject)
        assert not faults
        return Viewer(page)

    yield opened
    for page in pages.values():
        page.context.close()
    assert not faults
