"""`optlab study`: run a plan."""

import argparse
import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from optlab.cli.common import Commands, add_plugin_option

if TYPE_CHECKING:
    from optlab.studies.execution.runner import Progress


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "study",
        help="run a plan of problems, methods and repeats",
        description="Run a plan on all cores. If it is stopped, the same command resumes it.",
    )
    parser.add_argument("plan", metavar="PLAN", help="a TOML file")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--jobs", metavar="N", type=int, help="worker processes (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add_plugin_option(parser)
    parser.set_defaults(run=run)


def run(chosen: argparse.Namespace) -> None:
    from optlab.studies.execution.runner import run_plan
    from optlab.studies.folder import RESULTS
    from optlab.studies.plan_file import load_plan

    plan, meter = load_plan(chosen.plan), Meter()
    try:
        outcome = run_plan(plan, chosen.out, chosen.jobs, chosen.scheduler, meter.show)
    except KeyboardInterrupt:
        meter.end_line()
        print("Stopped. Finished runs are kept; the same command resumes.", file=sys.stderr)
        raise
    finally:
        meter.end_line()
    if outcome.failures:
        print(f"{outcome.failures:,} of the runs failed; the column 'failure' says why.", file=sys.stderr)
    print(f"For the tables: optlab report {chosen.out}", file=sys.stderr)
    print(chosen.out / RESULTS)


class Meter:
    """One line that changes on a terminal; in a log, a new line every few seconds."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix
        self._terminal = sys.stderr.isatty()
        self._start = self._shown = time.monotonic()
        self._resumed_at: int | None = None
        self._open = False

    def show(self, progress: "Progress") -> None:
        (done, total, failures), now = progress, time.monotonic()
        if self._resumed_at is None:
            self._resumed_at = done
        elif done < total and now - self._shown < (0.2 if self._terminal else 5):
            return
        line = f"{self._prefix}{done:,} of {total:,} runs ({100 * done // total}%)"
        line += f", {failures:,} failed" if failures else ""
        if self._resumed_at < done < total:
            left = (now - self._start) * (total - done) / (done - self._resumed_at)
            line += f", about {timedelta(seconds=round(left))} left"
        elif 0 < done == self._resumed_at:
            line += " were already in the folder"
        print(f"\r{line:<70}" if self._terminal else f"{line}\n", end="", file=sys.stderr, flush=True)
        self._shown, self._open = now, self._terminal

    def end_line(self) -> None:
        if self._open:
            print(file=sys.stderr)
        self._open = False
