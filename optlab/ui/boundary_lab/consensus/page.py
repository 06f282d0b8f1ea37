"""Part 2: the consensus variants from one infeasible point, over a map of all starting points."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import streamlit as st

from optlab.core.errors import match_name
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.operators.constraint_consensus.operators import IDEA, Basic
from optlab.player.scene import Staging
from optlab.ui.boundary_lab.consensus.paths import (
    VARIANTS,
    Limits,
    Pause,
    consensus_operator,
    gradient_remark,
    repair,
    start_map,
    survey,
    telling_start,
    why_no_repair,
)
from optlab.ui.boundary_lab.consensus.scene import repair_scene
from optlab.ui.boundary_lab.geometry import evaluated, squared
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage, load_points, load_values, show_table
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import Pacer, remembered
from optlab.ui.widgets.settings import Settings

T = TypeVar("T")

_PARAMETERS = (
    Parameter(True, "Map of starting points", "Off shows the landscape of f instead.", main=True, name="map"),
    *(
        replace(Basic.parameters[name], default=usual, main=name != "beta")
        for name, usual in vars(Limits()).items()
    ),
)
_START = ("start",)
_USUAL_VARIANTS = list(VARIANTS)[:5]


def _read_variant(text: str) -> str:
    return match_name("consensus variant", text, VARIANTS)


def load(settings: Settings, link: LinkReader) -> None:
    def read_variants(text: str) -> list[str]:
        return list(dict.fromkeys(_read_variant(item) for item in text.split(",") if item.strip()))

    variants = settings.values["variants"] = link.take("variants", read_variants, _USUAL_VARIANTS)
    settings.values["explain"] = link.take("explain", _read_variant, (variants or _USUAL_VARIANTS)[0])
    load_values(settings, link, _PARAMETERS)
    load_points(settings, link, _START)


def show(page: LabPage) -> None:
    problem, true_angles = squared(page.problem)
    with page.main:
        variants, explained = _choose_variants(page.settings)
        (point,), remarks = page.points(
            _START,
            "",
            lambda: [remembered(repr(("start", page.spec)), lambda: telling_start(problem))],
            lambda points: not why_no_repair(evaluated(problem, points)),
        )
        page.offer_suggestion("Place a telling start", _START)
    values = page.values_of(_PARAMETERS)
    limits, start = Limits(values["steps"], values["alpha"], values["beta"]), evaluated(problem, point)
    idle = why_no_repair(start)
    stretched = "" if true_angles else " This box is too long for true angles."
    page.say(
        f"Click any infeasible point. Play, or the arrow keys, go through the steps.{stretched}",
        [*remarks, idle or gradient_remark(problem, start)],
    )

    repairs = {} if idle else {variant: repair(problem, start, variant, limits) for variant in variants}
    backdrop = None
    with st.container():
        if values["map"]:
            backdrop = _kept(
                ("map", page.spec, explained, limits),
                lambda pause: start_map(problem, explained, limits, pause),
            )
    scene = repair_scene(problem, start, list(repairs.values()), repairs.get(explained), backdrop)
    staging = Staging(
        PLAYER_HEIGHT,
        start="end",
        figures=False,
        clickable=True,
        equal_scales=true_angles,
        wheel_zoom=True,
        views=("landscape",),
    )
    show_player(scene, "lab-reach", staging, on_click=lambda clicked: page.put("start", clicked))
    page.show_link({"start": point, "variants": variants, "explain": explained} | values)
    _compare_variants(page, problem, limits)


def _choose_variants(settings: Settings) -> tuple[list[str], str]:
    """Those whose paths are drawn, among which is always the one whose votes and map are shown."""
    values = settings.values

    def follow_paths() -> None:
        if values["variants"] and values["explain"] not in values["variants"]:
            values["explain"] = values["variants"][0]

    chosen = {*values.get("variants", _USUAL_VARIANTS), values.setdefault("explain", _USUAL_VARIANTS[0])}
    values["variants"] = [variant for variant in VARIANTS if variant in chosen]
    variants = settings.widget(
        st.pills,
        "Paths of",
        "variants",
        None,
        then=follow_paths,
        options=list(VARIANTS),
        format_func=VARIANTS.__getitem__,
        selection_mode="multi",
    )
    titles = {variant: consensus_operator(variant).title for variant in VARIANTS}
    return variants, settings.choose("Votes and map of", "explain", titles)


def _kept(key: tuple[object, ...], make: Callable[[Pause], T]) -> T:
    def paced() -> T:
        with Pacer(repr(key)) as pacer:
            return make(lambda done: pacer.pause(done, "Trying every starting point"))

    return remembered(repr(key), paced)


def _compare_variants(page: LabPage, problem: Problem, limits: Limits) -> None:
    st.markdown("#### All nine, from infeasible points all over the picture")
    with st.container():
        found = _kept(("survey", page.spec, limits), lambda pause: survey(problem, limits, pause))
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
