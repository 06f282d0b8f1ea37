"""A formula as a tree. Nothing that walks it recurses, so a long sum is safe."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    #: "number", "variable", a constant's or function's name, "negative", or one of + - * / ^.
    kind: str
    parts: tuple["Node", ...] = ()
    #: A number's value or a variable's position.
    value: float = 0.0
    start: int = 0
    bracketed: bool = False
    #: How many powers, signs or functions are stacked here without brackets.
    levels: int = 0


def parts_first(root: Node) -> Iterator[Node]:
    """Every node, after its parts."""
    order, waiting = [], [root]
    while waiting:
        order.append(node := waiting.pop())
        waiting.extend(node.parts)
    return reversed(order)
