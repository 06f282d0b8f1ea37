"""Part 1: four ways to a boundary from a pair of points."""

import time
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from optlab.core.errors import plain_name
from optlab.core.parameters import Parameter
from optlab.operators.boundary_search.operators import BoundarySearch, RatioSearch
from optlab.operators.boundary_search.target import Target
from optlab.player.scene import Staging
from optlab.ui.boundary_lab.geometry import Point, evaluated, squared
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage, load_points, load_values, show_table
from optlab.ui.boundary_lab.search.chart import cost_chart
from optlab.ui.boundary_lab.search.pairs import REGION, good_pair, targets_of
from optlab.ui.boundary_lab.search.scene import comparison_scene
from optlab.ui.boundary_lab.search.steps import Comparison, compare_searches
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.settings import Settings

_PARAMETERS = (
    replace(RatioSearch.parameters["ratio"], label="Ratio of BS-r, r"),
    BoundarySearch.parameters["tolerance"],
    Parameter(
        False,
        "True angles",
        "One scale on both axes, so that gradient steps look square to the curves.",
        name="angles",
    ),
)
_ENDS = ("a", "b")
#: Sent together with the picture, the chart below it would hold the picture up in the browser.
_PICTURE_FIRST_SECONDS = 0.2
_RULES = {
    "BS": "Each cut is the midpoint of a and b, and replaces the end on its own side.",
    "BS-r": "Each cut is a share r of the way from b to a, and replaces the end on its own side.",
    "BS-G": (
        r"Each move is $-g\,\nabla g / \lVert\nabla g\rVert^2$, the shortest that would make a straight "
        "constraint zero. A move out of the box ends on its edge."
    ),
    "Adaptive": (
        r"Regula falsi takes $r = (g(b) - t) / (g(b) - g(a))$, where the aim $t$ is $-\delta/2$, or 0 for an "
        "equality. If an end has stayed for two cuts, its distance from the aim counts half; from three "
        "on, r is 0.5."
    ),
}


def load(settings: Settings, link: LinkReader) -> None:
    settings.values["linked target"] = link.take("target", str, "")
    load_values(settings, link, _PARAMETERS)
    load_points(settings, link, _ENDS)


def show(page: LabPage) -> None:
    name, target, unknown = _choose_target(page)

    def sides(pair: Sequence[Point]) -> list[bool]:
        return [bool(value <= 0) for value in target.values(evaluated(page.problem, pair))]

    suggested = remembered(repr(("pair", page.spec, name)), lambda: good_pair(page.problem, target))
    with page.main:
        (a, b), remarks = page.points(
            _ENDS,
            name,
            lambda: suggested,
            lambda pair: sides(pair) == [True, False],
        )
        page.offer_suggestion("Place a good pair", _ENDS)
    values = page.values_of(_PARAMETERS)
    problem, true_angles = squared(page.problem) if values["angles"] else (page.problem, False)
    comparison = compare_searches(problem, target, a, b, values["ratio"], values["tolerance"])
    if sides(suggested) != [True, False] and not comparison.attempts[0].result:
        remarks.append(f"The lab found no place in the box where {target.symbol} changes sign.")
    page.say(
        f"Click clear ground ({target.symbol} ≤ 0) to move :green[■] **a**, and hatched ground to move "
        ":orange[▲] **b**. The arrow keys step all four methods.",
        [unknown, *remarks, comparison.remark],
    )

    def move(point: Point) -> None:
        # The pair as drawn, in case a and b have changed names.
        for end, (x, y) in zip(_ENDS, comparison.pair.x.tolist(), strict=True):
            page.put(end, (x, y))
        page.put("a" if sides([point])[0] else "b", point)

    staging = Staging(
        PLAYER_HEIGHT,
        by_evaluations=False,
        figures=False,
        clickable=True,
        equal_scales=true_angles,
        sides_of=target.constraint,
        wheel_zoom=True,
        views=("landscape",),
    )
    show_player(
        comparison_scene(problem, comparison), "lab-find", staging, opening=f"{a} {b} {name}", on_click=move
    )
    page.show_link({"target": name, "a": a, "b": b} | values)
    time.sleep(_PICTURE_FIRST_SECONDS)
    _show_working(comparison, values["tolerance"])


def _choose_target(page: LabPage) -> tuple[str, Target, str]:
    """The target's name, the target, and a remark if the link named one that is not there."""
    targets, key = targets_of(page.problem), f"target of {page.spec.name}"
    linked, remark = plain_name(page.settings.values.pop("linked target", "")), ""
    if linked:
        page.settings.values[key] = linked
        remark = (
            ""
            if linked in targets
            else f"The link's target was not used; it must be one of {', '.join(targets)}."
        )
    labels = {name: "The whole feasible region" if name == REGION else name for name in targets}
    with page.choosers:
        name = page.settings.choose("Boundary", key, labels)
    return name, targets[name], remark


def _show_working(comparison: Comparison, tolerance: float) -> None:
    symbol = comparison.target.symbol
    words, picture = st.columns([4, 3], gap="medium")
    with words:
        st.markdown("#### What each method paid")
        show_table(*comparison.summary())
        band = (
            f"|{symbol}| ≤ δ"
            if comparison.target.equality
            else f"−δ ≤ {symbol} ≤ 0, so it always ends inside"
        )
        st.caption(
            f"A cut costs one evaluation, and cutting stops once {band}. A gradient step costs three: two "
            "probes for the slope, then the move. It stops as soon as it is inside or within δ, so it can "
            "end past the boundary or just short of it. The two starting points are not counted."
        )
    with picture:
        show_chart(
            cost_chart(comparison, tolerance),
            f"The size of {symbol} against evaluations, for each method",
            key="lab-cost",
        )
    st.markdown("#### Check it by hand")
    tabs = st.tabs([each.name for each in comparison.attempts], key="lab-working", on_change="rerun")
    for tab, attempt in zip(tabs, comparison.attempts, strict=True):
        if tab.open:
            with tab:
                st.markdown(_RULES[attempt.name])
                if attempt.steps:
                    show_table(*comparison.working(attempt))
                else:
                    st.markdown(f"It takes no step here: it {attempt.ending}.")
