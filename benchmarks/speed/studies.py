"""What a study costs: overhead, speed-up, growth with the number of runs, and a sweep from a page."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil

from benchmarks.sections import markdown_table
from optlab.problems.spec import ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.studies.jobs import store
from optlab.studies.plan import Plan
from optlab.studies.plan_file import load_plan, plan_to_toml
from optlab.studies.sweep import Sweep, spread

Row = tuple[str, str, str]
_ROUNDS = 3

# A new process for each study, since peak memory never falls. The second figure is the largest worker's.
_MEASURED = """
import resource, sys
from optlab.cli import main
code = main(sys.argv[1:])
print(*(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)))
sys.exit(code)
"""


def plan_of(runs: int, budget: int) -> Plan:
    return load_plan({"problems": ["g07"], "methods": ["de"], "runs": runs, "budget": budget})


def study(plan: Plan, workers: int) -> tuple[float, list[float]]:
    """Seconds for the whole command, start-up included, and its peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plan.toml")).write_text(plan_to_toml(plan), encoding="utf-8")
        words = ["study", str(path), "--out", str(Path(folder, "out")), "--jobs", str(workers)]
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-c", _MEASURED, *words], capture_output=True, check=True)
        seconds = time.perf_counter() - start
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return seconds, [int(peak) / unit for peak in done.stdout.split()[-2:]]


def extra_processor_time(plan: Plan) -> float:
    """The study runs beside the bare runs, on one core where that can be set, so both feel the same drift."""
    process, before = psutil.Process(), os.times()
    pin = getattr(process, "cpu_affinity", lambda cores=(): [])
    allowed = pin()
    pin(allowed[:1])
    with ThreadPoolExecutor() as beside:
        running = beside.submit(study, plan, 1)
        for run in range(1, plan.total + 1):
            plan.setup(0, 0, run).run()
        running.result()
    pin(allowed)
    user, system, child_user, child_system, _ = np.subtract(os.times(), before)
    return float((child_user + child_system) / (user + system) - 1)


def speed(runs: int, budget: int) -> list[Row]:
    def summary(values: list[float], form: str) -> str:
        return f"{np.median(values):{form}} ({min(values):{form}} to {max(values):{form}})"

    plan = plan_of(runs, budget)
    extra = [extra_processor_time(plan) for _ in range(_ROUNDS)]
    gains = [study(plan, 1)[0] / study(plan, 2)[0] for _ in range(_ROUNDS)]
    return [
        (f"Processor time over {runs:,} bare runs", summary(extra, ".1%"), "under 5%"),
        ("Two workers against one", summary(gains, ".2f"), "at least 1.7"),
    ]


def growth(runs: int) -> list[Row]:
    rows = []
    for count in (runs, 10 * runs):
        seconds, (command, worker) = study(plan_of(count, 1000), 2)
        measured = f"{seconds:.1f} s; {command:.0f} MB, a worker {worker:.0f} MB"
        rows.append((f"{count:,} runs of 1,000 evaluations", measured, "time linear, memory flat"))
    return rows


def sweep(side: int) -> list[Row]:
    setup = Setup(ProblemSpec("space-paper"), MethodSpec("sgo", options={"population": 30}), budget=20_000)
    parameters = setup.method.build().algorithm.parameters
    keys = [key for key, each in parameters.items() if each.main and isinstance(each.default, float)][:2]
    grid = Sweep(setup, {key: spread(parameters[key], side) for key in keys})
    with tempfile.TemporaryDirectory() as folder:
        os.environ[store.FOLDER_VARIABLE] = folder
        start, first = time.perf_counter(), None
        job = store.submit(grid.plan())
        while (status := store.status(job)).active:
            if first is None and status.done >= 2 * grid.runs:
                first = time.perf_counter() - start
            time.sleep(0.05)
        seconds = time.perf_counter() - start
    if status.state != "finished":
        raise SystemExit(status.message)
    return [
        (f"A {side} × {side} sweep of SGO, {status.total} runs", f"{seconds:.1f} s", "under 20 s"),
        ("Its first two cells", f"{first or seconds:.1f} s", "within 2 s"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="the size of the smaller studies")
    parser.add_argument(
        "--budget", type=int, default=20_000, help="evaluations a run, for overhead and speed"
    )
    parser.add_argument("--side", type=int, default=10, help="values of each swept parameter")
    chosen = parser.parse_args()
    rows = [*speed(chosen.runs, chosen.budget), *growth(chosen.runs), *sweep(chosen.side)]
    print(markdown_table([("Figure", "Measured", "Target"), *rows]))


if __name__ == "__main__":
    main()
