"""`optlab reproduce`: the sources' tables, published beside measured."""

import argparse
import sys
import tempfile
import textwrap
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from optlab.cli.common import Commands
from optlab.cli.study import Meter
from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.problems.cec2010.data import DataMissing
from optlab.studies.published.reproduction import QUICK_RUNS, Reproduction, load_reproduction, table_names

if TYPE_CHECKING:
    from optlab.studies.plan import Plan

_RUNS = Parameter(1, low=1, high=10_000, name="runs")


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "reproduce",
        help="rerun the sources' tables and compare",
        description="Run published tables at their settings, and print each figure beside ours with a "
        "verdict. All of them in full take hours; try --shipped or --quick first.",
    )
    parser.add_argument(
        "table", metavar="TABLE", nargs="?", help=f"{', '.join(table_names())} (default: all)"
    )
    parser.add_argument(
        "--quick", action="store_true", help=f"a few rows of the cheaper tables, {QUICK_RUNS} runs each"
    )
    parser.add_argument("--shipped", action="store_true", help="print the verdicts that come with optlab")
    parser.add_argument("--runs", metavar="N", type=int, help="runs a row (default: as published)")
    parser.add_argument("--jobs", metavar="N", type=int, help="worker processes (default: one a core)")
    parser.add_argument("--out", metavar="DIR", type=Path, help="keep the runs here, and resume from them")
    parser.set_defaults(run=run)


def run(chosen: argparse.Namespace) -> None:
    from optlab.studies.folder import check
    from optlab.studies.published.reproduction_report import RULE

    if chosen.shipped:
        _print_shipped(chosen)
        return
    if chosen.out and chosen.out.is_file():
        raise OptlabError(f"{chosen.out} is a file; name a folder for the results.")
    tables = _planned(chosen)
    with nullcontext(chosen.out) if chosen.out else tempfile.TemporaryDirectory(prefix="optlab-") as place:
        folders = [(each, {Path(place, name): plan for name, plan in plans}) for each, plans in tables]
        # All at once, so that a refusal does not come hours into the work.
        for _, plans in folders:
            for folder, plan in plans.items():
                check(folder, plan)
        try:
            for reproduction, plans in folders:
                print(_reproduced(reproduction, plans, chosen), end="\n\n", flush=True)
        except KeyboardInterrupt:
            advice = (
                "The same command resumes." if chosen.out else "With --out DIR, runs are kept and resume."
            )
            print(f"Stopped. {advice}", file=sys.stderr)
            raise
    print(textwrap.fill(RULE, 100))


def _planned(chosen: argparse.Namespace) -> list[tuple[Reproduction, list[tuple[str, "Plan"]]]]:
    runs = None if chosen.runs is None else _RUNS.read(chosen.runs)
    tables = []
    for reproduction in map(load_reproduction, table_names() if chosen.table is None else [chosen.table]):
        if chosen.quick and not any("quick" in plan for plan in reproduction.plans):
            if chosen.table is not None:
                raise OptlabError(f"{reproduction.name} has no quick part; use --runs 1, or --shipped.")
            continue
        try:
            tables.append((reproduction, list(reproduction.checked_plans(runs, chosen.quick))))
        except DataMissing as error:
            if chosen.table is not None:
                raise
            print(f"Skipping {reproduction.name}. {error}", file=sys.stderr)
    return tables


def _reproduced(reproduction: Reproduction, plans: dict[Path, "Plan"], chosen: argparse.Namespace) -> str:
    from optlab.studies.analysis.report_formats import text_table
    from optlab.studies.execution.runner import run_plan
    from optlab.studies.folder import read_records
    from optlab.studies.published.reproduction_report import comparison, pair_summary

    for number, (folder, plan) in enumerate(plans.items(), 1):
        meter = Meter(f"{reproduction.name}, plan {number} of {len(plans)}: ")
        try:
            run_plan(plan, folder, chosen.jobs, progress=meter.show)
        finally:
            meter.end_line()
    records = [record for folder in plans for record in read_records(folder)]
    table = comparison(reproduction, records, chosen.quick)
    return "\n\n".join(map(text_table, [table, *pair_summary(table)]))


def _print_shipped(chosen: argparse.Namespace) -> None:
    from optlab.studies.analysis.report_formats import text_table
    from optlab.studies.published.reproduction_report import RULE, overview, pair_summary, shipped

    if chosen.quick or any(each is not None for each in (chosen.runs, chosen.jobs, chosen.out)):
        raise OptlabError("--shipped runs nothing; leave out --quick, --runs, --jobs and --out.")
    if chosen.table is None:
        table = overview(list(map(load_reproduction, table_names())))
    else:
        table = shipped(load_reproduction(chosen.table))
    print(*map(text_table, [table, *pair_summary(table)]), textwrap.fill(RULE, 100), sep="\n\n")
