"""Taking off what LaTeX, a PDF or a chat has put round an exercise."""

import re
import unicodedata

from optlab.core.formula.syntax.brackets import MEMBER, RELATION
from optlab.core.formula.syntax.scanner import tidy

_TEXT = r"\\(?:text(?:rm|bf|it|normal|up)?|mbox|hbox|emph|operatorname\*?|math(?:rm|op|sf))\s*\{([^{}]*)\}"
_BOLD = r"\\(?:mathbf|mathcal|boldsymbol|bm|vec)\s*\{\s*(\\?\w+)\s*\}"
_MATRIX = r"(?:\\left[(\[]\s*)?\\begin\{[pbB]?matrix\}([^{}]*)\\end\{[pbB]?matrix\}(?:\s*\\right[)\]])?"
_ABOVE, _BELOW = r"(?P<above>[a-zA-Z](?:-\d)?|\d+)", r"(?P<below>[a-z] ?= ?(?:\d+|[a-z]\+1))"
#: A PDF gives the limits of a sum on lines of their own, and the sign of an old font as X.
_STACKED = (
    rf"(?<![^\s=+(-]){_ABOVE}\s?(?P<sign>[∑Σ∏X])[ \t]*\n{_BELOW}\s*",
    rf"(?P<sign>[∑Σ∏X])\s?{_ABOVE}[ \t]*\n{_BELOW}\s*",
    rf"(?P<sign>[∑Σ∏])\s*{_BELOW}[ \t]*\n{_ABOVE}[ \t]*\n",
)
_REWRITES = (
    (r"(?m)^[ \t]*```.*$|^[ \t]*(?:%|#|//).*$|[ \t]+(?:#|(?://|%) (?=[^\W\d]{3,} [^\W\d]{2})).*$", ""),
    (r"\\(?:label|tag\*?|hspace\*?|phantom)\{[^{}]*\}|\\(?:nonumber|notag|limits|displaystyle)\b", ""),
    (r"\\(?:underset)\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*\{([^{}]*)\}", r"\1 "),
    (r"\\begin\{(?:array|alignat\*?|alignedat)\}\{[^{}]*\}|\\(?:begin|end)\{[a-zA-Z]+\*?\}", "\n"),
    (r"\\\\(?:\[\d[^][]*\])?(?![^{}\n]*\}\}\s*[\^a-zA-Z\\(])", "\n"),
    (r"\\[][]|\$\$", "\n"),
    (r"\\left\s*\\\{(?=\s*\n)|\\right\s*\.", ""),
    (r"\\q?quad\b|\\[ ,;:]|~(?!=)|\$|\\[()]", " "),
    (r"\\!", ""),
    (r"(∈|\\in) ?[A-Z] ?= ?(?=\\?\{)", r"\1 "),
    (rf"(?<![\w)])\((\w+(?:, ?\w+)+)\)(?= ?{MEMBER})", r"\1"),
    (r"\b(\w{1,3}) and (?=\w{1,3} (?:are\b|integer|>= ?0|≥ ?0))(?<![\d.] and )", r"\1, "),
    (r"\*\*([^\W\d][^*\n\d]{2,20})\*\*", r"\1"),
    (
        r"(?m)^[ \t]*(?:[*⎧⎨⎩⎪][ \t]*|\(?(?:[a-h]|[ivx]{1,4}|\d{1,2})\)[ \t]+(?=[\w\\∑Σ-])|\d{1,2}\.[ \t]+)",
        "",
    ),
)
_NUMBER = r"(?<=[\w)}|,.²³])(?P<gap>[ \t]+)\((?:[A-Z]\.?)?\d{1,2}(?:\.\d{1,2})?[a-z]?\)[ \t]*$"
_REMARK = r"(?<=[\w)}|,.²³])[ \t]+[(\[](?P<words>[^\W\d][^][()<>=+*^_]*)[)\]][ \t.,;]*$"


def cleaned(text: str) -> str:
    """The text as one would have typed it, a statement to a line."""
    text = tidy(unicodedata.normalize("NFC", "\n".join(text.splitlines())))
    text = re.sub(r"[ \t]{3,}", "  ", text).replace("\u0338=", "≠").replace(r"\not=", "≠")
    aligned = "\\" in text
    # Markdown's bullets look like minus signs, but nobody writes -x >= 0.
    if len(re.findall(r"(?m)^ *- ", text)) > 1 and re.search(
        r"(?m)^\W*\*\*|^ *- [\w, $]+(?:>=|≥|\\geq?) ?0", text
    ):
        text = re.sub(r"(?m)^ *- ", "", text)
    text = re.sub(_MATRIX, _rows, text)
    text = re.sub(_BOLD, r"\1", text)
    for _ in range(2):
        text = re.sub(_TEXT, _words, text)
    for pattern in _STACKED:
        text = re.sub(pattern, _sum, text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    if aligned:
        text = re.sub(r"&+|(?<![_^])\{\}", " ", text)
    return "\n".join(line.strip() for line in text.split("\n"))


def is_numbered(lines: list[str]) -> bool:
    """Whether lines end in (1), (2), …, which are then no factors."""
    marks = [match for line in lines if (match := re.search(_NUMBER, line[-40:]))]
    return len(marks) > 1 or any(len(mark["gap"]) > 1 for mark in marks)


def without_number(line: str) -> str:
    match = re.search(_NUMBER, line)
    return line[: match.start()] if match else line


def without_remark(line: str, elsewhere: str) -> str:
    """Without a closing "(labour)", unless that word is calculated with elsewhere."""
    match = re.search(_REMARK, line)
    words = re.findall(r"[^\W\d]{3,}", match["words"]) if match else []
    if not match or not words or not re.search(RELATION + "|(?i:^m[aáií][xn])", line[: match.start()]):
        return line
    used = re.search(rf"[-+*/^<>=]\s*\d*\s*{words[0]}\b|\b{words[0]}\s*[-+*/^<>=]", elsewhere)
    meant = re.match(r"(?i)(?:for|para|and|integers?|enter[oa]s?|binary|free)\b", match["words"])
    if meant and words[0].lower() not in ("for", "para"):
        return f"{line[: match.start()]} {match['words']}"
    return line if meant or (used and match["words"] == words[0]) else line[: match.start()]


def _words(match: re.Match[str]) -> str:
    subscript = match.string[: match.start()].endswith(("_", "_{"))
    return (
        f"{{{match[1]}}}"
        if match.string[: match.start()].endswith("_")
        else match[1]
        if subscript
        else f" {match[1]} "
    )


def _sum(match: re.Match[str]) -> str:
    return f" {match['sign'].replace('X', '∑')}_{{{match['below']}}}^{{{match['above']}}} "


def _rows(match: re.Match[str]) -> str:
    rows = [", ".join(map(str.strip, row.split("&"))) for row in match[1].split("\\\\") if row.strip()]
    return f"[{'; '.join(rows)}]"
