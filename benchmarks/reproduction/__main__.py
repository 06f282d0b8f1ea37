"""Add runs to the shipped reproductions, and rewrite their verdicts and docs/evidence/sources.md.

    python -m benchmarks.reproduction --minutes 60      # the rows that are shortest of runs go first
    python -m benchmarks.reproduction ipaes --runs 10   # one table
    python -m benchmarks.reproduction --minutes 0       # only judge the stored runs again

Runs have the seeds of `optlab reproduce`. To save time, one ends once its error is a tenth of what its
table counts as none. After a change to a method, delete its lines from the file of runs.
"""

import argparse
import math
from pathlib import Path

from benchmarks.reproduction.evidence import PAGE, page
from benchmarks.reproduction.stored_runs import RUNS, cells, load, merged, save, ship, top_up
from optlab.studies.analysis.report_formats import text_table
from optlab.studies.execution.pools import cores
from optlab.studies.published.reproduction import load_reproduction, table_names
from optlab.studies.published.reproduction_report import overview


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="default: all")
    parser.add_argument("--runs", type=int, default=10_000, help="at most so many (default: as published)")
    parser.add_argument("--minutes", type=float, default=math.inf, help="start no run after this time")
    parser.add_argument("--jobs", type=int, default=cores())
    parser.add_argument("--merge", nargs="+", type=Path, default=[], help="files of runs made elsewhere")
    chosen = parser.parse_args()
    tables = [load_reproduction(name) for name in chosen.tables or table_names()]
    if missing := [path for path in chosen.merge if not path.is_file()]:
        parser.error(f"{missing[0]} is no file")
    save(merged(map(load, [RUNS, *chosen.merge])), RUNS)
    if chosen.minutes:
        wanted = [cell for table in tables for cell in cells(table)]
        top_up(RUNS, wanted, chosen.runs, chosen.minutes, chosen.jobs)
    store = load()
    for table in tables:
        ship(table, store)
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
    print(text_table(overview(tables)))


if __name__ == "__main__":
    main()
