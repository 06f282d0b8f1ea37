"""A report as a LaTeX document that pdflatex compiles whatever the labels, and whose tables fit the page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from optlab.studies.analysis.report import Report, Table

# In points: the text on a landscape A4 page, the widest that a column may be, and the gap between two.
_PAGE, _WIDEST_COLUMN, _GAP = 750, 170, 12
#: A method's name above a column of figures wraps at this width.
_WIDEST_HEADING = 85

_SIGNS = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the \\ that ends a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "′": "$'$",
    "⁄": "/",
}
_SIGNS |= dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
_SIGNS |= {letter: letter for letter in "ßæÆœŒøØłŁđĐðÐþÞı¿¡«»‘’“”„°§©®€£¥†•"}
_MATHEMATICS = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta "
    "ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ≃simeq ≡equiv ∼sim "
    "∝propto ≪ll ≫gg ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∗ast ★star ∞infty √surd ∂partial ∇nabla ∑Sigma ∏Pi "
    "∈in ∉notin ∩cap ∪cup ∅emptyset ¬neg →rightarrow ←leftarrow ↔leftrightarrow ↑uparrow ↓downarrow "
    "⇒Rightarrow ℓell ‖Vert ⊕oplus ⊗otimes"
)
_SIGNS |= {word[0]: f"$\\{word[1:]}$" for word in _MATHEMATICS.split()}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308", "`'^~=u.\"", strict=True))
_ACCENTS |= dict(zip("\u030a\u030b\u030c\u0323\u0327\u0328", "rHvdck", strict=True))
_LIFTED = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def to_latex(report: Report) -> str:
    """A whole document, whose tables can be copied into a paper."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage[T1]{fontenc}",
            r"\usepackage[a4paper,landscape,margin=15mm]{geometry}",
            r"\usepackage{array,booktabs,longtable}",
            r"\setlength{\LTcapwidth}{0.7\textwidth}",
            r"\begin{document}",
            r"\small\raggedright",
            *(f"{_wrapping(note)}\n" for note in report.notes),
            *(part for table in report.tables for part in _parts(table)),
            "\\end{document}\n",
        ]
    )


def _letter(letter: str) -> str:
    """One that the standard fonts lack is spelt by its code point, so that labels still differ."""
    if letter in _SIGNS:
        return _SIGNS[letter]
    if " " <= letter <= "~":
        return letter
    if unicodedata.category(letter) in ("Cc", "Cf"):
        return ""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if marks and base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    if (simpler := unicodedata.normalize("NFKC", letter)) != letter:
        lift = _LIFTED.get(unicodedata.decomposition(letter).partition(" ")[0], "")
        return f"{lift}{{{''.join(map(_letter, simpler))}}}"
    return f"{{[}}U+{ord(letter):04X}]"


def _letters(text: str) -> list[str]:
    return [_letter(letter) for letter in unicodedata.normalize("NFC", " ".join(text.split()))]


def _wrapping(text: str) -> str:
    """A word too wide for a narrow column may break anywhere."""
    words = (
        (r"\allowbreak{}" * (_width(word) > _WIDEST_HEADING)).join(_letters(word)) for word in text.split()
    )
    return " ".join(words)


def _width(text: str) -> float:
    """In points at this size, and never too little."""

    def of(letter: str) -> float:
        if "U+" in letter:
            return 48
        if len(letter) > 1:
            return 9.6 * max(1, len(re.sub(r"\\[a-zA-Z]+|[\\{}$]", "", letter)))
        if letter in " .,:;!'()il":
            return 3.7
        return 5.2 if re.fullmatch(r"[0-9a-ln-vx-z/-]", letter) else 9.6 if letter in "MWÆŒ®©" else 7.8

    return sum(map(of, _letters(text)))


def _parts(table: Table) -> Iterator[str]:
    """As many tables as it takes for the columns to fit; each repeats the labels."""
    labels = list(range(table.labels))
    widths, wrapped = [], set()
    for at, (heading, *cells) in enumerate(zip(table.header, *table.rows, strict=True)):
        body, head = max(map(_width, cells), default=0), _width(heading)
        widths.append(min(max(body, min(head, _WIDEST_HEADING)), _WIDEST_COLUMN))
        if widths[at] < max(body, head):
            wrapped.add(at)
    groups: list[list[int]] = [[]]
    for at in range(table.labels, len(widths)):
        if groups[-1] and sum(widths[each] + _GAP for each in [*labels, *groups[-1], at]) > _PAGE:
            groups.append([])
        groups[-1].append(at)
    for number, group in enumerate(groups, 1):
        title = table.title + f" (part {number} of {len(groups)})" * (len(groups) > 1)
        columns = {at: widths[at] if at in wrapped else None for at in labels + group}
        yield _longtable(table, f"{title}. {table.note}" if number == 1 else title, columns)


def _longtable(table: Table, caption: str, columns: dict[int, float | None]) -> str:
    """`columns` gives the width of those that wrap."""

    def kind(at: int) -> str:
        side, ragged = ("l", "right") if at < table.labels else ("r", "left")
        return rf">{{\ragged{ragged}\arraybackslash}}p{{{columns[at]:.0f}pt}}" if columns[at] else side

    def line(cells: Sequence[str], figures: bool = True) -> str:
        texts = {at: _wrapping(cells[at]) if columns[at] else "".join(_letters(cells[at])) for at in columns}
        signed = (
            re.sub(r"(?<!\S)-(?!-)", "$-$", text) if figures and at >= table.labels else text
            for at, text in texts.items()
        )
        return " & ".join(signed) + r" \\"

    head = (r"\toprule", line(table.header, figures=False), r"\midrule")
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{''.join(map(kind, columns))}}}",
            rf"\caption[]{{{_wrapping(caption)}}} \\",
            *(*head, r"\endfirsthead", *head, r"\endhead"),
            *map(line, table.rows),
            r"\bottomrule",
            "\\end{longtable}\n",
        ]
    )
