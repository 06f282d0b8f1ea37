"""Part 1: four ways to a boundary from a pair of points."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from optlab.core.errors import plain_name
from optlab.operators.boundary_search.target import Target
from optlab.player.scene import Staging
from optlab.ui.boundary_lab.geometry import Point, evaluated
from optlab.ui.boundary_lab.lab_links import link_text, read_values
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage, load_points, show_table
from optlab.ui.boundary_lab.search.chart import cost_chart
from optlab.ui.boundary_lab.search.draft import ALL, ENDS, PARAMETERS, draft, read_search, searches_of
from optlab.ui.boundary_lab.search.pairs import REGION, good_pair, plane_of_pair, targets_of, usual_target
from optlab.ui.boundary_lab.search.scene import comparison_scene
from optlab.ui.boundary_lab.search.steps import Attempt, Comparison, compare_searches
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.settings import Settings

_BUTTONS = {"bs": "Halve", "bs-r": "Ratio", "bs-g": "Gradient", "adaptive": "Adaptive", ALL: "Race all four"}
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
    settings.values |= {"linked target": link.take("target", str, ""), "search": read_search(link)}
    settings.values |= read_values(link, PARAMETERS)
    load_points(settings, link, ENDS)


def show(page: LabPage) -> None:
    problem, search, (name, target, unknown) = page.problem, _choose_search(page), _choose_target(page)

    def sides(pair: Sequence[Point]) -> list[bool]:
        return [bool(value <= 0) for value in target.values(evaluated(problem, pair))]

    def suggested() -> Sequence[Point]:
        return remembered(repr(("pair", page.spec, name)), lambda: good_pair(problem, target))

    hidden = ["ratio"] * (search not in ("bs-r", ALL)) + ["angles"] * (problem.dim > 2)
    values = page.values_of(PARAMETERS, hidden)
    with page.main:
        (a, b), remarks = page.points(ENDS, name, suggested, lambda pair: sides(pair) == [True, False])
        page.offer_suggestion("Place a good pair", ENDS)
    plane = page.plane((a, b), partial(plane_of_pair, problem, target), values["angles"])
    comparison = compare_searches(
        problem, target, a, b, values["ratio"], values["tolerance"], searches_of(search)
    )
    if not comparison.attempts[0].result and sides(suggested()) != [True, False]:
        remarks.append(f"The lab found no place in the box where {target.symbol} changes sign.")
    page.warn([unknown, *remarks])
    # As drawn, in case a and b have changed names.
    pair = dict(zip(ENDS, (a, b) if sides([a, b]) != [False, True] else (b, a), strict=True))

    def click(flat: Point) -> None:
        point = plane.place(flat)
        for end, place in (pair | {"a" if sides([point])[0] else "b": point}).items():
            page.settings.set(end, place)

    held = {end: f"End {end}" for end in ENDS if end == "b" or search != "bs-g"}
    staging = Staging(
        PLAYER_HEIGHT,
        by_evaluations=False,
        start="end",
        figures=False,
        clickable=True,
        equal_scales=plane.true_angles,
        sides_of=target.constraint,
        wheel_zoom=True,
        views=("landscape",),
    )
    page.show_link({"target": name, "search": search, "a": a, "b": b} | values, plane)
    live = replace(page.live(draft, plane, pair, held), link={end: link_text(pair[end]) for end in ENDS})
    show_player(comparison_scene(plane, comparison), "lab-find", staging, on_click=click, live=live)
    if search == ALL:
        _show_race(comparison, values["tolerance"], problem.dim)
    else:
        st.markdown(f"#### Check {comparison.attempts[0].name} by hand")
        _show_working(comparison, comparison.attempts[0])
        _explain_costs(comparison.target, problem.dim)


def _choose_search(page: LabPage) -> str:
    with page.lead:
        return page.settings.widget(
            st.segmented_control,
            "Method",
            "search",
            "bs",
            options=list(_BUTTONS),
            format_func=_BUTTONS.__getitem__,
            required=True,
            label_visibility="collapsed",
        )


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
        name = page.settings.choose("Boundary", key, labels, usual_target(page.problem))
    return name, targets[name], remark


def _show_race(comparison: Comparison, tolerance: float, dim: int) -> None:
    words, picture = st.columns([4, 3], gap="medium")
    with words:
        st.markdown("#### What each method paid")
        show_table(*comparison.summary())
        _explain_costs(comparison.target, dim)
    with picture:
        about = f"The size of {comparison.target.symbol} against evaluations, for each method"
        show_chart(cost_chart(comparison, tolerance), about, key="lab-cost")
    st.markdown("#### Check it by hand")
    tabs = st.tabs([each.name for each in comparison.attempts], key="lab-working", on_change="rerun")
    for tab, attempt in zip(tabs, comparison.attempts, strict=True):
        if tab.open:
            with tab:
                _show_working(comparison, attempt)


def _explain_costs(target: Target, dim: int) -> None:
    symbol = target.symbol
    band = f"|{symbol}| ≤ δ" if target.equality else f"−δ ≤ {symbol} ≤ 0, so it always ends inside"
    st.caption(
        f"A cut costs one evaluation, and cutting stops once {band}. A gradient step costs {dim + 1}: a "
        "probe for each variable, then the move. It stops as soon as it is inside or within δ, so it can "
        "end past the boundary or just short of it. The two starting points are not counted."
    )


def _show_working(comparison: Comparison, attempt: Attempt) -> None:
    st.markdown(_RULES[attempt.name])
    if attempt.steps:
        show_table(*comparison.working(attempt))
    else:
        st.markdown(f"It takes no step here: it {attempt.ending}.")
