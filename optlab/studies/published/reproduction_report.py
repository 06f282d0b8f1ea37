"""Verdicts as tables to show, from fresh runs or from the files that ship with optlab."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from optlab.studies.analysis.report import Table
from optlab.studies.published.agreement import Verdict
from optlab.studies.published.reproduction import Reproduction
from optlab.studies.published.verdict_rows import Row, verdict_rows
from optlab.studies.records import Record

RULE = (
    "A row agrees if published and measured differ by no more than 'allowed': the rounding of the printed "
    "figure, plus what chance gives two sets of runs of one method 95 times in 100. Otherwise ours is better "
    "or worse. It is undecided if chance allows the difference although one error is over ten times the "
    "other, or two rates are over 25 points apart. Values are of the feasible runs. Rates are compared by "
    "Fisher's exact test, and two of our methods by a rank-sum test. About one row in twenty differs by "
    "chance."
)


def comparison(table: Reproduction, records: Sequence[Record], quick: bool = False) -> Table:
    """The verdicts on these runs."""
    rows = verdict_rows(table, records)
    return _shown(table, rows, list(_caveats(table, rows, records, quick)))


def shipped_rows(table: Reproduction) -> list[Row]:
    with table.verdicts_file.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def shipped(table: Reproduction) -> Table:
    early = f"A run ended once it was within {table.negligible / 10:g} of the best known value."
    return _shown(table, shipped_rows(table), [early] * (table.statistic != "improved"))


def overview(tables: Sequence[Reproduction]) -> Table:
    """A line for each table of shipped verdicts."""
    header = ("table", "verdicts", "runs", "in full")
    rows = [
        (table.name, tally(found), run_counts(found), str(table.runs))
        for table in tables
        for found in [shipped_rows(table)]
    ]
    note = "'In full' is the source's number of runs, or ours where it gives none."
    return Table("verdicts", "All tables", note, header, rows, 2, pd.DataFrame(rows, columns=header))


def tally(rows: Sequence[Row]) -> str:
    counts = Counter(row["verdict"] for row in rows)
    return "; ".join(f"{each}: {counts[each]}" for each in Verdict if counts[each]) or "no verdicts"


def run_counts(rows: Sequence[Row]) -> str:
    counts = sorted({int(row["runs"]) for row in rows}) or [0]
    return str(counts[0]) if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"


def _shown(table: Reproduction, rows: Sequence[Row], caveats: Sequence[str]) -> Table:
    header = list(rows[0]) if rows else ["verdict"]
    notes = [f"{tally(rows).capitalize()}."]
    notes += [f"Runs a row: {run_counts(rows)}, of {table.runs} in full.", table.note, *caveats]
    return Table(
        table.name,
        f"{table.name}: {table.source.short_credit}\n{table.title}",
        " ".join(filter(None, notes)),
        header,
        [list(map(str, row.values())) for row in rows],
        header.index("verdict") + 1,
        pd.DataFrame(rows),
    )


def pair_summary(shown: Table) -> list[Table]:
    """Where methods are compared, the verdicts of each pair of methods, counted; otherwise nothing."""
    if "against" not in shown.header:
        return []
    kinds = Verdict.BETTER, Verdict.NO_DIFFERENCE, Verdict.WORSE
    rows = [
        [*map(str, pair), *(str((own["verdict"] == kind).sum()) for kind in kinds), str(len(own))]
        for pair, own in shown.numbers.groupby(["method", "against"], sort=False)
    ]
    header = ["method", "against", *kinds, "problems"]
    return [Table("pairs", "In all", "", header, rows, 2, pd.DataFrame(rows, columns=header))]


def _caveats(
    table: Reproduction, rows: Sequence[Row], records: Sequence[Record], quick: bool
) -> Iterator[str]:
    if quick and any(each.get("quick", []) != each.get("problems") for each in table.plans):
        yield "This quick run leaves rows out, so its counts are not comparable with the whole table's."
    judged = {(row["method"], row["problem"]) for row in rows if row.get("of") != "success rate"}
    ran = dict.fromkeys((record["method"], record["problem"]) for record in records)
    if not table.pairs and (unpublished := [" on ".join(each) for each in ran if each not in judged]):
        yield f"No usable figure is published for {', '.join(unpublished)}."
    if failures := [record["failure"] for record in records if record["failure"]]:
        yield f"{len(failures)} of the runs failed and count as infeasible. The first: {failures[0]}"
