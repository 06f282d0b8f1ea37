"""A problem as lines of LaTeX, with its sums and families as they were written."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product

from optlab.core.formula.statements import Side, Statement
from optlab.core.formula.syntax.latex import RELATIONS, latex, name_latex, over_latex
from optlab.core.formula.syntax.tree import Domain, number


def typeset(
    objective: Statement,
    negated: bool,
    statements: Sequence[Statement],
    names: Sequence[str],
    constants: Mapping[str, float],
) -> tuple[str, ...]:
    symbols = [name_latex(name) for name in names]
    arguments = ", ".join(symbols if len(symbols) <= 4 else (symbols[0], r"\dots", symbols[-1]))
    lines = [
        (r"\max\; " if negated else "") + f"f({arguments}) = {latex(objective.nodes[0])}{_ranges(objective)}"
    ]
    for statement in statements:
        lines += [(line + _ranges(statement)).removeprefix(r",\; ") for line in _lines(statement, arguments)]
    shown = {
        name: latex(number(float(f"{value:.10g}"))) for name, value in constants.items() if abs(value) < 1e300
    }
    values = r",\; ".join(f"{name_latex(name)} = {value}" for name, value in shown.items())
    return (*lines, values) if values else tuple(lines)


def _ranges(statement: Statement) -> str:
    return rf",\; {over_latex(statement.over)}" if statement.over.ranges else ""


def _lines(statement: Statement, everything: str) -> Iterator[str]:
    sides, signs = statement.sides, [RELATIONS[each] for each in statement.relations]
    spelt_out = any(node.kind == "dots" or node.inner for node in statement.nodes)
    if sides and not (statement.domains or statement.over.ranges or spelt_out):
        for (left, right), sign in zip(pairwise(sides), signs, strict=True):
            yield from (f"{latex(a)} {sign} {latex(b)}" for a, b in product(left.nodes, right.nodes))
        return
    texts = [_side(side) or everything for side in sides]
    chain = " ".join(f"{sign} {text}" for sign, text in zip(["", *signs], texts, strict=False)).strip()
    yield chain + "".join(map(_domain, statement.domains))


def _side(side: Side) -> str:
    return ", ".join(map(latex, side.nodes))


def _domain(domain: Domain) -> str:
    if domain.members:
        first, last = domain.members
        adjacent = first.kind == last.kind == "number" and last.value == first.value + 1
        return r" \in \{" + (", " if adjacent else r", \dots, ").join(map(latex, domain.members)) + r"\}"
    limits = "".join(f" {RELATIONS[sign]} {latex(end)}" for sign, end in domain.limits)
    if len(domain.limits) == 2:
        (above, low), (below, high) = domain.limits
        limits = (
            rf" \in {'[' if above == '>=' else '('}{latex(low)}, {latex(high)}{']' if below == '<=' else ')'}"
        )
    return limits + (r"\text{ whole}" if domain.whole else "" if limits else r"\text{ free}")
