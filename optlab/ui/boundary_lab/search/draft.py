"""Part 1's settings, and its picture while one of them is held."""

import math
from dataclasses import replace
from functools import partial

from optlab.core.errors import match_name
from optlab.core.parameters import Parameter
from optlab.operators.boundary_search.operators import BoundarySearch, RatioSearch
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.lab_links import held_points, read_problem, read_values
from optlab.ui.boundary_lab.search.pairs import plane_of_pair, targets_of
from optlab.ui.boundary_lab.search.scene import comparison_scene
from optlab.ui.boundary_lab.search.steps import SEARCHES, compare_searches
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.shared.links import LinkReader

ENDS = ("a", "b")
ALL = "all"
PARAMETERS = (
    replace(RatioSearch.parameters["ratio"], label="Ratio of BS-r, r", when={}),
    BoundarySearch.parameters["tolerance"],
    Parameter(
        True,
        "True angles",
        "One scale on both axes, so that gradient steps look square to the curves.",
        name="angles",
    ),
)


def read_search(link: LinkReader) -> str:
    # Links from before this key had a ratio, and showed all four.
    usual = ALL if link.has("ratio") else "bs"
    return link.take("search", lambda text: match_name("search", text, [*SEARCHES, ALL]), usual)


def searches_of(search: str) -> list[str]:
    return list(SEARCHES) if search == ALL else [search]


def draft(link: LinkReader, request: DraftRequest) -> Scene:
    link.take("part", str, "")
    problem, search = request.problem(read_problem(link)), read_search(link)
    targets, values = targets_of(problem), read_values(link, PARAMETERS)
    target = targets[match_name("target", link.take("target", str, ""), targets)]
    plane, (a, b) = held_points(
        link, ENDS, problem, partial(plane_of_pair, problem, target), values["angles"]
    )
    comparison = compare_searches(
        problem, target, a, b, values["ratio"], values["tolerance"], searches_of(search)
    )
    return comparison_scene(plane, comparison, math.inf if request.upto is None else request.upto)
