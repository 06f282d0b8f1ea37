"""Starting the app on this machine and driving it in Chromium; the benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

ROOT = Path(__file__).resolve().parents[2]
PROJECTOR = {"width": 1366, "height": 768}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_NOTE_WISHES = """document.addEventListener("optlab-hold", ({ detail }) => {
  window.wish = new URLSearchParams(detail).toString();
})"""
_WISH_IS_DRAWN = """[...document.querySelectorAll(".ol-player")].some(
  ({ dataset }) => dataset.scene.startsWith("draft") && dataset.draft.endsWith(window.wish))"""


def find_chromium():
    names = [os.environ.get("OPTLAB_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def served(*arguments, command=(sys.executable, "-m", "optlab"), folder=ROOT, env=None):
    """A fresh server on a free port; it gives the address and the process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [*command, "app", "--no-browser", "--port", str(port), *arguments],
        cwd=folder,
        env={**os.environ, **(env or {})},
        stdout=subprocess.DEVNULL,
    )
    try:
        deadline = time.monotonic() + 90
        while not _listening(port):
            assert process.poll() is None and time.monotonic() < deadline, "the app did not start"
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


def settle(page):
    """Wait until the page's script has run to its end."""
    page.wait_for_timeout(250)
    page.wait_for_selector('[data-testid="stApp"][data-test-script-state="notRunning"]')
    page.wait_for_selector('[data-testid="stSkeleton"]', state="detached")


def choose(page, label, text):
    """Pick from a searchable list."""
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(text)
    page.get_by_role("option", name=text).first.click()


def seek(page, frame):
    """Pause the first player at a frame; a negative one counts from the end."""
    slider = page.get_by_role("slider", name="Frame").first
    last = int(slider.get_attribute("max"))
    # Filling in the value that the slider already has would not pause it.
    page.get_by_role("button", name="Step back").first.click()
    slider.fill(str(min(frame, last) if frame >= 0 else last + 1 + frame))


def visit(page, address):
    page.goto(address)
    page.wait_for_selector(".ol-player[data-scene]")
    settle(page)


def link_of(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def hold(page, control, shifts):
    """Press a slider or a handle in its middle, and yield after each (dx, dy) once its draft is drawn."""
    control.scroll_into_view_if_needed()
    box = control.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.evaluate(_NOTE_WISHES)
    page.mouse.move(x, y)
    page.mouse.down()
    for dx, dy in shifts:
        page.mouse.move(x + dx, y + dy)
        page.wait_for_function(_WISH_IS_DRAWN)
        yield


def let_go(page):
    page.mouse.up()
    page.wait_for_selector('.ol-player[data-scene^="draft"]', state="detached")
    settle(page)
