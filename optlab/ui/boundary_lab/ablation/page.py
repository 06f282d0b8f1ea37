"""Part 3: one method with and without operators, at equal cost."""

from dataclasses import replace

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.operators.base import OPERATORS
from optlab.player.scene import Staging
from optlab.setups import MethodSpec, Setup
from optlab.ui.boundary_lab.ablation.draft import PARAMETERS, ablation_scene, draft, operators_name, sides_of
from optlab.ui.boundary_lab.lab_links import read_values
from optlab.ui.boundary_lab.layout_page import PLAYER_HEIGHT, LabPage
from optlab.ui.live.handles import shape_handles
from optlab.ui.shared import links
from optlab.ui.widgets import forms
from optlab.ui.widgets.player import Live, show_player
from optlab.ui.widgets.running import remembered, run_on_page
from optlab.ui.widgets.settings import Settings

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
    settings.values |= read_values(link, PARAMETERS)


def show(page: LabPage) -> None:
    helped = _choose_method(page)
    values = page.values_of(PARAMETERS)
    with page.main:
        seed = forms.seed_form(page.settings)
    page.show_link(links.method_query(helped) | values | {"seed": seed})
    if not helped.operators:
        raise OptlabError("Choose an operator in the sidebar, to see what difference it makes.")
    sides, problem, lead = sides_of(helped), page.problem, page.lead.empty()
    setups = {
        title: Setup(page.spec, method, values["budget"], None, seed) for title, method in sides.items()
    }
    lead.markdown(
        "The same seed and the same budget, without the operator and with it. Many seeds follow below."
    )
    with st.container():
        both = remembered(
            repr(setups), lambda: ablation_scene(problem, setups, lambda setup: run_on_page(setup, problem))
        )
    live = Live(page.settings, draft, shape_handles(page.spec, problem, problem.info.axes))
    show_player(both, "lab-help", Staging(PLAYER_HEIGHT, views=("landscape", "objectives")), live=live)

    # The statistics take a second to load, which the panels and the other parts must not wait for.
    from optlab.ui.boundary_lab.ablation.repeats_page import show_many_seeds

    if summary := show_many_seeds(page, sides, operators_name(helped), values["budget"], values["seeds"]):
        lead.markdown(summary)


def _choose_method(page: LabPage) -> MethodSpec:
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
    return replace(plain, operators=tuple(operators), options=options)
