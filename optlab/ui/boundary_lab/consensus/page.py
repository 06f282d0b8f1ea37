"""Part 2: the consensus variants from one infeasible point, and from all of them."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import streamlit as st

from optlab.operators.constraint_consensus.operators import IDEA
from optlab.player.scene import Staging
from optlab.ui.boundary_lab.consensus.draft import LIMITS, MAIN_VARIANTS, MAP, START, draft, read_shown
from optlab.ui.boundary_lab.consensus.maps import Pause, start_map, survey
from optlab.ui.boundary_lab.consensus.paths import (
    VARIANTS,
    Limits,
    consensus_operator,
    plane_of_start,
    telling_start,
    why_no_repair,
)
from optlab.ui.boundary_lab.consensus.scene import repair_scene
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane
from optlab.ui.boundary_lab.geometry import evaluated, squared
from optlab.ui.boundary_lab.lab_links import read_values
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage, load_points, show_table
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import Pacer, remembered
from optlab.ui.widgets.settings import Settings

T = TypeVar("T")


def load(settings: Settings, link: LinkReader) -> None:
    settings.values.update(zip(("variants", "explain", "map"), read_shown(link), strict=True))
    settings.values |= read_values(link, LIMITS)
    load_points(settings, link, START)


def show(page: LabPage) -> None:
    problem, settings = page.problem, page.settings
    variants, explained = _choose_variants(page)
    with page.lead:
        mapped = settings.parameter(MAP, "map")
    values = page.values_of(LIMITS)
    in_view = squared(problem)[0] if problem.dim == 2 else problem
    with page.main:
        (point,), remarks = page.points(
            START,
            "",
            lambda: [remembered(repr(("start", page.spec)), lambda: telling_start(in_view))],
            lambda points: not why_no_repair(evaluated(problem, points)),
        )
        page.offer_suggestion("Place a telling start", START)
    page.warn(remarks)
    limits, plane = Limits(**values), page.plane([point], partial(plane_of_start, problem))
    backdrop = None
    with st.container():
        if mapped:
            key = ("map", page.spec, plane.anchors, explained, limits)
            backdrop = _kept(key, lambda pause: start_map(plane, explained, limits, pause))
    staging = Staging(
        PLAYER_HEIGHT,
        start="end",
        figures=False,
        clickable=True,
        equal_scales=plane.true_angles,
        wheel_zoom=True,
        views=("landscape",),
    )
    page.show_link(
        {"start": point, "variants": variants, "explain": explained, "map": mapped} | values, plane
    )
    show_player(
        repair_scene(plane, point, variants, explained, limits, backdrop),
        "lab-reach",
        staging,
        on_click=lambda flat: settings.set("start", plane.place(flat)),
        live=page.live(draft, plane, {"start": point}, {"start": "Starting point"}),
    )
    _compare_variants(page, plane, limits)


def _choose_variants(page: LabPage) -> tuple[list[str], str]:
    """Those whose paths are drawn, among which is always the one whose votes and map are shown."""
    settings, values = page.settings, page.settings.values

    def follow_paths() -> None:
        if values["variants"] and values["explain"] not in values["variants"]:
            values["explain"] = values["variants"][0]

    def switch() -> None:
        values["variants"] = MAIN_VARIANTS if values["compared"] else []

    def keep_alone() -> None:
        values["variants"] = values["variants"] if values["compared"] else []

    chosen = {*values.get("variants", ()), values.setdefault("explain", MAIN_VARIANTS[0])}
    variants = values["variants"] = [variant for variant in VARIANTS if variant in chosen]
    values["compared"] = len(variants) > 1
    with page.lead:
        settings.widget(st.toggle, "Compare variants", "compared", False, then=switch)
    titles = {variant: consensus_operator(variant).title for variant in VARIANTS}
    with page.choosers:
        explained = settings.choose("Variant", "explain", titles, then=keep_alone)
    if values["compared"]:
        with page.main:
            settings.widget(
                st.pills,
                "Paths of",
                "variants",
                None,
                then=follow_paths,
                options=list(VARIANTS),
                format_func=VARIANTS.__getitem__,
                selection_mode="multi",
            )
    return variants, explained


def _kept(key: tuple[object, ...], make: Callable[[Pause], T]) -> T:
    def paced() -> T:
        with Pacer(repr(key)) as pacer:
            return make(lambda done: pacer.pause(done, "Trying every starting point"))

    return remembered(repr(key), paced)


def _compare_variants(page: LabPage, plane: DrawnPlane, limits: Limits) -> None:
    st.markdown("#### All nine, from infeasible points all over the picture")
    with st.container():
        found = _kept(
            ("survey", page.spec, plane.anchors, limits), lambda pause: survey(plane, limits, pause)
        )
    rows = []
    for variant, name in VARIANTS.items():
        share, steps = found.get(variant, (None, None))
        figures = ["" if share is None else f"{share:.0%}", f"{steps:g}" if share else ""]
        rows.append([name, *figures, consensus_operator(variant).about.removeprefix(IDEA)])
    st.markdown(IDEA)
    show_table(["Variant", "Repaired", "Median steps", "Its rule"], rows)
    st.caption(
        "A point counts as repaired once it is feasible, or no feasibility vector is longer than α. It "
        "stalls if the consensus vector is shorter than β or the box holds it back."
    )
