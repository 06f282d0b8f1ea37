"""A report as plain text, HTML, LaTeX and CSV. In each, a label stays text."""

import re
import textwrap
from collections.abc import Sequence
from html import escape

from optlab.studies.analysis.report import Report, Table
from optlab.studies.results import to_csv

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24 }
main { margin: 2rem auto; max-width: 76rem; padding: 0 1rem }
h2 { margin: 2.5rem 0 0.25rem }
p { max-width: 52rem; margin: 0.25rem 0 0.75rem }
h2 + p { color: #4a535e }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 0.7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #d8dde3 }
thead th { border-bottom: 2px solid #1b1f24 }
.label { text-align: left; white-space: normal }
"""

_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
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
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "ο": "o",
}
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_GREEK += " upsilon phi chi psi omega Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
_LATEX |= {a: f"$\\{b}$" for a, b in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΠΣΦΨΩ", _GREEK.split(), strict=True)}


def report_files(report: Report) -> dict[str, bytes]:
    """File name -> content, for a folder or for download buttons."""
    files = {"report.html": to_html(report).encode(), "report.tex": to_latex(report).encode()}
    for table in report.tables:
        text = to_csv(table.numbers)
        files[f"{table.name}.csv"] = text.encode("utf-8" if text.isascii() else "utf-8-sig")
    return files


def to_text(report: Report) -> str:
    text = "\n\n".join(["\n".join(report.notes), *map(text_table, report.tables)])
    # A label from someone's file must not steer the terminal.
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def text_table(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    lines = [
        "  ".join(
            (cell.ljust if at < table.labels else cell.rjust)(widths[at]) for at, cell in enumerate(row)
        ).rstrip()
        for row in [table.header, ["-" * width for width in widths], *table.rows]
    ]
    return "\n".join([table.title, *lines, textwrap.fill(table.note, 100)])


def to_html(report: Report) -> str:
    """One page, with no script and nothing to fetch."""
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<title>Study report</title>\n<link rel="icon" href="data:,">\n<style>{_STYLE}</style>\n</head>',
            "<body>\n<main>\n<h1>Study report</h1>",
            *(f"<p>{escape(note)}</p>" for note in report.notes),
            *map(html_table, report.tables),
            "</main>\n</body>\n</html>\n",
        ]
    )


def html_table(table: Table) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        starts = [f'<{tag} class="label">' if at < table.labels else f"<{tag}>" for at in range(len(cells))]
        return f"<tr>{''.join(f'{a}{escape(b)}</{tag}>' for a, b in zip(starts, cells, strict=True))}</tr>"

    return "\n".join(
        [
            f"<h2>{escape(table.title)}</h2>\n<p>{escape(table.note)}</p>",
            f'<div tabindex="0"><table>\n<thead>{line(table.header, "th")}</thead>\n<tbody>',
            *(line(row, "td") for row in table.rows),
            "</tbody>\n</table></div>",
        ]
    )


def to_latex(report: Report) -> str:
    """A whole document, whose tables can be copied into a paper."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage[T1]{fontenc}",
            r"\usepackage[landscape,margin=15mm]{geometry}",
            r"\usepackage{booktabs,longtable}",
            r"\begin{document}",
            r"\small",
            *(f"{_latex(note)}\n" for note in report.notes),
            *map(_latex_table, report.tables),
            "\\end{document}\n",
        ]
    )


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in " ".join(text.split()))


def _latex_table(table: Table) -> str:
    def line(cells: Sequence[str]) -> str:
        figures = (re.sub(r"(?<!\S)-(?!-)", "$-$", _latex(cell)) for cell in cells[table.labels :])
        return " & ".join([*map(_latex, cells[: table.labels]), *figures]) + r" \\"

    columns = "l" * table.labels + "r" * (len(table.header) - table.labels)
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{_latex(table.title)}. {_latex(table.note)}}} \\",
            *(r"\toprule", line(table.header), r"\midrule", r"\endfirsthead"),
            *(r"\toprule", line(table.header), r"\midrule", r"\endhead"),
            *map(line, table.rows),
            r"\bottomrule",
            "\\end{longtable}\n",
        ]
    )
