"""Problems typed as on a blackboard. The text is parsed into a tree, and is never run as code."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError, warn
from optlab.core.formula.bound_lines import numbered_lines, read_bounds
from optlab.core.formula.bounds import Bounds, named_bounds
from optlab.core.formula.exercise.parts import as_typed, sort_out
from optlab.core.formula.expansion.constants import Constants
from optlab.core.formula.reading import Given, Reading
from optlab.core.formula.syntax.names import check_names
from optlab.core.formula.syntax.source import Source
from optlab.core.formula.typed_problem import TypedProblem

_MOST_SURVEYED, _MOST_SLIDERS = 3000, 4


def read_formulas(
    objective: str,
    bounds: Any = None,
    constraints: Sequence[str] | str = (),
    integers: Iterable[int | str] = (),
    constants: Mapping[str, Any] | None = None,
) -> TypedProblem:
    """The work behind `Problem.from_text`."""
    if not isinstance(constants, Mapping | None):
        raise OptlabError("constants must give each name its value, as in {'n': 5, 'c': [3, 1, 4]}.")
    check_names([name for name in constants or () if not isinstance(name, str)], "constant")
    if isinstance(constraints, Iterable) and not isinstance(constraints, str):
        constraints = list(constraints)
    whole: Any = integers.replace(",", " ").split() if isinstance(integers, str) else integers
    whole = list(whole) if isinstance(whole, Iterable) else whole

    def read(moved: Mapping[str, Any]) -> TypedProblem:
        return _read(objective, bounds, constraints, whole, {**(constants or {}), **moved})

    typed = read({})
    for doubt in typed.doubts:
        warn(doubt)
    if np.isfinite(typed.bounds).all() or not typed.order or typed.size > _MOST_SURVEYED:
        return typed
    return replace(typed, reach=_steady_reach(typed, read))


def _steady_reach(typed: TypedProblem, read: Callable[[Mapping[str, Any]], TypedProblem]) -> Array:
    """One reach for every position of the sliders that have ranges, so that the picture keeps still."""
    middle = {name: (low + high) / 2 for name, (low, high) in typed.ranges.items()}
    moves = [{name: end} for name in list(middle)[:_MOST_SLIDERS] for end in typed.ranges[name] if end]
    reaches = []
    for move in [{}, *moves] if middle else ():
        with suppress(OptlabError):
            ranged = {
                name: "{!r} in [{!r}, {!r}]".format(value, *typed.ranges[name])
                for name, value in (middle | move).items()
            }
            reaches.append(read(ranged).own_reach())
    ends = np.array(reaches or [typed.own_reach()])
    return np.column_stack([np.fmin.reduce(ends[:, :, 0]), np.fmax.reduce(ends[:, :, 1])])


def _read(
    objective: str, bounds: Any, constraints: Any, integers: Any, constants: dict[str, Any]
) -> TypedProblem:
    more: list[Source] = []
    if isinstance(bounds, str):
        bounds, more = _bounds_in_text(
            bounds, [each for each in integers if isinstance(each, str)] if isinstance(integers, list) else []
        )
    if isinstance(bounds, Mapping) and not bounds:
        bounds = None
    listed = bounds is not None and not isinstance(bounds, Mapping)
    plainly = as_typed(objective, constraints)
    exercise = plainly or sort_out(objective, constraints)
    box = (
        {}
        if bounds is None
        else named_bounds(bounds, [each.text for each in (exercise.objective, *exercise.constraints)])
    )
    given = Given(box, listed, bounds is None or bool(more), integers, constants, more)
    # Where every name has bounds, the names come first: one may be "n", "free" or "x_i".
    if plainly and not given.open:
        with suppress(OptlabError):
            return Reading(plainly, given, indexed=False).problem()
    exercise = sort_out(objective, constraints, box, constants)
    try:
        return Reading(exercise, given).problem()
    except OptlabError:
        text = "\n".join(each.text for each in (exercise.objective, *exercise.constraints, *more))
        names = re.findall(
            r"(?:\.\.\.?|…|dots|\^\{?|_[{(]?|to |range\(|\bx)[\s,]*([nNd])\b", text.replace("ⁿ", "^n")
        )
        count = _evident_count(given, exercise.constants)
        if not count or not names or names[0] in {*constants, *exercise.constants, *box}:
            raise
    return Reading(exercise, given._replace(constants=constants | {names[0]: count})).problem()


def _bounds_in_text(text: str, whole: list[str]) -> tuple[Bounds, list[Source]]:
    """The plain ranges, and the lines that must be read like constraints."""
    if (plain := read_bounds(text, whole)) is not None:
        return plain, []
    lines = numbered_lines(text)
    more = [line for line in lines if read_bounds(line.text) is None]
    return read_bounds("\n".join(line.text for line in lines if line not in more), whole) or {}, more


def _evident_count(given: Given, written: Mapping[str, str]) -> int | None:
    """What an n without a value must be: the length of the lists, or the number of variables."""
    lengths = Constants({**written, **given.constants}).lengths
    numbered = given.listed or all(re.fullmatch(r"\D+\d+", name) for name in given.box)
    return lengths.pop() if len(lengths) == 1 else len(given.box) if numbered and not lengths else None
