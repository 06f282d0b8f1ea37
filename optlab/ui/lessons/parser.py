"""A lesson: Markdown with fenced blocks called question, player and explanation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from optlab.core.errors import OptlabError
from optlab.core.textfiles import decode, read_toml
from optlab.ui.lessons.player_block import Experiment, read_experiment

_FENCE = re.compile(r"\s*(`{3,}|~{3,})\s*([^`\s]*)[^`]*")
_ANSWER = re.compile(r"\s*[-*+–]\s*\[\s*([xX]?)\s*\]\s*(.*)")
_TITLE = re.compile(r"\A\s*#(?!#)(.+)")
_KINDS = ("question", "player", "explanation")


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[str, ...]
    #: The places of the right answers; a poll has none.
    right: tuple[int, ...]


@dataclass(frozen=True)
class Explanation:
    text: str


Block = str | Question | Experiment | Explanation


@dataclass(frozen=True)
class Lesson:
    title: str
    blocks: tuple[Block, ...] = ()
    #: Why it cannot be shown, if it cannot.
    fault: str = ""
    #: Where its pictures are.
    folder: Path | None = None


def read_lesson(data: bytes, name: str) -> Lesson:
    """The lesson in the file called `name`; a faulty one holds the message instead of its blocks."""
    title = name
    try:
        text = decode(data, name).lstrip("\ufeff")
        if not text.strip():
            raise OptlabError(f"{name} is empty; begin it with a line such as '# My lesson'.")
        if heading := _TITLE.match(text):
            title = heading[1].strip(" #\t\u00a0") or name
            text = "\n" * heading[0].count("\n") + text[heading.end() :]
        return Lesson(title, tuple(_blocks(text, name)))
    except OptlabError as error:
        return Lesson(title, fault=str(error))


def _blocks(text: str, name: str) -> Iterator[Block]:
    for kind, number, body in _pieces(text, name):
        try:
            if kind == "question":
                yield _question(body)
            elif kind == "player":
                # The empty lines make TOML's line numbers those of the file.
                yield read_experiment(read_toml(("\n" * number + body).encode(), "It"))
            elif body.strip():
                yield Explanation(body.strip()) if kind else body.strip("\n")
        except OptlabError as error:
            raise OptlabError(f"{name}, the {kind} at line {number}: {error}") from None


def _pieces(text: str, name: str) -> Iterator[tuple[str, int, str]]:
    """(kind, line of its fence, body). Other fenced blocks are part of the text, whose kind is ''."""
    lines: list[str] = []
    fence, kind, start = "", "", 0
    for number, line in enumerate(text.split("\n"), 1):
        mark = _FENCE.fullmatch(line)
        if mark and not fence:
            fence, start = mark[1], number
            if mark[2].lower() in _KINDS:
                yield "", start, "\n".join(lines)
                kind, lines = mark[2].lower(), []
                continue
            if close := get_close_matches(mark[2].lower(), _KINDS, n=1, cutoff=0.8):
                raise OptlabError(f"{name}, line {number}: there is no block {mark[2]!r}. Write {close[0]}.")
        elif mark and mark[1].startswith(fence):
            if mark[2] and kind:
                break
            fence = fence if mark[2] else ""
            if kind:
                yield kind, start, "\n".join(lines)
                kind, lines = "", []
                continue
        lines.append(line)
    if fence:
        raise OptlabError(f"{name}: the block at line {start} is not closed; end it with a line of {fence}.")
    yield "", start, "\n".join(lines)


def _question(body: str) -> Question:
    asked: list[str] = []
    answers: list[str] = []
    right: list[int] = []
    for line in body.split("\n"):
        if answer := _ANSWER.fullmatch(line):
            right += [len(answers)] * len(answer[1])
            answers.append(answer[2].strip())
        elif answers:
            answers[-1] = f"{answers[-1]} {line.strip()}".strip()
        else:
            asked.append(line.strip())
    text = " ".join(filter(None, asked))
    if not text or len(answers) < 2:
        raise OptlabError("Write the question, then two or more lines such as '- [ ] No' and '- [x] Yes'.")
    return Question(text, tuple(answers), tuple(right))
