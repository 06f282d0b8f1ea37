"""From tokens to trees. Lark is imported, and its tables built, on first use."""

import math
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import Any, NamedTuple

from optlab.core.formula.functions import FUNCTIONS
from optlab.core.formula.syntax.source import MOST_LEVELS, TOO_DEEP, Source
from optlab.core.formula.syntax.tree import Domain, Node, Token

_GRAMMAR = """
start: chain (COMMA chain)*
chain: sum (RELATION sum)* DOMAIN* | DOMAIN+
?sum: term | sum (PLUS | MINUS) term -> add
?term: signed -> first | term (TIMES | OVER) signed -> multiply
?signed: run | (PLUS | MINUS) signed -> sign_run
run: (power | head)+
?power: atom | atom POWER exponent -> raised
?exponent: power | (PLUS | MINUS) exponent -> sign
head: FUNCTION | FUNCTION POWER count
?count: number | group | MINUS number -> sign
?atom: number | group
    | NAME -> name
    | DOTS -> dots
    | SUM group -> indexed_sum
    | CONSTANT -> constant
    | head OPEN sum (COMMA sum)* CLOSE -> call
    | FRACTION group group -> fraction
    | SMALL_FRACTION number OVER number -> small_fraction
    | ROOT group group -> root
number: NUMBER
group: OPEN sum CLOSE
%declare COMMA RELATION PLUS MINUS TIMES OVER POWER FUNCTION NAME CONSTANT NUMBER OPEN CLOSE
%declare FRACTION SMALL_FRACTION ROOT DOTS SUM DOMAIN
"""
_FENCES = {"|": "abs", "⌊": "floor", "⌈": "ceil"}


class Chain(NamedTuple):
    """Expressions with a comparison between each two."""

    sides: list[Node]
    relations: list[Token]
    domains: list[Domain]
    #: Where the last side ends.
    end: int = 0


@dataclass(frozen=True)
class _Head:
    """A function's name, with the power in sin^2."""

    name: str
    start: int
    power: Node | None


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def parse(source: Source, tokens: list[Token]) -> list[Chain]:
    """The chains that commas separate."""
    import lark

    parser = _parser().parse_interactive("")
    for i, token in enumerate(tokens):
        try:
            parser.feed_token(lark.Token(token.kind, i))
        except lark.UnexpectedToken:
            raise source.error(token.start, _complaint(source, token)) from None
    try:
        tree = parser.feed_eof()
    except lark.UnexpectedToken:
        end = tokens[-1].end if tokens else len(source.text)
        raise source.error(end, "a number, a variable or a bracket must come here") from None
    builder = _Builder(source, tokens[-1].end)
    built: dict[int, Any] = {}
    for branch in tree.iter_subtrees():
        parts = [built[id(p)] if isinstance(p, lark.Tree) else tokens[p.value] for p in branch.children]
        built[id(branch)] = getattr(builder, branch.data)(*parts)
    return built[id(tree)]


def _complaint(source: Source, token: Token) -> str:
    if token.kind == "COMMA":
        return "this comma separates nothing; write decimals as 0.5"
    if token.kind == "RELATION":
        return "a comparison needs a whole expression on each side, and no brackets round it"
    text = source.text[token.start : token.end][:20]
    return f"{text!r} cannot come here; a value or a bracket is missing before it"


class _Builder:
    """One method for each rule of the grammar."""

    def __init__(self, source: Source, end: int) -> None:
        self._source, self._end = source, end

    def start(self, *parts: Any) -> list[Chain]:
        ends = [*(comma.start for comma in parts[1::2]), self._end]
        return [chain._replace(end=chain.end or end) for chain, end in zip(parts[::2], ends, strict=True)]

    def chain(self, *parts: Any) -> Chain:
        kinds = [part for part in parts if isinstance(part, Token) and part.domain]
        parts = parts[: len(parts) - len(kinds)]
        domains = [token.domain for token in kinds if token.domain]
        return Chain(list(parts[::2]), list(parts[1::2]), domains, kinds[0].start if kinds else 0)

    def add(self, left: Node, sign: Token, right: Node) -> Node:
        return _joined(sign.value, left, right)

    def first(self, factors: list[Node]) -> Node:
        return reduce(_times, factors)

    def multiply(self, left: Node, sign: Token, factors: list[Node]) -> Node:
        run_on = sign.value == "/" and len(factors) > 1 and self._source.touches(factors[1].start)
        # Whoever writes 1/(2pi)x has marked where the denominator ends; 1/(x+1)(y+1) has not.
        if run_on and (_base(factors[1]).bracketed or not factors[0].bracketed):
            advice = "this may be above or below the fraction line; add brackets, as in (1/2)x or 1/(2x)"
            raise self._source.error(factors[1].start, advice)
        return reduce(_times, factors[1:], _joined(sign.value, left, factors[0]))

    def sign_run(self, sign: Token, factors: list[Node]) -> list[Node]:
        return [self.sign(sign, factors[0]), *factors[1:]]

    def sign(self, sign: Token, value: Node) -> Node:
        return self._stacked("negative", (value,), sign.start) if sign.value == "-" else value

    def raised(self, base: Node, _: Token, exponent: Node) -> Node:
        return self._stacked("^", (base, exponent), base.start)

    def run(self, *items: Node | _Head) -> list[Node]:
        """Factors side by side. In sin 2x cos y, each function takes what comes before the next."""
        factors: list[Node] = []  # From right to left.
        taken = 0
        for item in reversed(items):
            if isinstance(item, _Head):
                item = self._bare_call(item, factors, max(1, len(factors) - taken))
            elif factors:
                self._check_neighbours(item, factors[-1])
            factors.append(item)
            base = _base(item)
            named = base.kind in FUNCTIONS and not base.bracketed
            if named or (base.kind == "e" and item.kind == "^"):
                taken = len(factors)
        return factors[::-1]

    def _bare_call(self, head: _Head, factors: list[Node], count: int) -> Node:
        if not factors:
            raise self._source.error(head.start, f"{head.name} needs a value in brackets: {head.name}(…)")
        argument = [factors.pop()]
        for _ in range(count - 1):
            root = head.name in ("sqrt", "cbrt")
            if root and not self._source.touches(factors[-1].start):
                break
            if root or _base(factors[-1]).bracketed:
                advice = f"it is unclear whether {head.name} reaches this far; write {head.name}(…)"
                raise self._source.error(factors[-1].start, advice)
            argument.append(factors.pop())
        return self._apply(head, (reduce(_times, argument),))

    def _check_neighbours(self, left: Node, right: Node) -> None:
        base = _base(right)
        if left.kind == "dots":
            return
        digits = self._source.text[right.start].isnumeric()
        if digits or (base.kind == "number" and not base.bracketed):
            raise self._source.error(right.start, "a sign is missing before this number; add *, ^ or +")
        if left.kind != "^" or left.bracketed or left.parts[1].bracketed:
            return
        exponential = left.parts[0].kind == "e" or left.parts[1].kind == "name"
        if exponential and base.kind == "name" and self._source.touches(right.start):
            advice = "this may be part of the exponent or not; add brackets, as in e^(2x) or (e^2)x"
            raise self._source.error(right.start, advice)

    def head(self, name: Token, _: Token | None = None, power: Node | None = None) -> _Head:
        if power is None or power.kind != "negative":
            return _Head(name.value, name.start, power)
        one = power.parts[0]
        if (one.kind, one.value) == ("number", 1) and f"arc{name.value}" in FUNCTIONS:
            return _Head(f"arc{name.value}", name.start, None)
        raise self._source.error(power.start, f"put a negative power after the brackets: {name.value}(x)^-2")

    def call(self, head: _Head, opening: Token, *rest: Any) -> Node:
        if opening.value in _FENCES and len(rest) == 2:
            return self._apply(head, (self.group(opening, *rest),))
        return self._apply(head, tuple(replace(part, levels=0) for part in rest[::2]))

    def _apply(self, head: _Head, arguments: tuple[Node, ...]) -> Node:
        function = FUNCTIONS[head.name]
        if not function.fewest <= len(arguments) <= (function.most or math.inf):
            wanted = {1: "one value", 2: "two values", None: "two or more values"}[function.most]
            advice = f"{head.name} takes {wanted}, not {len(arguments)}; a comma separates values"
            raise self._source.error(head.start, advice)
        call = self._stacked("^" if head.name == "pow" else head.name, arguments, head.start)
        return Node("^", (call, head.power), start=head.start) if head.power else call

    def _stacked(self, kind: str, parts: tuple[Node, ...], start: int) -> Node:
        if parts[-1].levels >= MOST_LEVELS:
            raise self._source.error(start, TOO_DEEP)
        return Node(kind, parts, start=start, levels=parts[-1].levels + 1)

    def group(self, opening: Token, inside: Node, _: Token) -> Node:
        if opening.value in _FENCES:
            inside = Node(_FENCES[opening.value], (inside,))
        return replace(inside, start=opening.start, bracketed=True, levels=0)

    def fraction(self, sign: Token, top: Node, bottom: Node) -> Node:
        return Node("/", (top, bottom), start=sign.start)

    def small_fraction(self, sign: Token, top: Node, _: Token, bottom: Node) -> Node:
        return self.fraction(sign, top, bottom)

    def root(self, sign: Token, degree: Node, inside: Node) -> Node:
        if (degree.kind, degree.value) == ("number", 3):
            return Node("cbrt", (inside,), start=sign.start)
        return Node("^", (inside, Node("/", (Node("number", value=1.0), degree))), start=sign.start)

    def number(self, token: Token) -> Node:
        if math.isinf(value := float(token.value)):
            raise self._source.error(token.start, "this number is too large; the limit is about 1e308")
        return Node("number", value=value, start=token.start)

    def name(self, token: Token) -> Node:
        return token.node or Node("name", name=token.value, start=token.start)

    def dots(self, token: Token) -> Node:
        return Node("dots", start=token.start)

    def indexed_sum(self, sign: Token, term: Node) -> Node:
        assert sign.node
        return replace(sign.node, inner=(term,), bracketed=sign.value == "bracketed")

    def constant(self, token: Token) -> Node:
        return Node(token.value, start=token.start)


def _times(left: Node, right: Node) -> Node:
    return _joined("*", left, right)


def _joined(sign: str, left: Node, right: Node) -> Node:
    """In a + b + … + c the dots are told of a, b and c."""
    if sign in "+*" and left.kind == sign and left.parts[1].kind == "dots":
        before, dots = left.parts
        terms = [before]
        if before.kind == sign and not before.bracketed:
            earlier = before.parts[0]
            terms = [
                earlier.parts[1] if earlier.kind == sign and not earlier.bracketed else earlier,
                before.parts[1],
            ]
        left = replace(left, parts=(before, replace(dots, name=sign, inner=(*terms, right))))
    return Node(sign, (left, right), start=left.start)


def _base(node: Node) -> Node:
    return node.parts[0] if node.kind == "^" and not node.bracketed else node
