"""Tokens, and a formula as a tree. Nothing recurses along a tree, so a long sum is safe."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    #: "number", "name", "sum", "product", "dots", a constant's or function's name, "negative", or + - * / ^.
    kind: str
    parts: tuple["Node", ...] = ()
    value: float = 0.0
    start: int = 0
    bracketed: bool = False
    #: How many powers, signs or functions are stacked here without brackets.
    levels: int = 0
    #: A variable, named constant or index; for dots, the sign between the terms.
    name: str = ""
    #: What is not worked out as a part: a name's subscripts, a sum's term, or the terms round the dots.
    inner: tuple["Node", ...] = ()
    over: "Over | None" = None
    #: The subscripts have no comma between them, so x_{2i} may have one or two.
    packed: bool = False


class Over(NamedTuple):
    """The indices of a sum or of a family of constraints."""

    #: Each index's values as written: 1, dots, n; or 1, 2, 5; or a list's name; or nothing.
    ranges: dict[str, tuple[Node, ...]]
    conditions: tuple[tuple[Node, str, Node], ...] = ()


class Domain(NamedTuple):
    """What "integer", "free" or "in [0, 1]" says of a variable."""

    whole: bool = False
    #: Each a comparison and its right side.
    limits: tuple[tuple[str, Node], ...] = ()
    #: The first and last of a set such as {0, 1}.
    members: tuple[Node, ...] = ()


class Token(NamedTuple):
    kind: str
    value: str
    start: int
    end: int
    #: A subscripted name or a sum's sign, read already.
    node: Node | None = None
    domain: Domain | None = None


DOTS = Node("dots")


def number(value: float) -> Node:
    return Node("number", value=float(value))


def parts_first(root: Node) -> Iterator[Node]:
    """Every node, after its parts."""
    order, waiting = [], [root]
    while waiting:
        order.append(node := waiting.pop())
        waiting.extend(node.parts)
    return reversed(order)


def everything(*roots: Node) -> Iterator[Node]:
    """Every node, those in subscripts and sums included, from left to right."""
    waiting = list(roots[::-1])
    while waiting:
        yield (node := waiting.pop())
        if node.kind != "dots":
            waiting.extend((*node.parts, *node.inner)[::-1])


def free_indices(roots: Iterable[Node], indices: Collection[str]) -> list[str]:
    """The indices that no sum among `roots` counts. A sum that names none is left out whole."""
    found: dict[str, None] = {}
    for node in (node for root in roots for node in parts_first(root)):
        if node.kind == "name":
            own = [node.name] if node.name in indices and not node.inner else []
            found |= dict.fromkeys([*own, *free_indices(node.inner, indices)])
        elif node.over and node.over.ranges:
            ends = [item for items in node.over.ranges.values() for item in items]
            sides = [side for a, _, b in node.over.conditions for side in (a, b)]
            inside = free_indices([*node.inner, *ends, *sides], indices)
            found |= dict.fromkeys(name for name in inside if name not in node.over.ranges)
    return list(found)
