"""Part 3: one method with and without operators, at equal cost."""

from dataclasses import replace

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.core.trace import Trace
from optlab.operators.base import OPERATORS
from optlab.player.scene import Scene, Staging
from optlab.result import Result
from optlab.setups import MethodSpec, Setup
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage, load_values
from optlab.ui.shared import links
from optlab.ui.widgets import forms
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import remembered, run_on_page
from optlab.ui.widgets.settings import Settings

_PARAMETERS = (
    replace(links.BUDGET, default=1700, main=True),
    Parameter(
        20,
        "Seeds in the charts",
        "More make the conclusion surer, and take longer.",
        5,
        50,
        main=True,
        name="seeds",
    ),
)
_USUAL = {"algorithm": "mbso", "operators": ["bs"]}


def load(settings: Settings, link: links.LinkReader) -> None:
    if any(map(link.has, ("algorithm", "handler", "operators"))):
        method = link.method()
        reason = method.build().algorithm.why_no_operators
        if reason:
            link.remark(f"{method.algorithm} takes no operators: {reason}. Another algorithm runs instead.")
            settings.values |= _USUAL
        else:
            forms.load_method(settings, method)
            settings.values["operators"] = list(method.operators) or _USUAL["operators"]
    settings.values["seed"] = link.value(links.SEED)
    load_values(settings, link, _PARAMETERS)


def show(page: LabPage) -> None:
    plain, helped = _choose_methods(page)
    values = page.values_of(_PARAMETERS)
    with page.main:
        seed = forms.seed_form(page.settings)
    page.show_link(links.method_query(helped) | values | {"seed": seed})
    if not helped.operators:
        raise OptlabError("Choose an operator in the sidebar, to see what difference it makes.")
    name = " and ".join(OPERATORS[each].title.rpartition("(")[2].rstrip(")") for each in helped.operators)
    sides = {f"Without {name}": plain, f"With {name}": helped}
    setups = [Setup(page.spec, method, values["budget"], None, seed) for method in sides.values()]
    page.say("The same seed and the same budget, without the operator and with it. Many seeds follow below.")

    def scene() -> Scene:
        traces = [_operator_marks_only(run_on_page(setup, page.problem)) for setup in setups]
        return Scene(page.problem, list(zip(sides, traces, strict=True)))

    with st.container():
        both = remembered(repr(setups), scene)
    show_player(both, "lab-help", Staging(PLAYER_HEIGHT, views=("landscape", "objectives")))

    # The statistics take a second to load, which the panels and the other parts must not wait for.
    from optlab.ui.boundary_lab.ablation.repeats_page import show_many_seeds

    show_many_seeds(page, sides, name, values["budget"], values["seeds"])


def _operator_marks_only(result: Result) -> Trace:
    """The algorithm's own picture is the same on both sides, and would hide what differs."""
    assert result.trace is not None
    frames = [frame if frame.inner else replace(frame, marks=()) for frame in result.trace.frames]
    return replace(result.trace, frames=frames)


def _choose_methods(page: LabPage) -> tuple[MethodSpec, MethodSpec]:
    """The method without its operators, and with them."""
    settings = page.settings
    for key, usual in _USUAL.items():
        settings.values.setdefault(key, usual)
    with page.choosers:
        plain = forms.method_form(settings, page.problem, page.more, page.more, with_operators=False)
        operators = forms.operators_form(settings, "operators")
    options = dict(plain.options)
    for name in operators:
        values = forms.part_values(settings, OPERATORS[name], "", page.main, page.more)
        options |= {f"{name}.{key}": value for key, value in values.items()}
    return plain, replace(plain, operators=tuple(operators), options=options)
