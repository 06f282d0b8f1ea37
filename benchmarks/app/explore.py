"""The Explore page in Chromium: the first picture, and frames a second."""

import argparse
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.app.report import publish
from tests.browser.driving import PROJECTOR, chromium, served, settle

#: From the last key press or click to the browser's frame after the new scene is drawn.
WATCH_FOR_SCENE = """() => {
  window.latency = new Promise((resolve) => {
    let pressed;
    for (const name of ["keydown", "pointerup"]) {
      addEventListener(name, () => { pressed = performance.now(); }, { capture: true });
    }
    const player = document.querySelector(".ol-player"), before = player.dataset.scene;
    new MutationObserver((_, observer) => {
      if (player.dataset.scene === before) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressed)));
    }).observe(player, { attributeFilter: ["data-scene"] });
    setTimeout(() => resolve(null), 5000);
  });
}"""
#: The player sets this attribute at each turn of its loop; while members glide, each turn draws.
_COUNT_FRAMES = """() => new Promise((resolve) => {
  let frames = 0;
  const player = document.querySelector(".ol-player");
  new MutationObserver(() => frames++).observe(player, { attributeFilter: ["data-range"] });
  setTimeout(() => resolve(frames / 4), 4000);
})"""


@contextmanager
def served_page() -> Iterator[tuple[Any, str]]:
    with served() as (address, _), chromium() as browser:
        yield browser.new_page(viewport=PROJECTOR), address


def open_player(page: Any, address: str) -> None:
    page.set_default_timeout(120_000)
    page.goto(address)
    page.wait_for_selector(".ol-player[data-scene]")
    settle(page)


def first_picture(runs: int) -> float:
    """Seconds from starting `optlab` to the first picture in an open browser with an empty cache."""
    seconds = []
    with chromium() as browser:
        for _ in range(runs):
            page, started = browser.new_page(viewport=PROJECTOR), time.perf_counter()
            with served() as (address, _):
                page.goto(address)
                page.wait_for_selector(".ol-player[data-scene]")
                seconds.append(time.perf_counter() - started)
                page.close()
    return statistics.median(seconds)


def frame_rates() -> Iterator[float]:
    """Over 4 s of play, with the director on; the browser's ceiling is 60."""
    with served_page() as (page, address):
        for link in (
            "problem=g24&algorithm=pso&budget=20000",
            "problem=schwefel&algorithm=pso&budget=20000",
            "problem=space-paper&algorithm=sgo&budget=100000",
        ):
            open_player(page, f"{address}/?{link}&population=200")
            yield statistics.median(page.evaluate(_COUNT_FRAMES) for _ in range(3))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the table into the docs")
    write = parser.parse_args().write
    figures = f"{first_picture(3):.1f} s", ", ".join(f"{rate:.0f}" for rate in frame_rates())
    publish("explore", [("To the first picture", "Frames a second in three runs"), figures], write)
