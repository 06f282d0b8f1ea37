"""A report as plain text, HTML and CSV. In each, a label stays text."""

import re
import textwrap
from collections.abc import Sequence
from html import escape

from optlab.studies.analysis.latex import to_latex
from optlab.studies.analysis.report import Report, Table
from optlab.studies.results import to_csv

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24 }
main { margin: 2rem auto; max-width: 76rem; padding: 0 1rem }
h2 { margin: 2.5rem 0 0.25rem }
p { max-width: 52rem; margin: 0.25rem 0 0.75rem }
h2 + p { color: #4a535e }
div[tabindex] { overflow-x: auto }
.charts { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)) }
figure { margin: 0; min-width: 0; break-inside: avoid }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 0.7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #d8dde3 }
thead th { border-bottom: 2px solid #1b1f24; white-space: normal }
.label { text-align: left; white-space: normal; min-width: 7rem }
"""


def report_files(report: Report, charts: str = "") -> dict[str, bytes]:
    """File name -> content, for a folder or for download buttons."""
    files = {"report.html": to_html(report, charts).encode(), "report.tex": to_latex(report).encode()}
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


def to_html(report: Report, charts: str = "") -> str:
    """One page with nothing to fetch. `charts` is HTML, and stands before the tables."""
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<title>Study report</title>\n<link rel="icon" href="data:,">\n<style>{_STYLE}</style>\n</head>',
            "<body>\n<main>\n<h1>Study report</h1>",
            *(f"<p>{escape(note)}</p>" for note in report.notes),
            charts,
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
