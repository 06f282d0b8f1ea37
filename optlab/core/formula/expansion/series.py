"""The terms that dots stand for, as in x1 + 2x2 + ... + 9x9."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.tree import Node, number, parts_first

#: A node without what may count up, and those numbers.
_Piece = tuple[Node, list[float]]
_UNCLEAR = (
    "it is unclear what the dots stand for; write a sum, as in sum(x_i^2, i = 1..n), and give n a value"
)


def terms_between(terms: Sequence[Node], counted: Callable[[Node], int | None]) -> Iterator[Node]:
    """`terms` are one or two before the dots, and one after. `counted` works out a subscript."""
    *earlier, first, last = (_pieces(term, counted) for term in terms)
    starts, ends = _aligned(first, last)
    gaps = [end - start for start, end in zip(starts, ends, strict=True)]
    strides = [float((gap > 0) - (gap < 0)) for gap in gaps]
    if earlier and _alike(earlier[0], last):
        strides = [
            start - before for start, before in zip(starts, _aligned(earlier[0], last)[0], strict=False)
        ]
    counts = {
        gap / stride if stride else 0.5 for gap, stride in zip(gaps, strides, strict=False) if gap or stride
    }
    if len(counts) != 1 or len(strides) != len(gaps) or (count := counts.pop()) < 1 or count % 1:
        raise OptlabError(_UNCLEAR)
    for k in range(1, int(count)):
        values = iter([start + k * stride for start, stride in zip(starts, strides, strict=True)])
        stack: list[Node] = []
        for (node, a), (_, b) in zip(first, last, strict=True):
            numbers = [next(values) for _ in (_digits(a, b) if node.kind == "name" else a)]
            if node.parts:
                stack[-len(node.parts) :] = [replace(node, parts=tuple(stack[-len(node.parts) :]))]
            elif node.kind == "name" and numbers:
                stack.append(replace(node, inner=tuple(map(number, numbers)), packed=False))
            else:
                stack.append(number(numbers[0]) if numbers else node)
        yield stack[0]


def _pieces(term: Node, counted: Callable[[Node], int | None]) -> list[_Piece]:
    def piece(node: Node) -> _Piece:
        if node.kind == "number":
            return node, [node.value]
        if node.kind != "name":
            return node, []
        if node.inner:
            return node, [float(counted(each) or 0) for each in node.inner]
        if member := re.fullmatch(r"(\D+?)_?(\d+)", node.name):
            return replace(node, name=member[1]), [float(member[2])]
        value = counted(node) if len(node.name) == 1 and node.name in "nmNMTKijk" else None
        return (node, []) if value is None else (number(value), [float(value)])

    return [piece(node) for node in parts_first(term)]


def _alike(first: list[_Piece], last: list[_Piece]) -> bool:
    def shape(pieces: list[_Piece]) -> list[tuple[str, str, int, bool]]:
        return [(node.kind, node.name, len(node.parts), bool(numbers)) for node, numbers in pieces]

    return shape(first) == shape(last)


def _aligned(first: list[_Piece], last: list[_Piece]) -> tuple[list[float], list[float]]:
    if not _alike(first, last):
        raise OptlabError(_UNCLEAR)
    pairs = [
        (_digits(a, b), _digits(b, a)) if node.kind == "name" else (a, b)
        for (node, a), (_, b) in zip(first, last, strict=True)
    ]
    if any(len(a) != len(b) for a, b in pairs):
        raise OptlabError(_UNCLEAR)
    return [each for a, _ in pairs for each in a], [each for _, b in pairs for each in b]


def _digits(numbers: list[float], others: list[float]) -> list[float]:
    """x11 has two subscripts beside x_{1,n}, and beside x41."""
    if len(numbers) != 1 or numbers[0] < 11:
        return numbers
    column = (
        len(others) == 1 and 11 <= others[0] < 100 > numbers[0] and numbers[0] % 10 == others[0] % 10 != 0
    )
    return [float(digit) for digit in str(int(numbers[0]))] if len(others) > 1 or column else numbers
