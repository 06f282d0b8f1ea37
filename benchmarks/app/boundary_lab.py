"""The Boundary lab in Chromium: a click to its picture (target 300 ms), and a new map (target 1 s)."""

import statistics
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import psutil

from benchmarks.app.explore import WATCH_FOR_SCENE, open_player, served_page
from benchmarks.sections import print_sections
from optlab.ui.boundary_lab.consensus.paths import VARIANTS, consensus_operator
from tests.browser.driving import choose, settle

_CLICKED = (
    "part=find&problem=g24",
    "part=find&problem=g11",
    "part=find&problem=c05",
    "part=reach&problem=wedge",
    "part=reach&problem=blocked-line",
    f"part=reach&problem=c02&variants={','.join(VARIANTS)}",
)
_MAPPED = ("wedge", "blocked-line", "g06", "c02", "c12")


def _server_seconds() -> float:
    servers = [child for child in psutil.Process().children() if "optlab" in child.cmdline()]
    return float(sum(sum(server.cpu_times()[:2]) for server in servers))


def _latency(page: Any) -> float:
    """Infinite if no new picture came."""
    milliseconds = page.evaluate("window.latency")
    settle(page)
    return float(milliseconds or np.inf)


def _row(name: str, latencies: Sequence[float], seconds: float) -> Sequence[str]:
    figures = statistics.median(latencies), max(latencies), 1000 * seconds / len(latencies)
    return name, *(f"{figure:.0f}" for figure in figures)


def clicks(runs: int) -> Iterator[Sequence[str]]:
    """Clicks at random places, each to the browser's frame after the new picture."""
    yield "Link", "Median ms", "Longest ms", "Server's processor, ms a click"
    with served_page() as (page, address):
        for link in _CLICKED:
            open_player(page, f"{address}/boundary?{link}")
            box = page.locator(".ol-live").first.bounding_box()
            latencies, before = [], _server_seconds()
            for across, down in np.random.default_rng(1).uniform(0.2, 0.8, (runs, 2)):
                page.evaluate(WATCH_FOR_SCENE)
                page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
                latencies.append(_latency(page))
            yield _row(link.replace(",".join(VARIANTS), "…all nine"), latencies, _server_seconds() - before)


def maps(runs: int) -> Iterator[Sequence[str]]:
    """Choosing a variant whose map the server has not made before, to the picture; at most eight runs."""
    yield "Problem", "Median ms", "Longest ms", "Server's processor, ms a map"
    with served_page() as (page, address):
        for problem in _MAPPED:
            open_player(page, f"{address}/boundary?part=reach&problem={problem}")
            latencies, before = [], _server_seconds()
            for variant in list(VARIANTS)[1 : runs + 1]:
                page.evaluate(WATCH_FOR_SCENE)
                choose(page, "Votes and map of", consensus_operator(variant).title)
                latencies.append(_latency(page))
            yield _row(problem, latencies, _server_seconds() - before)


if __name__ == "__main__":
    print_sections(__doc__, [clicks, maps], default_runs=8)
