"""Whole lines: an objective or a constraint, with the words and labels that people put round them."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.functions import CONSTANTS
from optlab.core.formula.program import Program, Step
from optlab.core.formula.syntax.brackets import MEMBER, RELATION, outside, split
from optlab.core.formula.syntax.grammar import Chain
from optlab.core.formula.syntax.indices import SUBSCRIPTS, SUM, read_over, split_range
from optlab.core.formula.syntax.names import Vocabulary, spelt
from optlab.core.formula.syntax.scanner import Scanner, Survey, tidy
from optlab.core.formula.syntax.source import Source
from optlab.core.formula.syntax.tree import Domain, Node, Over, parts_first

SUBJECT_TO = re.compile(
    r"(?:\\text\{ ?)?(?<!\w)(?:s\. ?t\b\.?|s\.a\.|subject to\b|such that\b|sujeto a\b)(?: ?\})?:?",
    re.IGNORECASE,
)
_GOAL = re.compile(
    r"[\s$]*\\?(m[ií]n|m[aá]x)(?P<verb>imi[sz](?:e|ar|er))?(?:_\{[^{}]*\}|_\w)?(?!\w)(?:\.(?!\d))?\s*:?",
    re.IGNORECASE,
)
_GOAL_AFTER = re.compile(r"(?:->|→|\\to)\s*\\?(min|max)[\s$!.]*$", re.IGNORECASE)
_LABEL = re.compile(
    r"(?:[\s$]|\\[ ,;]|\\quad)*+(?P<name>[^\W\d_]\w*+(?:\{\w+\})?)\s*+"
    r"(?:(?:\\left)?\((?P<arguments>[\w\s,;.…{}\\]*?)(?:\\right)?\)\s*+)?(?P<sign>:=|:|=(?![=<>]))"
)


_EVERY = re.compile(
    r"\s*(?:all|every|todas las)(?: the| decision)* variables?(?: are)? ?(?:>=|≥|\\geq?) ?0", re.IGNORECASE
)


class Side(NamedTuple):
    #: Several in x, y >= 0, where dots may stand for more; none in "all variables are whole".
    nodes: tuple[Node, ...]
    #: How each was typed.
    texts: tuple[str, ...]


class Statement(NamedTuple):
    """Sides with a comparison between each two. What `domains` say holds for the variables on one side."""

    source: Source
    sides: tuple[Side, ...]
    relations: tuple[str, ...] = ()
    domains: tuple[Domain, ...] = ()
    over: Over = Over({})

    @property
    def nodes(self) -> list[Node]:
        return [node for side in self.sides for node in side.nodes]


def read_objective(source: Source, words: Vocabulary) -> tuple[Statement, bool]:
    """The expression as a statement of one side, and whether it is to be maximised."""
    text, start, goal = _objective_text(source, words)
    body, start, ranges = next(_bodies(text, start, words))
    scanner = Scanner(source, words)
    side = Side((scanner.expression(body, start),), (body,))
    return Statement(source, (side,), over=_over(source, ranges, words)), goal.lower().endswith("x")


def _objective_text(source: Source, words: Vocabulary) -> tuple[str, int, str]:
    text = tidy(source.text)
    start, goal = _goal(text)
    if words.is_variable(spelt(text[:start].strip())):  # A variable such as max_t.
        start, goal = 0, ""
    if not goal and (after := _GOAL_AFTER.search(text)):
        text, goal = text[: after.start()], after[1]
    if (label := _LABEL.match(text, start)) and _names_objective(label, words):
        start = label.end()
    return text, start, goal


def heading_names(objective: str) -> list[str]:
    """The a and b of f(a, b) = …"""
    text = tidy(objective)
    label = _LABEL.match(text, _goal(text)[0])
    names = [spelt(name.strip()) for name in (label["arguments"] or "").split(",")] if label else []
    return names if all(name.isidentifier() for name in names) else []


def read_constraint(source: Source, words: Vocabulary) -> list[Statement]:
    statements = []
    for body, start, ranges in _constraint_bodies(source, words):
        over = _over(source, ranges, words)
        chains = Scanner(source, words).chains(body, start) if body.strip() or not ranges else []
        found = _statements(source, chains, words) if chains else [Statement(source, ())]
        statements += [each._replace(over=over) for each in found]
    return statements


def _constraint_bodies(source: Source, words: Vocabulary) -> Iterator[tuple[str, int, str]]:
    text = tidy(source.text)
    opening = SUBJECT_TO.match(text, len(text) - len(text.lstrip(" \t$")))
    start = opening.end() if opening else 0
    if every := _EVERY.match(text, start):
        text = "nonnegative".rjust(every.end()) + text[every.end() :]
    if (label := _LABEL.match(text, start)) and _names_constraint(label, words):
        start = label.end()
    if text[start:].strip() or not opening:
        yield from _bodies(text, start, words)


def read_constant(source: Source) -> float:
    """The value of a formula without names, such as 2pi."""
    body, _, _ = next(_bodies(tidy(source.text), 0, words := Vocabulary()))
    values, steps = CONSTANTS | {"inf": math.inf}, []
    for node in parts_first(Scanner(source, words).expression(body)):
        if not node.parts and node.kind not in ("number", *values):
            raise source.error(node.start, "only numbers, pi, e and functions fit here")
        steps.append(
            Step(node.kind, len(node.parts))
            if node.parts
            else Step("number", 0, values.get(node.kind, node.value))
        )
    return float(Program(steps).steps[0].value)


def survey(source: Source, words: Vocabulary, objective: bool) -> Survey:
    """The names in a line. `words` holds only the constants and indices."""
    if objective:
        text, start, _ = _objective_text(source, words)
    found = Survey(source, words)
    for body, place, _ in _bodies(text, start, words) if objective else _constraint_bodies(source, words):
        list(found.scan(body, place))
    return found


def _goal(text: str) -> tuple[int, str]:
    """Where a leading min or max ends, and that word. With a list of arguments it is a function instead."""
    goal = _GOAL.match(text)
    if not goal:
        return 0, ""
    rest = text[goal.end() :]
    if not goal["verb"] and re.match(r"(?:\\left)?\\?[(\[{]", rest):
        depth = 0
        for mark in re.findall(r"[][(){},;]", rest):
            depth += (mark in "([{") - (mark in ")]}")
            if depth == 1 and mark in ",;":
                return 0, ""
            if depth == 0:
                break
    return goal.end(), goal[1]


def _names_objective(label: re.Match[str], words: Vocabulary) -> bool:
    return label["name"] in ("f", "y", "z", "F", "Y", "Z") or words.open or not words.split(label["name"])


def _names_constraint(label: re.Match[str], words: Vocabulary) -> bool:
    if label["sign"] != "=":
        return True
    rest = label.string[label.end() :]
    if words.open or words.indices:
        # Any name may be a variable here, so only g(x) = … is a label.
        called = label["arguments"] and not set(re.findall(r"\w+", label["arguments"])) & words.indices
        compared = next(outside(split(rest, r",\s|;|\bfor\b")[0], RELATION), None)
        return bool(called and (label["name"][0] in "gh" or (compared and label["name"][0] in "cf")))
    compared = re.search(r"[<>=≤≥≦≧⩽⩾]|\\[lg]e(?!f)", rest)
    if words.split(label["name"]):
        return bool(compared and label["arguments"] and label["name"] in ("g", "h"))
    return bool(compared or (label["arguments"] and label["name"][0] in "gh"))


def _bodies(text: str, start: int, words: Vocabulary) -> Iterator[tuple[str, int, str]]:
    """The formulas in a line, each with its place and the words that give its indices' ranges."""
    # A pasted line often ends in the punctuation of its sentence.
    text = re.sub(r"(?<![\\.])[.,;]\$*$", "", text.rstrip().removesuffix("\\\\").rstrip())
    while True:
        rest = text[start:]
        first, last, ranges = split_range(rest, words.indices)
        others = "".join(sorted(words.indices | words.constants & set("nmNMTK")))
        name = rf"(?<![^\W\d])(?!(?:for|para|and|if|in|y)\b)[^\W\d{others}]\w*+"
        variable = rf"{name}\s*(?:{RELATION}|{MEMBER}|[-+\[])|[^\W\d][_{SUBSCRIPTS}]"
        formula = rf"(?:[,;]|\band\b)(?=\s*(?:{SUM}|[^,;=∈]*?(?:{variable})))"
        more = next(outside(ranges, formula), None) if not first else None
        yield rest[first:last], start + first, ranges[: more.start()] if more else ranges
        if not more:
            return
        start += len(rest) - len(ranges) + more.end()


def _over(source: Source, ranges: str, words: Vocabulary) -> Over:
    try:
        return read_over(ranges, words.indices, Scanner(source, words).aside) if ranges else Over({})
    except OptlabError as error:
        raise source.error(max(0, tidy(source.text).find(ranges.strip())), str(error)) from None


def _statements(source: Source, chains: list[Chain], words: Vocabulary) -> list[Statement]:
    """Commas separate constraints, but also the variables of x, y >= 0."""
    _check_shared_range(source, chains, words)
    statements: list[Statement] = []
    waiting = Side((), ())
    for chain in chains:
        sides, relations = _sides(source, chain), tuple(sign.value for sign in chain.relations)
        if not sides and statements:  # x, y >= 0, integer
            statements[-1] = statements[-1]._replace(domains=(*statements[-1].domains, *chain.domains))
            continue
        first = _listed(waiting, *sides[:1])
        if not relations and not chain.domains:
            waiting = first
            continue
        if waiting.nodes and (
            len(relations) > 1 or not all(_is_variable(node, words) for node in first.nodes)
        ):
            raise source.error(waiting.nodes[0].start, "the part before the comma needs its own <=, >= or =")
        statement, waiting = (
            Statement(source, (first, *sides[1:]), relations, tuple(chain.domains)),
            Side((), ()),
        )
        if statements and chain is chains[-1] and _shares_range(chains, words):
            low = statements.pop()
            sides = [low.sides[0], _listed(low.sides[1], first), sides[1]]
            statement = statement._replace(sides=tuple(sides), relations=low.relations + relations)
        statements.append(statement)
    if waiting.nodes:
        raise source.error(waiting.nodes[0].start, "a constraint needs <=, >= or =, as in x + y <= 1")
    return statements


def _sides(source: Source, chain: Chain) -> list[Side]:
    starts = [node.start for node in chain.sides[:1]] + [sign.end for sign in chain.relations]
    ends = [*(sign.start for sign in chain.relations), chain.end]
    texts = (
        " ".join(source.text[start:end].split()).strip("$ ") for start, end in zip(starts, ends, strict=False)
    )
    return [Side((node,), (text,)) for node, text in zip(chain.sides, texts, strict=True)]


def _listed(*sides: Side) -> Side:
    """The sides as one. Dots in it are told of their neighbours."""
    nodes = [node for side in sides for node in side.nodes]
    for i, node in enumerate(nodes[1:-1], 1):
        if node.kind == "dots":
            nodes[i] = replace(node, inner=(*nodes[max(0, i - 2) : i], nodes[i + 1]))
    return Side(tuple(nodes), tuple(text for side in sides for text in side.texts))


def _is_variable(node: Node, words: Vocabulary) -> bool:
    return node.kind == "dots" or (node.kind == "name" and node.name not in words.constants | words.tables)


def _shares_range(chains: list[Chain], words: Vocabulary) -> bool:
    first, last = chains[0].sides, chains[-1].sides
    if len(chains) < 2 or len(first) != 2 or len(last) != 2:
        return False
    fixed = not any(_is_variable(node, words) for node in parts_first(first[0]))
    listed = not words.open or not any(chain.relations for chain in chains[1:-1])
    same = not words.open or chains[0].relations[0].value[0] == chains[-1].relations[0].value[0] != "="
    return fixed and listed and same and _is_variable(first[1], words) and _is_variable(last[0], words)


def _check_shared_range(source: Source, chains: list[Chain], words: Vocabulary) -> None:
    """0 <= x, y <= 1 is two constraints to some people and four to others; but as bounds it is four."""
    if not words.open and _shares_range(chains, words):
        raise source.error(
            chains[-1].sides[0].start, "the comma before this is unclear; give each variable its own line"
        )
