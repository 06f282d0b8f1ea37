"""A tree as LaTeX that KaTeX can set, and that reads back as the same formula."""

import re
from typing import NamedTuple

from optlab.core.formula.syntax.names import GREEK, spelt
from optlab.core.formula.syntax.tree import Node, Over, parts_first

RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "=", "<": "<", ">": ">", "!=": r"\ne"}
_SYMBOLS = {"pi": r"\pi", "e": "e", "inf": r"\infty", "dots": r"\dots"}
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
    #: It ends in a Σ, which would take in a factor after it.
    reaching: bool = False

    def within(self, binding: int) -> str:
        loose = self.binding < binding or self.text.startswith("-")
        return _bracketed(self.text) if loose else self.text


def name_latex(name: str) -> str:
    """x1 as x_{1}, theta as \\theta, width in one piece."""
    if double := re.fullmatch(r"([^\d_]+)(\d+(?:_\d+)+)", name):
        return f"{name_latex(double[1])}_{{{double[2].replace('_', ',')}}}"
    parts = re.fullmatch(r"([^_]+?)(?:_([^_]+)|(\d+))?", name)
    stem, subscript = (spelt(parts[1]), parts[2] or parts[3]) if parts else (name, None)
    if stem in GREEK.values() and stem != "omicron":
        stem = f"\\{stem}"
    elif len(stem) > 1 or not stem.isascii():
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{subscript}}}" if subscript else stem


def latex(root: Node) -> str:
    stack: list[_Piece] = []
    for node in parts_first(root):
        if count := len(node.parts):
            stack[-count:] = [_operation(node.kind, stack[-count:])]
        elif node.kind == "name":
            stack.append(_Piece(_subscripted(node)))
        elif node.kind == "number":
            stack.append(_number(node.value))
        elif node.over:
            stack.append(_indexed_sum(node, node.over))
        else:
            stack.append(_Piece(_SYMBOLS[node.kind]))
    return stack[0].text


def over_latex(over: Over) -> str:
    ranges = []
    for index, items in over.ranges.items():
        named = len(items) == 1 and items[0].kind == "name"
        sign = r"\in" if named else "="
        ranges.append(f"{index} {sign} {', '.join(map(latex, items))}" if items else rf"\forall {index}")
    return r",\; ".join([*ranges, *_conditions(over)])


def _conditions(over: Over) -> list[str]:
    return [f"{latex(a)} {RELATIONS[sign]} {latex(b)}" for a, sign, b in over.conditions]


def _subscripted(node: Node) -> str:
    if not node.inner:
        return name_latex(node.name)
    subscripts = [latex(each) for each in node.inner]
    comma = "" if all(len(each) == 1 for each in subscripts) else ","
    return f"{name_latex(node.name)}_{{{comma.join(subscripts)}}}"


def _indexed_sum(node: Node, over: Over) -> _Piece:
    sign, signs = r"\sum" if node.kind == "sum" else r"\prod", []
    for place, (index, items) in enumerate(over.ranges.items(), 1):
        conditions = _conditions(over) if place == len(over.ranges) else []
        if len(items) == 3 and items[1].kind == "dots":
            below, above = f"{index}={latex(items[0])}", f"^{{{latex(items[2])}}}"
        else:
            below, above = over_latex(Over({index: items})).removeprefix(r"\forall "), ""
        signs.append(f"{sign}_{{{', '.join([below, *conditions])}}}{above}")
    term = latex(node.inner[0])
    if node.inner[0].kind in ("+", "-", "negative"):
        term = _bracketed(term)
    return _Piece(f"{' '.join(signs) or sign} {term}", _PRODUCT, True)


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
            return _Piece(f"-{first.within(_PRODUCT)}", _PRODUCT, first.reaching)
        case "*":
            left = first.text if first.binding >= _PRODUCT and not first.reaching else _bracketed(first.text)
            right = last.within(_PRODUCT)
            dot = right[0].isdigit() or right.startswith(r"\frac")
            return _Piece(
                left + (r" \cdot " if dot else r"\," if left[-1].isalpha() else " ") + right,
                _PRODUCT,
                last.reaching,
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
