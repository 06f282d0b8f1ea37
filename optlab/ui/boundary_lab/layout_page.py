"""What the lab's three parts share: the places on the page, the problem, and the points put on it."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.player.oblique import box_widths
from optlab.problems.spec import ProblemSpec
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane, Fit, plane_holding
from optlab.ui.boundary_lab.geometry import Point, into_box
from optlab.ui.boundary_lab.lab_links import link_text, read_anchors, read_point
from optlab.ui.live.drafts import DraftFunction
from optlab.ui.live.handles import PointHandle, shape_handles
from optlab.ui.shared import links
from optlab.ui.widgets.forms import parameter_in
from optlab.ui.widgets.player import Live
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
    #: Beside the row of parts: what else the part can show, or its conclusion. Below that, what is amiss.
    lead: DeltaGenerator
    messages: DeltaGenerator
    #: In the sidebar, from the top down.
    choosers: DeltaGenerator
    main: DeltaGenerator
    more: DeltaGenerator

    def warn(self, remarks: Sequence[str]) -> None:
        if remark := " ".join(filter(None, remarks)):
            self.messages.warning(plain(remark))

    def show_link(self, values: Mapping[str, object], plane: DrawnPlane | None = None) -> None:
        anchors = {"plane": plane.anchors} if plane and plane.anchors else {}
        texts = {key: link_text(value) for key, value in {**values, **anchors}.items()}
        self.settings.show_link({"part": self.part} | links.problem_query(self.spec) | texts)

    def values_of(self, parameters: Sequence[Parameter], hidden: Collection[str] = ()) -> dict[str, Any]:
        """Show the parameters' controls, and give their values by name."""
        return {
            each.name: self.settings.values.setdefault(each.name, each.default)
            if each.name in hidden
            else parameter_in(self.main if each.main else self.more, self.settings, each, each.name)
            for each in parameters
        }

    def points(
        self,
        names: Sequence[str],
        purpose: str,
        suggest: Callable[[], Sequence[Point]],
        suits: Callable[[Sequence[Point]], bool],
    ) -> tuple[list[Point], list[str]]:
        """Points that can be typed, and remarks on any that could not be used as given.

        They are the link's, or else those of `suggest`. They stay through a change to the problem's
        settings or to `purpose` for as long as `suits` says.
        """
        values, key, now = self.settings.values, f"owner of {names[0]}", (self.spec, purpose)
        owner, remarks = values.get(key), [values.pop("mistyped", "")]
        if owner != now:
            held = [values.get(name, ()) for name in names]
            alike = owner and owner[0].name == self.spec.name and {*map(len, held)} == {self.problem.dim}
            if not (alike and suits(held)):
                values["plane"] = values.pop("linked plane", None) or ()
                for name, point in zip(names, suggest(), strict=True):
                    linked = values.pop(f"linked {name}", None) or point
                    values[name] = linked if len(linked) == len(point) else point
                    if len(linked) != len(point):
                        remarks.append(f"The link's {name} was not used; it must have {len(point)} numbers.")
            values[key] = now
        checked = [into_box(self.problem, name, self._typed(name)) for name in names]
        return [point for point, _ in checked], remarks + [remark for _, remark in checked]

    def _typed(self, name: str) -> Point:
        values, point = self.settings.values, self.settings.values[name]
        if self.problem.dim > 2:
            values[f"{name} typed"] = link_text(point).replace(",", ", ")
            self.settings.widget(
                st.text_input, name, f"{name} typed", "", then=lambda: self._read_typed(name)
            )
            return point
        keys = f"{name} 0", f"{name} 1"
        values.update(zip(keys, point, strict=True))
        with st.container(key=f"point-{name}", horizontal=True, gap="small"):
            for key, variable, width in zip(
                keys, self.problem.variables, box_widths(self.problem.bounds), strict=True
            ):
                self.settings.widget(
                    st.number_input,
                    plain(f"{name}: {variable}"),
                    key,
                    0.0,
                    then=lambda: self.settings.set(name, tuple(values[each] for each in keys)),
                    step=10.0 ** math.floor(math.log10(width / 20)),
                    format="%g",
                )
        return point

    def _read_typed(self, name: str) -> None:
        try:
            point = read_point(self.settings.values[f"{name} typed"])
            into_box(self.problem, name, point)
        except OptlabError as error:
            self.settings.set("mistyped", f"The typed {name} was not used. {error}")
        else:
            self.settings.set(name, point)

    def offer_suggestion(self, label: str, names: Sequence[str]) -> None:
        st.button(
            label,
            on_click=self.settings.set,
            args=(f"owner of {names[0]}", None),
            icon=":material/restart_alt:",
            type="tertiary",
        )

    def plane(self, points: Sequence[Point], fit: Fit, true_angles: bool = True) -> DrawnPlane:
        if self.problem.dim == 2:
            return DrawnPlane.own(self.problem, true_angles)
        anchors = self.settings.values.get("plane", ())
        if np.shape(anchors) == np.shape(points):
            anchors = tuple(into_box(self.problem, "plane", point)[0] for point in anchors)
        plane = plane_holding(points, anchors, fit)
        self.settings.values["plane"] = plane.anchors
        self.main.button(
            "Turn the plane to the steps",
            on_click=self.settings.set,
            args=("plane", ()),
            help="Dragging stays within one plane. This fits a new one to the points as they are now.",
            icon=":material/3d_rotation:",
            type="tertiary",
            disabled=plane.anchors == tuple(points),
        )
        return plane

    def live(
        self, draft: DraftFunction, plane: DrawnPlane, points: Mapping[str, Point], labels: Mapping[str, str]
    ) -> Live:
        """The `points` that have `labels` can be dragged, and so can an added constraint."""

        def drop(changes: dict[str, str]) -> None:
            for name, point in points.items():
                held = read_point(changes[name])[:2] if name in changes else None
                self.settings.set(name, plane.place(held) if held else point)

        handles = [
            PointHandle(name, label, plane.flatten(points[name]).tolist()) for name, label in labels.items()
        ]
        shapes = [] if plane.oblique else shape_handles(self.spec, self.problem)
        return Live(self.settings, draft, [*handles, *shapes], drop)


def load_points(settings: Settings, link: links.LinkReader, names: Sequence[str]) -> None:
    settings.values[f"owner of {names[0]}"] = None
    settings.values["linked plane"] = link.take("plane", read_anchors, None)
    for name in names:
        settings.values[f"linked {name}"] = link.take(
            name, read_point, None, "The lab has placed it instead."
        )


def show_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As plain HTML, which a browser redraws far sooner after a click than a data grid."""
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    st.html(f'<div class="lab-table" tabindex="0"><table><tr>{head}</tr>{body}</table></div>')
