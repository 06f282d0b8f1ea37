"""The tables of docs/evidence/sources.md, from the shipped verdicts."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.sections import markdown_table
from optlab.studies.published.agreement import Verdict
from optlab.studies.published.reproduction import Reproduction, load_reproduction, table_names
from optlab.studies.published.reproduction_report import run_counts, shipped_rows
from optlab.studies.published.verdict_rows import Row

PAGE = Path(__file__).parents[2] / "docs" / "evidence" / "sources.md"
MARK = "<!-- python -m benchmarks.reproduction writes the rest of this page. -->"
_AGAINST_PUBLISHED = {
    "agrees": {Verdict.AGREES},
    "better": {Verdict.BETTER},
    "worse or differs": {Verdict.WORSE, Verdict.DIFFERS},
    "undecided or too few runs": {Verdict.UNDECIDED, Verdict.TOO_FEW_RUNS},
    "published below optimum": {Verdict.BELOW_OPTIMUM},
}
_AGAINST_EACH_OTHER = Verdict.BETTER, Verdict.NO_DIFFERENCE, Verdict.WORSE


def _runs(rows: Sequence[Row]) -> str:
    return run_counts(rows).replace(" to ", "–")


def _published(tables: Sequence[Reproduction]) -> Iterator[list[str]]:
    yield ["table", "runs a row", "in full", *_AGAINST_PUBLISHED]
    for table in tables:
        rows = shipped_rows(table)
        counts = (sum(row["verdict"] in kinds for row in rows) for kinds in _AGAINST_PUBLISHED.values())
        yield [f"`{table.name}`", _runs(rows), str(table.runs), *map(str, counts)]


def _each_other(tables: Sequence[Reproduction]) -> Iterator[list[str]]:
    yield ["table", "method", "against", "runs a row", "problems won–tied–lost"]
    for table in tables:
        rows = shipped_rows(table)
        for number, pair in enumerate(table.pairs):
            own = [row for row in rows if [row["method"], row["against"]] == list(pair)]
            counts = (sum(row["verdict"] == kind for row in own) for kind in _AGAINST_EACH_OTHER)
            record = "–".join(map(str, counts))
            if unjudged := sum(row["verdict"] == Verdict.TOO_FEW_RUNS for row in own):
                record += f", too few runs on {unjudged}"
            yield ["" if number else f"`{table.name}`", *pair, _runs(own), record]


def page() -> str:
    tables = list(map(load_reproduction, table_names()))
    parts = [
        PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK,
        "## Against published figures",
        markdown_table(list(_published([table for table in tables if not table.pairs]))),
        "## One method against another",
        markdown_table(list(_each_other([table for table in tables if table.pairs]))),
    ]
    return "\n\n".join(parts) + "\n"
