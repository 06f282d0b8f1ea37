"""The lab's own keys in a link, for its pages and its drafts."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.spec import ProblemSpec
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane, Fit, plane_holding
from optlab.ui.boundary_lab.geometry import Point, into_box
from optlab.ui.shared import links


def read_problem(link: links.LinkReader, default: str = "g24") -> ProblemSpec:
    """In the lab a problem has two variables unless the link, or the problem, says otherwise."""
    chosen, spec = link.has("dim"), link.problem(default)
    return (
        spec if chosen or spec.formulas or 2 not in PROBLEMS[spec.name].allowed_dims else replace(spec, dim=2)
    )


def read_values(link: links.LinkReader, parameters: Sequence[Parameter]) -> dict[str, Any]:
    return {parameter.name: link.value(links.on_page(parameter)) for parameter in parameters}


def read_point(text: str) -> Point:
    try:
        point = tuple(map(float, re.split(r"\s*[,; ]\s*", text.replace("−", "-").strip("()[] "))))
    except ValueError:
        point = ()
    if len(point) < 2 or not all(map(math.isfinite, point)):
        raise OptlabError("It must be a number for each variable, such as 1.5,-2.")
    return point


def read_anchors(text: str) -> tuple[Point, ...]:
    anchors = tuple(map(read_point, text.split("/")))
    if len({len(point) for point in anchors}) > 1:
        raise OptlabError("Its points must have one length.")
    return anchors


def link_text(value: object) -> str:
    """Points have commas between their numbers, and slashes between them."""
    if not isinstance(value, list | tuple):
        return links.as_text(value)
    return ("/" if value and isinstance(value[0], tuple) else ",").join(map(link_text, value))


def held_points(
    link: links.LinkReader, names: Sequence[str], problem: Problem, fit: Fit, true_angles: bool = True
) -> tuple[DrawnPlane, list[Point]]:
    """For a draft: the plane and its points. One that is being dragged comes as a place in the plane."""
    points = [read_point(link.take(name, str, "")) for name in names]
    if problem.dim == 2:
        plane = DrawnPlane.own(problem, true_angles)
        return plane, [into_box(problem, name, point)[0] for name, point in zip(names, points, strict=True)]
    anchors = read_anchors(link.take("plane", str, ""))
    if len(anchors) != len(names):
        raise OptlabError(f"The plane needs {len(names)} points.")
    anchors = tuple(into_box(problem, "plane", point)[0] for point in anchors)
    points = [
        fit(anchors).place(point) if len(point) == 2 else into_box(problem, "", point)[0] for point in points
    ]
    return plane_holding(points, anchors, fit), points
