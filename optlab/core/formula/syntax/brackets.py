"""Finding one's way in text that has brackets."""

import re
from collections.abc import Iterator

ELLIPSIS = r"(?:\.{2,}|\. \. \.|[…⋯]|\*\*\*|\* \* \*|\\[lc]?dots[bcm]?(?![a-zA-Z]))"
RELATION = r"(?:[<>=≤≥≦≧⩽⩾]|\\[lg](?:eq?|t|eqslant)(?![a-zA-Z]))"
MEMBER = r"(?:[∈∊]|\\in(?![a-zA-Z])|(?<!\w)(?:in|en)\b)"


def outside(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches that no bracket encloses. A match must not itself open or close one."""
    depth = 0
    for mark in re.finditer(rf"(?P<found>{pattern})|[][(){{}}]", text):
        if mark["found"] is None:
            depth += 1 if mark[0] in "([{" else -1
        elif depth == 0:
            yield mark


def split(text: str, separator: str) -> list[str]:
    """The pieces between those matches of `separator` that no bracket encloses."""
    pieces, start = [], 0
    for mark in outside(text, separator):
        pieces.append(text[start : mark.start()])
        start = mark.end()
    return [*pieces, text[start:]]


def closing(text: str, opening: int) -> int:
    """The place of the bracket that closes the one at `opening`, or -1."""
    if text[opening : opening + 1] not in ("(", "[", "{"):
        return -1
    depth = 0
    for mark in re.compile(r"[][(){}]").finditer(text, opening):
        depth += 1 if mark[0] in "([{" else -1
        if depth == 0:
            return mark.start()
    return -1


def unwrapped(text: str, kinds: str = "([{") -> str:
    """The text without a pair of brackets round the whole of it."""
    text = re.sub(r"\\(?:left|right)(?![a-z])|\\(?=[{}])", "", text).strip()
    return text[1:-1].strip() if text and text[0] in kinds and closing(text, 0) == len(text) - 1 else text
