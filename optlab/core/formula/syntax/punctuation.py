"""Settling what depends on context: which bars open, which brackets match, which commas are decimal,
and how far a sum reaches."""

import re
from collections import defaultdict

from optlab.core.formula.functions import FUNCTIONS
from optlab.core.formula.syntax.source import MOST_LEVELS, TOO_DEEP, Source
from optlab.core.formula.syntax.tree import Token

_ENDS_VALUE = ("NUMBER", "NAME", "CONSTANT", "CLOSE", "DOTS")
_STARTS_VALUE = ("NAME", "CONSTANT", "FUNCTION", "OPEN")
_OUTSIDE = -1
_UNCLEAR_COMMA = "this comma can be read in two ways; write a decimal point, or put a space after the comma"


def punctuate(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens with bars turned into brackets, and decimal commas joined into their numbers."""
    tokens = list(tokens)
    decimal = {
        comma
        for bracket, commas in _match_brackets(source, tokens).items()
        for comma in commas
        if _between_digits(tokens, comma) and _is_decimal(source, tokens, comma, bracket, commas)
    }
    joined: list[Token] = []
    for i, token in enumerate(tokens):
        if i - 1 in decimal:
            whole = joined.pop()
            if "." in whole.value or re.fullmatch(r"[1-9]\d{,2},\d{3}", f"{whole.value},{token.value}"):
                advice = "this comma may mark thousands or decimals; leave it out or write a decimal point"
                raise source.error(whole.end, advice)
            joined.append(Token("NUMBER", f"{whole.value}.{token.value}", whole.start, token.end))
        elif i not in decimal:
            joined.append(token)
    return _bracket_terms(source, joined)


def _bracket_terms(source: Source, tokens: list[Token]) -> list[Token]:
    """Σ takes the product after it: up to a plus or minus, or to another sum over the same index."""
    for i in reversed(range(len(tokens))):
        sign = tokens[i]
        if sign.kind != "SUM" or sign.value == "bracketed":
            continue
        depth, end = 0, i + 1
        for token in tokens[i + 1 :]:
            depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
            adds = token.kind in ("PLUS", "MINUS") and tokens[end - 1].kind in _ENDS_VALUE
            again = token.kind == "SUM" and end > i + 1 and _indices(token) == _indices(sign)
            if depth < 0 or (depth == 0 and (adds or again or token.kind in ("RELATION", "COMMA", "DOMAIN"))):
                end -= again and tokens[end - 1].kind in ("TIMES", "OVER")
                break
            end += 1
        if end == i + 1:
            raise source.error(sign.start, "this sign needs a term after it, as in Σ_{i=1}^n x_i")
        opening, closing = Token("OPEN", "(", sign.end, sign.end), tokens[end - 1]._replace(kind="CLOSE")
        tokens[i + 1 : end] = [opening, *tokens[i + 1 : end], closing]
    return tokens


def _indices(sign: Token) -> set[str]:
    return set(sign.node.over.ranges) if sign.node and sign.node.over else set()


def _match_brackets(source: Source, tokens: list[Token]) -> dict[int, list[int]]:
    """Turns bars into brackets in place. Gives the commas that each opening bracket holds."""
    opened: list[int] = []
    commas = defaultdict(list)
    for i, token in enumerate(tokens):
        if token.kind == "BAR":
            token = tokens[i] = token._replace(kind=_bar_kind(source, tokens, i, opened))
        if token.kind == "OPEN":
            opened.append(i)
            if len(opened) > MOST_LEVELS:
                raise source.error(token.start, TOO_DEEP)
        elif token.kind == "CLOSE":
            if not opened:
                raise source.error(token.start, "this bracket closes nothing; remove it or open one")
            if (opening := tokens[opened.pop()]).value != token.value:
                advice = f"this bracket does not match the {opening.value} at character {opening.start + 1}"
                raise source.error(token.start, advice)
        elif token.kind == "COMMA":
            commas[opened[-1] if opened else _OUTSIDE].append(i)
    if opened:
        last = tokens[opened[-1]]
        raise source.error(last.start, f"this {'bar' if last.value == '|' else 'bracket'} is never closed")
    return commas


def _bar_kind(source: Source, tokens: list[Token], i: int, opened: list[int]) -> str:
    if not opened or tokens[opened[-1]].value != "|" or tokens[i - 1].kind not in _ENDS_VALUE:
        return "OPEN"
    # In |2|x| - 1| the second bar could equally close or open.
    after = tokens[i + 1] if i + 1 < len(tokens) else tokens[i]
    coefficient = tokens[i - 1].kind == "NUMBER" and after.kind in _STARTS_VALUE
    if coefficient and source.touches(after.start) and sum(t.kind == "BAR" for t in tokens[i:]) > 2:
        raise source.error(tokens[i].start, "this bar could open or close; write abs(…) instead")
    return "CLOSE"


def _between_digits(tokens: list[Token], i: int) -> bool:
    if not 0 < i < len(tokens) - 1:
        return False
    before, comma, after = tokens[i - 1 : i + 2]
    numbers = before.kind == after.kind == "NUMBER" and before.value.isdigit() and "." not in after.value
    return numbers and comma.value == "," and (before.end, comma.end) == (comma.start, after.start)


def _is_decimal(source: Source, tokens: list[Token], comma: int, bracket: int, commas: list[int]) -> bool:
    if bracket == _OUTSIDE:
        if len(commas) > 1:
            return True
        # x <= 1,2x + y <= 3 may be two constraints or a chain.
        relations = [i for i, token in enumerate(tokens) if token.kind == "RELATION"]
        inner = relations and relations[0] < comma < relations[-1]
        if not inner or all(token.kind != "NAME" for token in tokens[: relations[0]]):
            return True
    else:
        name = tokens[bracket - 1]
        function = FUNCTIONS[name.value] if bracket and name.kind == "FUNCTION" else None
        if not function or function.most == 1 or any(tokens[i].value == ";" for i in commas):
            return True
        # At the very start, max(0,5x) could also ask to maximise 0.5x.
        heading = name.value in ("min", "max") and not source.text[: name.start].strip()
        if len(commas) == 1 and function.fewest == 2 and not (heading and source.label == "Objective"):
            return False
    raise source.error(tokens[comma].start, _UNCLEAR_COMMA)
