"""Whole lines: an objective or a constraint, with the words and labels that people put round them."""

import re
from typing import NamedTuple

import numpy as np

from optlab.core.formula.functions import CONSTANTS
from optlab.core.formula.program import Program, Step
from optlab.core.formula.syntax.grammar import Chain, parse
from optlab.core.formula.syntax.names import Vocabulary, spelt
from optlab.core.formula.syntax.punctuation import punctuate
from optlab.core.formula.syntax.scanner import Scanner, Token, scan_words, tidy
from optlab.core.formula.syntax.source import Source
from optlab.core.formula.syntax.tree import Node, parts_first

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


class Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node


def read_objective(source: Source, words: Vocabulary) -> tuple[Node, bool]:
    """The expression, and whether it is to be maximised."""
    text = tidy(source.text)
    start, goal = _goal(text)
    if words.is_variable(spelt(text[:start].strip())):  # A variable such as max_t.
        start, goal = 0, ""
    if not goal and (after := _GOAL_AFTER.search(text)):
        text, goal = text[: after.start()], after[1]
    if (label := _LABEL.match(text, start)) and _names_objective(label, words):
        start = label.end()
    node = _expression(source, _chains(source, text, start, words))
    return node, goal.lower().endswith("x")


def heading_names(objective: str) -> list[str]:
    """The a and b of f(a, b) = …"""
    text = tidy(objective)
    label = _LABEL.match(text, _goal(text)[0])
    names = [spelt(name.strip()) for name in (label["arguments"] or "").split(",")] if label else []
    return names if all(name.isidentifier() for name in names) else []


def read_constraint(source: Source, words: Vocabulary) -> list[Comparison]:
    text = tidy(source.text)
    opening = SUBJECT_TO.match(text, len(text) - len(text.lstrip(" \t$")))
    start = opening.end() if opening else 0
    if opening and not text[start:].strip():
        return []
    if (label := _LABEL.match(text, start)) and _names_constraint(label, words):
        start = label.end()
    chains = _chains(source, text, start, words)
    _refuse_shared_range(source, chains)
    comparisons = []
    waiting: list[Node] = []  # The x of x, y >= 0.
    for sides, relations in chains:
        if not relations:
            waiting.append(sides[0])
            continue
        if waiting and (len(relations) > 1 or any(node.kind != "variable" for node in (*waiting, sides[0]))):
            raise source.error(waiting[0].start, "the part before the comma needs its own <=, >= or =")
        comparisons += [Comparison(node, relations[0].value, sides[1]) for node in waiting]
        comparisons += [Comparison(sides[i], sign.value, sides[i + 1]) for i, sign in enumerate(relations)]
        waiting = []
    if waiting:
        raise source.error(waiting[0].start, "a constraint needs <=, >= or =, as in x + y <= 1")
    return comparisons


def read_constant(source: Source) -> float:
    """The value of a formula without variables, such as 2pi."""
    node = _expression(source, _chains(source, tidy(source.text), 0, Vocabulary()))
    return float(program_of(node)(np.empty((0, 1))))


def program_of(root: Node) -> Program:
    return Program(
        Step("number", 0, CONSTANTS[node.kind])
        if node.kind in CONSTANTS
        else Step(node.kind, len(node.parts), node.value)
        for node in parts_first(root)
    )


def words_in(texts: list[str]) -> list[tuple[str, str]]:
    start = _goal(texts[0])[0]
    label = _LABEL.match(texts[0], start)
    text = tidy("\n".join([texts[0][label.end() if label else start :], *texts[1:]]))
    return list(scan_words(text))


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
    return label["name"] in ("f", "y", "z", "F", "Y", "Z") or not words.split(label["name"])


def _names_constraint(label: re.Match[str], words: Vocabulary) -> bool:
    if label["sign"] != "=":
        return True
    compared = re.search(r"[<>=≤≥≦≧⩽⩾]|\\[lg]e(?!f)", label.string[label.end() :])
    if words.split(label["name"]):
        return bool(compared and label["arguments"] and label["name"] in ("g", "h"))
    return bool(compared or (label["arguments"] and label["name"][0] in "gh"))


def _chains(source: Source, text: str, start: int, words: Vocabulary) -> list[Chain]:
    body = text[start:].rstrip().removesuffix("\\\\")
    # A pasted line often ends in the punctuation of its sentence.
    body = re.sub(r"(?<![\\.])[.,;]\$*$", "", body.rstrip())
    tokens = punctuate(source, list(Scanner(source, words).scan(body, start)))
    if words.two_styles:
        _refuse_lost_power(source, tokens)
    return parse(source, tokens)


def _expression(source: Source, chains: list[Chain]) -> Node:
    if len(chains) > 1:
        raise source.error(chains[1].sides[0].start, "give one formula; the comma before this starts another")
    if chains[0].relations:
        raise source.error(chains[0].relations[0].start, "a comparison belongs among the constraints")
    return chains[0].sides[0]


def _refuse_lost_power(source: Source, tokens: list[Token]) -> None:
    """x² + y, copied from a PDF, arrives as x2 + y, which would otherwise be y + y."""
    places = {source.text[t.start : t.end]: t.start for t in tokens if t.kind == "VARIABLE"}
    for name in ("x2", "x3"):
        if name in places and places.keys() & {"x", "y", "z"}:
            advice = f"write x^{name[1]} for a power, or use either x, y, z or x1, x2, x3 throughout"
            raise source.error(places[name], advice)


def _refuse_shared_range(source: Source, chains: list[Chain]) -> None:
    """0 <= x, y <= 1 is two constraints to some people and four to others."""
    first, last = chains[0].sides, chains[-1].sides
    listed = len(chains) > 1 and len(first) == len(last) == 2 and first[1].kind == last[0].kind == "variable"
    if listed and all(node.kind != "variable" for node in parts_first(first[0])):
        raise source.error(last[0].start, "the comma before this is unclear; give each variable its own line")
