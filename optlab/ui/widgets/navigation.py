"""The frame round every page: configuration, the menu and the style sheet."""

import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache

import streamlit as st
from starlette.routing import BaseRoute

from optlab.player.assets import APP_ROOT, ASSETS, asset_text
from optlab.plugins import load_plugins
from optlab.ui.live import priority
from optlab.ui.live.route import draft_route
from optlab.ui.live.workers import WORKERS, warm_up

#: File stem, which is also the address, -> title. The first is at "/".
PAGES = {
    "explore": "Explore",
    "boundary": "Boundary lab",
    "compare": "Compare",
    "tune": "Tune",
    "benchmark": "Benchmark",
    "problems": "Problems",
    "lessons": "Lessons",
}
_STYLE_SHEETS = ("app.css", "player/player.css", "live/live.css")


def page_file(stem: str) -> str:
    """What `st.page_link` and `st.switch_page` take."""
    return str(APP_ROOT / "pages" / f"{stem}.py")


@cache
def _warm_up_soon() -> None:
    """Just after the first picture, so that nobody's slider waits a second for SciPy."""
    timer = threading.Timer(4, warm_up)
    timer.daemon = True
    timer.start()


def routes() -> list[BaseRoute]:
    """What the server answers beside the pages."""
    options = ("server.baseUrlPath", "server.corsAllowedOrigins", "server.allowedHosts")
    return [draft_route(*map(st.get_option, options))]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    # After each message that it sends, the server waits this long for a thread that is computing.
    sys.setswitchinterval(0.001)
    yield
    WORKERS.close()


@priority.PAGES.running()
def show_page() -> None:
    load_plugins()
    if st.runtime.exists():
        _warm_up_soon()
    pages = [
        st.Page(page_file(stem), title=title, url_path=stem, default=place == 0)
        for place, (stem, title) in enumerate(PAGES.items())
    ]
    page = st.navigation(pages, position="top")
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(f"{page.title} · optlab", icon, layout="wide", initial_sidebar_state=340)
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(f"<style>{''.join(map(asset_text, _STYLE_SHEETS))}</style>")
    guard = st.components.v2.component(
        "optlab_downloads", js=asset_text("live/downloads.js"), isolate_styles=False
    )
    guard(key="download-guard")
    page.run()
