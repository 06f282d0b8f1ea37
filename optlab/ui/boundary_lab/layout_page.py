"""What the lab's three parts share: the places on the page, the problem, and the points put on it."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.problems.spec import ProblemSpec
from optlab.ui.boundary_lab.geometry import Point, into_box
from optlab.ui.shared import links
from optlab.ui.widgets.forms import parameter_in
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain

#: Leaves room for the menu and the row of parts.
PLAYER_HEIGHT = "calc(100vh - 118px)"


@dataclass(frozen=True)
class LabPage:
    settings: Settings
    part: str
    spec: ProblemSpec
    problem: Problem
    #: Beside the row of parts: one sentence on what to do, or on what is amiss.
    lead: DeltaGenerator
    #: In the sidebar, from the top down.
    choosers: DeltaGenerator
    main: DeltaGenerator
    more: DeltaGenerator

    def say(self, advice: str, remarks: Sequence[str] = ()) -> None:
        """`advice` is Markdown, and gives way to any remark."""
        remark = " ".join(filter(None, remarks))
        if remark:
            self.lead.warning(plain(remark))
        else:
            self.lead.markdown(advice)

    def show_link(self, values: Mapping[str, object]) -> None:
        texts = {key: _link_text(value) for key, value in values.items()}
        self.settings.show_link({"part": self.part} | links.problem_query(self.spec) | texts)

    def values_of(self, parameters: Sequence[Parameter]) -> dict[str, Any]:
        """Show the parameters' controls, and give their values by name."""
        return {
            each.name: parameter_in(self.main if each.main else self.more, self.settings, each, each.name)
            for each in parameters
        }

    def put(self, name: str, point: Point) -> None:
        """For callbacks."""
        for axis, value in enumerate(point):
            self.settings.set(f"{name} {axis}", value)

    def points(
        self,
        names: Sequence[str],
        purpose: str,
        suggest: Callable[[], Sequence[Point]],
        suits: Callable[[Sequence[Point]], bool],
    ) -> tuple[list[Point], list[str]]:
        """Points that can be typed, and a remark for each that is outside the box.

        They are the link's, or else those of `suggest`. They stay through a change to the problem's
        settings or to `purpose` for as long as `suits` says.
        """
        values, key, now = self.settings.values, f"owner of {names[0]}", (self.spec, purpose)
        owner = values.get(key)
        if owner != now:
            held = [(values.get(f"{name} 0", 0.0), values.get(f"{name} 1", 0.0)) for name in names]
            if not (owner and owner[0].name == self.spec.name and suits(held)):
                for name, point in zip(names, suggest(), strict=True):
                    linked = values.pop(f"linked {name}", None) or point
                    values |= {f"{name} 0": linked[0], f"{name} 1": linked[1]}
            values[key] = now
        checked = [into_box(self.problem, name, self._typed(name)) for name in names]
        return [point for point, _ in checked], [remark for _, remark in checked]

    def _typed(self, name: str) -> Point:
        with st.container(key=f"point-{name}", horizontal=True, gap="small"):
            x, y = (
                self.settings.widget(
                    st.number_input,
                    plain(f"{name}: {variable}"),
                    f"{name} {axis}",
                    0.0,
                    step=10.0 ** math.floor(math.log10((high - low or 1) / 20)),
                    format="%g",
                )
                for axis, (variable, (low, high)) in enumerate(
                    zip(self.problem.variables, self.problem.bounds, strict=True)
                )
            )
        return x, y

    def offer_suggestion(self, label: str, names: Sequence[str]) -> None:
        st.button(
            label,
            on_click=self.settings.set,
            args=(f"owner of {names[0]}", None),
            icon=":material/restart_alt:",
            type="tertiary",
        )


def load_values(settings: Settings, link: links.LinkReader, parameters: Sequence[Parameter]) -> None:
    settings.values |= {parameter.name: link.value(links.on_page(parameter)) for parameter in parameters}


def load_points(settings: Settings, link: links.LinkReader, names: Sequence[str]) -> None:
    settings.values[f"owner of {names[0]}"] = None
    for name in names:
        settings.values[f"linked {name}"] = link.take(
            name, _read_point, None, "The lab has placed it instead."
        )


def _read_point(text: str) -> Point:
    try:
        x, y = map(float, re.split(r"\s*[,; ]\s*", text.replace("−", "-").strip("()[] ")))
    except ValueError:
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise OptlabError("It must be two numbers, such as 1.5,-2.")
    return x, y


def _link_text(value: object) -> str:
    return ",".join(map(links.as_text, value)) if isinstance(value, list | tuple) else links.as_text(value)


def show_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As plain HTML, which a browser redraws far sooner after a click than a data grid."""
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    st.html(f'<div class="lab-table" tabindex="0"><table><tr>{head}</tr>{body}</table></div>')
