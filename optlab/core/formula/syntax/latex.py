"""A tree as LaTeX that KaTeX can set, and that reads back as the same formula."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from optlab.core.formula.syntax.names import GREEK, spelt
from optlab.core.formula.syntax.tree import Node, parts_first

RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "="}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_COMMANDS = {"sin", "cos", "tan", "cot", "sec", "csc", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh"}
_COMMANDS |= {"exp", "ln", "min", "max"}
_LOGARITHMS = {"log10": r"\log_{10}", "log2": r"\log_{2}", "log": r"\log"}
_FENCES = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
}


class _Piece(NamedTuple):
    text: str
    #: How tightly it holds together, from _SUM to _ATOM.
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        loose = self.binding < binding or self.text.startswith("-")
        return _bracketed(self.text) if loose else self.text


def name_latex(name: str) -> str:
    """x1 as x_{1}, theta as \\theta, width in one piece."""
    parts = re.fullmatch(r"([^_]+?)(?:_([^_]+)|(\d+))?", name)
    stem, subscript = (spelt(parts[1]), parts[2] or parts[3]) if parts else (name, None)
    if stem in GREEK.values() and stem != "omicron":
        stem = f"\\{stem}"
    elif len(stem) > 1 or not stem.isascii():
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{subscript}}}" if subscript else stem


def latex(root: Node, symbols: Sequence[str]) -> str:
    """`symbols` holds each variable's LaTeX."""
    stack: list[_Piece] = []
    for node in parts_first(root):
        if count := len(node.parts):
            stack[-count:] = [_operation(node.kind, stack[-count:])]
        elif node.kind == "variable":
            stack.append(_Piece(symbols[int(node.value)]))
        elif node.kind == "number":
            stack.append(_number(node.value))
        else:
            stack.append(_Piece(r"\pi" if node.kind == "pi" else "e"))
    return stack[0].text


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def _number(value: float) -> _Piece:
    digits, _, exponent = repr(value).removesuffix(".0").partition("e")
    if not exponent:
        return _Piece(digits)
    power = f"10^{{{int(exponent)}}}"
    return _Piece(power, _POWER) if digits == "1" else _Piece(rf"{digits} \cdot {power}", _PRODUCT)


def _operation(kind: str, parts: list[_Piece]) -> _Piece:
    first, last = parts[0], parts[-1]
    match kind:
        case "+" | "-":
            return _Piece(f"{first.text} {kind} {last.within(_PRODUCT)}", _SUM)
        case "negative":
            return _Piece(f"-{first.within(_PRODUCT)}", _PRODUCT)
        case "*":
            left = first.text if first.binding >= _PRODUCT else _bracketed(first.text)
            right = last.within(_PRODUCT)
            dot = right[0].isdigit() or right.startswith(r"\frac")
            return _Piece(
                left + (r" \cdot " if dot else r"\," if left[-1].isalpha() else " ") + right, _PRODUCT
            )
        case "/":
            return _Piece(rf"\frac{{{first.text}}}{{{last.text}}}", _POWER)
        case "^":
            return _Piece(f"{first.within(_ATOM)}^{{{last.text}}}", _POWER)
    if kind in _FENCES:
        return _Piece(first.text.join(_FENCES[kind]))
    if kind == "log" and len(parts) == 1:
        kind = "ln"  # Shows which logarithm was understood.
    name = f"\\{kind}" if kind in _COMMANDS else _LOGARITHMS.get(kind, rf"\operatorname{{{kind}}}")
    return _Piece(name + _bracketed(", ".join(part.text for part in parts)))
