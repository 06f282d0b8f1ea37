"""Problems typed as on a blackboard. The text is parsed into a tree, and is never run as code."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from optlab.core.errors import OptlabError
from optlab.core.formula.bounds import named_bounds
from optlab.core.formula.discovery import find_names, in_order
from optlab.core.formula.program import Program
from optlab.core.formula.statements import (
    SUBJECT_TO,
    Comparison,
    program_of,
    read_constraint,
    read_objective,
    words_in,
)
from optlab.core.formula.syntax.latex import RELATIONS, latex, name_latex
from optlab.core.formula.syntax.names import Vocabulary, spelt
from optlab.core.formula.syntax.source import MOST_CHARACTERS_IN_ALL, MOST_CONSTRAINTS, Source
from optlab.core.formula.syntax.tree import Node
from optlab.core.formula.typed_problem import TypedProblem


def read_formulas(
    objective: str,
    bounds: Any = None,
    constraints: Sequence[str] | str = (),
    integers: Iterable[int | str] = (),
    constants: Any = None,
) -> TypedProblem:
    """The work behind `Problem.from_text`."""
    sources = _sources(objective, constraints)
    texts = [source.text for source in sources]
    if bounds is None:
        bounds = dict.fromkeys(in_order(find_names(words_in(texts), ())))
    box = named_bounds(bounds, texts)
    words = Vocabulary(list(box), _first_index(texts, len(box)))
    goal, negated = read_objective(sources[0], words)
    comparisons: list[Comparison] = []
    for source in sources[1:]:
        comparisons += read_constraint(source, words)
        _check_count(len(comparisons))
    ends = [list(pair) for pair in box.values()]
    for left, relation, right in comparisons:
        value = program_of(right).constant
        simple = left.kind == "variable" and relation != "="
        if simple and value is not None and math.isinf(ends[int(left.value)][relation == "<="]):
            ends[int(left.value)][relation == "<="] = value
    ranked = sorted(range(len(comparisons)), key=lambda i: comparisons[i].relation == "=")
    lines = _typeset(goal, negated, comparisons, words.variables)
    split = sum(each.relation != "=" for each in comparisons)
    return TypedProblem(
        program_of(Node("negative", (goal,)) if negated else goal),
        tuple(_difference(comparisons[i]) for i in ranked[:split]),
        tuple(_difference(comparisons[i]) for i in ranked[split:]),
        words.variables,
        [(low, high) for low, high in ends],
        _positions(integers, words),
        negated,
        lines,
        tuple(lines[i + 1] for i in ranked[:split]),
        tuple(lines[i + 1] for i in ranked[split:]),
        tuple(ranked.index(i) for i in range(len(ranked))),
    )


def _sources(objective: str, constraints: Sequence[str] | str | None) -> list[Source]:
    """The objective, then the constraints, first those that follow a 'subject to' in the objective."""
    goal, *rest = SUBJECT_TO.split(Source("Objective", objective).text, maxsplit=1)
    if isinstance(constraints, str):
        constraints = constraints.splitlines()
    elif not isinstance(constraints, Iterable):
        constraints = [] if constraints is None else [constraints]
    lines = [line for line in "".join(rest).splitlines() if line.strip()] + list(constraints)
    filled = [(i, line) for i, line in enumerate(lines, 1) if not isinstance(line, str) or line.strip()]
    _check_count(len(filled))
    sources = [Source("Objective", goal), *(Source(f"Constraint {i}", line) for i, line in filled)]
    if sum(len(source.text) for source in sources) > MOST_CHARACTERS_IN_ALL:
        raise OptlabError(
            f"The formulas are too long; the limit is {MOST_CHARACTERS_IN_ALL:,} characters in all."
        )
    return sources


def _check_count(count: int) -> None:
    if count > MOST_CONSTRAINTS:
        raise OptlabError(
            f"The limit is {MOST_CONSTRAINTS} constraints, a chain counting as two; remove some."
        )


def _first_index(texts: Sequence[str], dim: int) -> int | None:
    """x[0] shows that the writer counts from 0, and x[dim] that they count from 1."""
    used = {int(i) for text in texts for i in re.findall(r"[xX]\[\s*([0-9]{1,3})\s*\]", text)}
    return 0 if 0 in used else 1 if max(used, default=0) >= dim else None


def _difference(comparison: Comparison) -> Program:
    left, relation, right = comparison
    return program_of(Node("-", (right, left) if relation == ">=" else (left, right)))


def _typeset(
    goal: Node, negated: bool, comparisons: list[Comparison], names: Sequence[str]
) -> tuple[str, ...]:
    symbols = [name_latex(name) for name in names]
    arguments = ", ".join(symbols if len(symbols) <= 4 else (symbols[0], r"\dots", symbols[-1]))
    heading = (r"\max\; " if negated else "") + f"f({arguments})"
    return (
        f"{heading} = {latex(goal, symbols)}",
        *(f"{latex(a, symbols)} {RELATIONS[sign]} {latex(b, symbols)}" for a, sign, b in comparisons),
    )


def _positions(integers: Iterable[int | str] | int, words: Vocabulary) -> list[int]:
    def position(item: int | str) -> int:
        if not isinstance(item, str):
            return item
        meaning = words.meaning(spelt(item.strip()))
        if not meaning or meaning.kind != "VARIABLE":
            raise OptlabError(f"integers names {item!r:.40}, which is not a variable; {words.advice(item)}.")
        return int(meaning.value)

    if isinstance(integers, str):
        integers = integers.replace(",", " ").split()
    return [position(item) for item in (integers if isinstance(integers, Iterable) else [integers])]
