"""Choosing a part of the lab, and a problem for it."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import streamlit as st

from optlab.core.errors import OptlabError, match_name
from optlab.player.assets import asset_text
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.cec2010.data import DataMissing
from optlab.problems.spec import OWN, ProblemSpec
from optlab.ui.boundary_lab.ablation import page as ablation
from optlab.ui.boundary_lab.consensus import page as consensus
from optlab.ui.boundary_lab.lab_links import read_problem
from optlab.ui.boundary_lab.layout_page import LabPage
from optlab.ui.boundary_lab.search import page as search
from optlab.ui.shared.links import LinkReader, page_dims
from optlab.ui.widgets import forms
from optlab.ui.widgets.settings import Settings

_MOST_FORMULAS = 5


class LabPart(NamedTuple):
    title: str
    #: Problems that are one click away, the first being the one that it opens on.
    suggested: Mapping[str, str]
    load: Callable[[Settings, LinkReader], None]
    show: Callable[[LabPage], None]


PARTS = {
    "find": LabPart(
        "1 · Find the boundary",
        {"g24": "Two curves", "g11": "Equality", "g06": "Crescent", "g07": "10-D"},
        search.load,
        search.show,
    ),
    "reach": LabPart(
        "2 · Reach feasibility",
        {"blocked-line": "Blocked line", "wedge": "Wedge", "three-discs": "Three discs"},
        consensus.load,
        consensus.show,
    ),
    "help": LabPart(
        "3 · Does it help?",
        {"g11": "g11, on a curve", "g08": "g08, well inside"},
        ablation.load,
        ablation.show,
    ),
}


@cache
def _offered(name: str) -> bool:
    entry = PROBLEMS[name]
    dims = [dim for dim in page_dims(entry) if dim > 1]
    try:
        return bool(dims) and (entry.plain or entry.build(min(dims)).constrained)
    except DataMissing:  # choosing it offers to fetch them
        return True


def lab_settings() -> Settings:
    settings = Settings("boundary")

    def load(link: LinkReader) -> None:
        part = link.take("part", lambda text: match_name("part", text, PARTS), "find")
        usual = next(iter(PARTS[part].suggested))
        spec = read_problem(link, usual)
        if not (spec.formulas or _offered(spec.name)):
            link.remark(
                f"The lab needs a constraint and two variables or more, so {usual} replaces {spec.name}."
            )
            spec = ProblemSpec(usual)
        forms.load_problem(settings, spec)
        settings.values |= {"part": part, "part shown": part}
        PARTS[part].load(settings, link)

    settings.follow_link(load)
    return settings


def lay_out(settings: Settings) -> LabPage:
    """Draw the row of parts and the choice of problem."""
    st.html(f"<style>{asset_text('lab.css')}</style>")
    with st.container(key="lab-top", horizontal=True, vertical_alignment="center"):
        name = settings.widget(
            st.segmented_control,
            "Part",
            "part",
            "find",
            then=lambda: _change_part(settings),
            options=list(PARTS),
            format_func=lambda name: PARTS[name].title,
            required=True,
            label_visibility="collapsed",
        )
        lead = st.container(key="lab-lead", horizontal=True, vertical_alignment="center")
    messages = st.container(key="lab-messages")
    with st.sidebar:
        _suggest(settings, name)
        choosers, main, shape = forms.choosers("lab"), st.container(), st.container()
        more = forms.more_settings("lab")
    chosen = settings.values["problem"]
    if chosen != OWN and 2 in PROBLEMS[chosen].allowed_dims:
        settings.values.setdefault(f"dim of {chosen}", 2)
    with choosers:
        spec = forms.problem_form(
            settings, shape, more, lambda entry: _offered(entry.name), needs_constraint=True
        )
    problem = forms.built(spec)
    if problem.dim < 2 or not problem.constrained:
        lacks = "no constraint" if problem.dim > 1 else "one variable"
        raise OptlabError(
            f"The lab needs a constraint and two variables or more, and this problem has {lacks}. "
            "Change it, or choose another."
        )
    if lines := [line for line in problem.info.formula if r"\begin" not in line][:_MOST_FORMULAS]:
        with st.sidebar.container(key="lab-formula"):
            more_lines = ["…"] * (len(lines) < len(problem.info.formula))
            st.markdown("\n\n".join([*(f"${line}$" for line in lines), *more_lines]))
    return LabPage(settings, name, spec, problem, lead, messages, choosers, main, more)


def _change_part(settings: Settings) -> None:
    """A problem of the visitor's choosing goes along; a suggested one gives way to the new part's."""
    values = settings.values
    if values["problem"] in PARTS[values["part shown"]].suggested:
        values[f"suggestion in {values['part shown']}"] = values["problem"]
        values["problem"] = values.get(
            f"suggestion in {values['part']}", next(iter(PARTS[values["part"]].suggested))
        )
    values["part shown"] = values["part"]


def _suggest(settings: Settings, part: str) -> None:
    suggested, values, key = PARTS[part].suggested, settings.values, f"suggested for {part}"
    values[key] = values["problem"] if values["problem"] in suggested else None
    settings.widget(
        st.pills,
        "Suggested problems",
        key,
        None,
        then=lambda: settings.set("problem", values[key] or values["problem"]),
        options=list(suggested),
        format_func=suggested.__getitem__,
        label_visibility="collapsed",
    )
