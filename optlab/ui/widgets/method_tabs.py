"""The form for several methods, each under a tab of its own."""

from collections.abc import Sequence

import streamlit as st

from optlab.core.problem import Problem
from optlab.setups import MethodSpec
from optlab.ui.shared.method_list import LETTERS, NEWCOMERS, prefix
from optlab.ui.widgets import forms
from optlab.ui.widgets.settings import Settings


def load_methods(settings: Settings, methods: Sequence[MethodSpec]) -> None:
    settings.values["methods"] = len(methods)
    for place, method in enumerate(methods):
        forms.load_method(settings, method, prefix(place))


def method_tabs(
    settings: Settings, problem: Problem, label: str, fewest: int, most: int, classroom: bool = False
) -> tuple[MethodSpec, ...]:
    with forms.choosers("count"):
        count = settings.widget(st.number_input, label, "methods", fewest, min_value=fewest, max_value=most)
    methods = []
    with st.container(key="method-tabs"):
        for place, tab in enumerate(st.tabs(list(LETTERS[:count]))):
            settings.values.setdefault(f"{prefix(place)}algorithm", NEWCOMERS[place])
            with tab:
                top, main, more = (
                    forms.choosers(prefix(place)),
                    st.container(),
                    forms.more_settings(prefix(place)),
                )
            with top:
                methods.append(
                    forms.method_form(settings, problem, main, more, prefix(place), classroom=classroom)
                )
    return tuple(methods)
