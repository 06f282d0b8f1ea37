"""From the hand to the picture in the Boundary lab, while a point or a slider is dragged (target 35 ms)."""

import argparse
import math
from typing import Any

import numpy as np

from benchmarks.app.dragging import drag_latencies, slider_latencies
from benchmarks.app.explore import open_player, served_page
from benchmarks.app.report import publish

#: What is dragged -> the link, and the handle; without one it is the first slider.
_DRAGS = {
    "an end of the bracket": ("", "End b"),
    "the same in the race": ("search=all", "End b"),
    "the same in ten variables": ("problem=g07", "End b"),
    "the ratio": ("search=bs-r", ""),
    "the point to repair": ("part=reach", "Starting point"),
    "the same with five variants and the map": ("part=reach&explain=cc-basic", "Starting point"),
    "an operator's slider, with two runs": ("part=help&seeds=5", ""),
}


def _handle_latencies(page: Any, name: str) -> list[float]:
    box = page.get_by_role("button", name=name, exact=True).first.bounding_box()
    return drag_latencies(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, -20, 30, 30)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the table into the docs")
    write = parser.parse_args().write
    rows = [["Dragged in the Boundary lab", "Median", "Longest"]]
    with served_page() as (page, address):
        open_player(page, f"{address}/boundary")
        page.wait_for_timeout(6000)  # the server is loading SciPy
        for dragged, (link, handle) in _DRAGS.items():
            open_player(page, f"{address}/boundary?{link}")
            latencies = (_handle_latencies(page, handle) if handle else slider_latencies(page)) or [math.inf]
            figures = (f"{ms:.0f} ms" for ms in (np.median(latencies), max(latencies)))
            rows.append([dragged, *(text.replace("inf ms", "on release") for text in figures)])
    publish("boundary_lab", rows, write)


if __name__ == "__main__":
    main()
