"""Part 3's two runs, and their picture while a slider is held."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.core.trace import Trace
from optlab.operators.base import OPERATORS
from optlab.player.scene import Scene
from optlab.result import Result
from optlab.setups import MethodSpec, Setup
from optlab.ui.boundary_lab.lab_links import read_problem, read_values
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.shared import links

PARAMETERS = (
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


def operators_name(method: MethodSpec) -> str:
    return " and ".join(OPERATORS[each].title.rpartition("(")[2].rstrip(")") for each in method.operators)


def sides_of(method: MethodSpec) -> dict[str, MethodSpec]:
    """By their titles: the method without its operators, and with them."""
    own = {
        key: value for key, value in method.options.items() if key.partition(".")[0] not in method.operators
    }
    name = operators_name(method)
    return {f"Without {name}": replace(method, operators=(), options=own), f"With {name}": method}


def ablation_scene(problem: Problem, setups: Mapping[str, Setup], run: Callable[[Setup], Result]) -> Scene:
    return Scene(problem, [(title, _operator_marks_only(run(setup))) for title, setup in setups.items()])


def _operator_marks_only(result: Result) -> Trace:
    """The algorithm's own picture is the same on both sides, and would hide what differs."""
    assert result.trace is not None
    frames = [frame if frame.inner else replace(frame, marks=()) for frame in result.trace.frames]
    return replace(result.trace, frames=frames)


def draft(link: links.LinkReader, request: DraftRequest) -> Scene:
    link.take("part", str, "")
    spec, sides = read_problem(link), sides_of(link.method())
    budget, seed = read_values(link, PARAMETERS)["budget"], link.value(links.SEED)
    setups = {title: Setup(spec, method, budget, None, seed) for title, method in sides.items()}
    return ablation_scene(request.problem(spec), setups, request.run)
