"""The file of runs behind the shipped verdicts: reading it, adding to it and judging it."""

import csv
import heapq
import json
import math
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from optlab.studies.execution.pools import LocalPool
from optlab.studies.execution.worker import Additions, best_known, run_batch
from optlab.studies.plan import Plan, Task
from optlab.studies.published.reproduction import Reproduction
from optlab.studies.published.verdict_rows import verdict_rows
from optlab.studies.records import COLUMNS, Record

RUNS = Path(__file__).with_name("runs.jsonl")
_FIRST_GOAL = 10
_SAVE_SECONDS = 20
_KEPT_COUNTS = ("improvements by", "consensus")
#: Set-up, in words -> each run's "fun" and "violation", their "counts" by name, and the total "seconds".
Store = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Cell:
    """One method on one problem. Tables that have the same set-up share its runs."""

    plan: Plan
    first: int

    def task(self, done: int) -> Task:
        return self.plan.task(self.first + done)

    @property
    def key(self) -> str:
        setup = self.task(0).setup
        problem, method = setup.problem, setup.method
        parts = [problem.name, problem.dim, problem.shift and f"shift={problem.shift}", method.algorithm]
        parts += [method.handler, *method.operators, *(f"{k}={v}" for k, v in method.options.items())]
        return " ".join(str(part) for part in [*parts, setup.budget, setup.generations] if part)


def cells(table: Reproduction) -> Iterator[Cell]:
    for _, plan in table.checked_plans():
        plan = replace(plan, stop_at_success=True, tolerance=table.negligible / 10)
        yield from (Cell(plan, first) for first in range(0, plan.total, plan.runs))


def load(path: Path = RUNS) -> Store:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {entry.pop("setup"): entry for entry in map(json.loads, lines)}


def merged(stores: Iterable[Store]) -> Store:
    """Every file takes the seeds in the same order, so a set-up's longest entry holds the others."""
    entries = [entry for store in stores for entry in store.items()]
    return dict(sorted(entries, key=lambda entry: len(entry[1]["fun"])))


def save(store: Store, path: Path) -> None:
    lines = (json.dumps({"setup": key} | store[key], separators=(",", ":")) + "\n" for key in sorted(store))
    part = path.with_suffix(".part")
    part.write_text("".join(lines), encoding="utf-8", newline="\n")
    part.replace(path)


def add(store: Store, key: str, record: Record, seconds: float) -> None:
    if record["failure"]:
        raise SystemExit(f"{key}: {record['failure']}")
    entry = store.setdefault(key, {"seconds": 0, "fun": [], "violation": [], "counts": {}})
    counts = {name: n for name, n in record["counts"].items() if name.startswith(_KEPT_COUNTS)}
    for name in sorted(counts.keys() | entry["counts"].keys()):
        entry["counts"].setdefault(name, [0] * len(entry["fun"])).append(counts.get(name, 0))
    entry["fun"].append(float(f"{record['fun']:.14g}"))
    entry["violation"].append(float(f"{record['violation']:.6g}") or 0)
    entry["seconds"] = round(entry["seconds"] + seconds, 3)


def timed_run(task: Task) -> tuple[Record, float]:
    started = time.process_time()
    (record,), _ = run_batch(Additions((), ()), [task])
    return record, time.process_time() - started


def top_up(path: Path, wanted: Iterable[Cell], most: int, minutes: float, jobs: int) -> None:
    """Ten runs everywhere come first. Runs in proportion to 1/√cost give the least variance for the time."""
    store, by_key = load(path), {cell.key: cell for cell in sorted(wanted, key=lambda each: each.plan.runs)}
    queue: list[tuple[bool, float, str, int]] = []

    def enqueue(key: str) -> None:
        done = len(store[key]["fun"]) if key in store else 0
        if done < min(most, by_key[key].plan.runs):
            turn = math.sqrt(done * store[key]["seconds"]) if done else 0.0
            heapq.heappush(queue, (done >= _FIRST_GOAL, turn, key, done))

    for key in by_key:
        enqueue(key)
    end, saved = time.monotonic() + 60 * minutes, time.monotonic()
    running: dict[Future[Any], str] = {}
    with closing(LocalPool(jobs)) as pool:
        try:
            while running or (queue and time.monotonic() < end):
                while queue and len(running) < jobs and time.monotonic() < end:
                    *_, key, done = heapq.heappop(queue)
                    running[pool.submit(timed_run, by_key[key].task(done))] = key
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    add(store, key := running.pop(future), *future.result())
                    enqueue(key)
                if time.monotonic() > saved + _SAVE_SECONDS:
                    save(store, path)
                    saved = time.monotonic()
        finally:
            save(store, path)


def records(table: Reproduction, store: Store) -> Iterator[Record]:
    """The table's stored runs, as a study would give them."""
    for cell in cells(table):
        if entry := store.get(cell.key):
            task = cell.task(0)
            best = best_known(task.problem.spec.build())
            for done, fun in enumerate(entry["fun"][: table.runs]):
                violation = entry["violation"][done]
                yield dict.fromkeys(COLUMNS) | {
                    "problem": task.problem.label,
                    "dim": task.problem.dim,
                    "method": task.method,
                    "run": done + 1,
                    "fun": fun,
                    "violation": violation,
                    "feasible": violation == 0,
                    "best_known": best,
                    "error": None if violation or best is None else fun - best,
                    "counts": {name: counts[done] for name, counts in entry["counts"].items()},
                }


def ship(table: Reproduction, store: Store) -> None:
    rows = verdict_rows(table, records(table, store))
    with table.verdicts_file.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [*map(list, rows[:1]), *(row.values() for row in rows)]
        )
