"""From single comparisons to a box and programs. A limit on one variable closes an end that is open."""

import math
from collections.abc import Collection, Sequence

from optlab.core.formula.analysis import spacing
from optlab.core.formula.bounds import Bounds
from optlab.core.formula.expansion.rows import Limit, Row
from optlab.core.formula.program import Program, Step
from optlab.core.formula.syntax.source import MOST_CONSTRAINTS, check_count

#: What stands in for "less than" where the gaps between a formula's values are not evident.
_MARGIN = 1e-9


def narrowed(box: Bounds, rows: Sequence[Row], whole: Collection[str]) -> tuple[Bounds, list[Row]]:
    """The box, and the rows that remain constraints."""

    def closes(limit: Limit) -> bool:
        opened = math.isinf(box[limit.variable][limit.relation[0] == "<"])
        return opened or limit.role == "domain"

    closing = {i: row.limit for i, row in enumerate(rows) if row.limit and closes(row.limit)}
    ends = dict(box)
    for limit in closing.values():
        low, high = ends[limit.variable]
        end = _end(limit, limit.variable in whole)
        ends[limit.variable] = (low, min(high, end)) if limit.relation[0] == "<" else (max(low, end), high)
    # Limits that contradict each other stay constraints, and the result then says that nothing is feasible.
    empty = {name for name, (low, high) in ends.items() if not high - low >= 0}
    ends |= {name: box[name] for name in empty}
    spare = {i: each for i, each in closing.items() if each.variable not in empty}
    dropped = {i for i, limit in spare.items() if limit.role != "constraint" or math.isinf(limit.value)}
    if len(rows) - len(dropped) > MOST_CONSTRAINTS:
        dropped = set(spare)
    check_count(len(rows) - len(dropped))
    return ends, [row for i, row in enumerate(rows) if i not in dropped]


def _end(limit: Limit, whole: bool) -> float:
    if not whole or math.isinf(limit.value):
        return limit.value
    sign = 1 if limit.relation[0] == "<" else -1
    value = sign * limit.value
    exact = math.isclose(value, round(value), rel_tol=1e-15)
    return float(sign * (round(value) - (len(limit.relation) == 1) if exact else math.floor(value)))


def program(steps: Sequence[Step], places: dict[str, int]) -> Program:
    return Program(
        Step("variable", 0, places[step.value]) if step.kind == "variable" else step for step in steps
    )


def difference(row: Row, places: dict[str, int], whole: Collection[str]) -> Program:
    """What must be at most 0, or 0. Among whole numbers, a < b leaves out a = b."""
    lesser, greater = (row.right, row.left) if row.relation[0] == ">" else (row.left, row.right)
    steps = [*lesser, *greater, Step("-", 2)]
    names = {step.value for step in steps if step.kind == "variable"}
    if row.relation in ("<", ">") and names and names <= set(whole):
        if gap := spacing(program(steps, places)):
            steps += [Step("number", 0, float(gap)), Step("+", 2)]
        else:
            size = [*greater, Step("abs", 1), Step("number", 0, _MARGIN), Step("max", 2)]
            steps += [*size, Step("number", 0, _MARGIN), Step("*", 2), Step("+", 2)]
    return program(steps, places)
