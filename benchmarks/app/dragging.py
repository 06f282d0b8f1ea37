"""From the hand to the picture in Chromium, while a slider of each example is dragged."""

import argparse
import math
from typing import Any

import numpy as np

from benchmarks.app.explore import open_player, served_page
from benchmarks.app.report import publish
from optlab.ui.shared.examples import examples
from tests.browser.driving import choose, seek

#: From the move that a draft answers to the browser's frame after that draft is drawn.
_WATCH_DRAFTS = """() => {
  window.latencies = [];
  if (window.watching) return;
  window.watching = true;
  const movedAt = new Map();
  const text = (changes) => new URLSearchParams(changes).toString();
  document.addEventListener("optlab-hold", ({ detail }) => movedAt.set(text(detail), performance.now()));
  new MutationObserver(([{ target }]) => {
    const moved = movedAt.get(target.dataset.draft);
    // Drafts are drawn inside a frame's callback, so the next task follows its painting.
    if (moved) setTimeout(() => window.latencies.push(performance.now() - moved));
  }).observe(document.body, { attributeFilter: ["data-draft"], subtree: true });
}"""
_THUMB = "(input) => (input.value - input.min) / (input.max - input.min)"


def drag_latencies(page: Any, x: float, y: float, dx: float, dy: float = 0, steps: int = 24) -> list[float]:
    """Milliseconds for each picture during a steady drag from (x, y), with a move for each frame."""
    page.evaluate(_WATCH_DRAFTS)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=steps)
    page.wait_for_timeout(120)
    page.mouse.up()
    page.wait_for_selector('.ol-player:not([data-scene^="draft"])')
    return page.evaluate("window.latencies")


def slider_latencies(page: Any) -> list[float]:
    """The first slider goes an eighth of its length, with the playhead a third into the film."""
    seek(page, int(page.get_by_role("slider", name="Frame").get_attribute("max")) // 3)
    slider = page.get_by_test_id("stSidebar").get_by_role("slider").first
    box, share = slider.bounding_box(), slider.evaluate(_THUMB)
    x, reach = box["x"] + 8 + share * (box["width"] - 16), box["width"] / 8
    return drag_latencies(page, x, box["y"] + box["height"] / 2, reach if share < 0.8 else -reach)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take only one example in so many")
    parser.add_argument("--write", action="store_true", help="put the table into the docs")
    arguments = parser.parse_args()
    medians = {}
    with served_page() as (page, address):
        open_player(page, f"{address}/?problem=branin&algorithm=de")
        page.wait_for_timeout(5000)  # the server is loading SciPy
        for title in list(examples())[:: arguments.every]:
            before = page.locator(".ol-player").get_attribute("data-scene")
            choose(page, "Example", title)
            page.wait_for_selector(f'.ol-player:not([data-scene="{before}"])')
            page.wait_for_selector('[data-test-script-state="notRunning"]')
            latencies = slider_latencies(page)
            medians[title] = float(np.median(latencies or [math.inf]))
            print(f"{medians[title]:5.0f} ms, {len(latencies):2} pictures: {title}", flush=True)
    slowest = max(medians, key=medians.__getitem__)
    figures = {
        "Median example": f"{np.median([*medians.values()]):.0f} ms",
        "Under 100 ms": f"{sum(ms < 100 for ms in medians.values())} of {len(medians)}",
        "Slowest": f"{medians[slowest]:.0f} ms".replace("inf ms", "on release") + f" ({slowest})",
    }
    publish("dragging", [list(figures), list(figures.values())], arguments.write)


if __name__ == "__main__":
    main()
