"""What runs in a worker. It loads neither pandas nor SciPy, so that a worker starts quickly."""

import contextlib
import gc
import math
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from optlab.core.errors import OptlabError, plain_name
from optlab.core.population import EQUALITY_TOLERANCE
from optlab.core.problem import Problem
from optlab.plugins import load_plugins, loaded_plugins, register, registered_from_python
from optlab.result import Result
from optlab.run import solve
from optlab.studies.plan import Plan, Task
from optlab.studies.records import COLUMNS, Record, thin

#: A listed optimum that misses its constraints by more than this is no feasible value to aim for (g20).
_FAR_FROM_FEASIBLE = 0.01
_first_seen: dict[str, bytes | None] = {}
#: Problems already built, each with its best known value; some take longer to build than a short run.
_problems: dict[str, tuple[Problem, float | None]] = {}


class Additions(NamedTuple):
    """What a user has added: plug-in files as (path, content), and things registered from Python."""

    plugins: tuple[tuple[str, bytes], ...]
    pickled: tuple[bytes, ...]


def additions_for(plan: Plan) -> Additions:
    names = {each.spec.name for each in plan.problems}
    for method in (each.spec.build() for each in plan.methods):
        names |= {part.name for part in (method.algorithm, method.handler, *method.operators)}
        # A hybrid names its first stage in a parameter.
        names |= {value for value in method.algorithm.values.values() if isinstance(value, str)}
    used = set(map(plain_name, names))
    return Additions(
        tuple((path, Path(path).read_bytes()) for path in loaded_plugins()),
        tuple(_pickled(thing) for thing in registered_from_python() if plain_name(thing.name) in used),
    )


def _pickled(thing: Any) -> bytes:
    import cloudpickle

    # By value, since a worker may be unable to import the module that defines it.
    callables = [getattr(thing.batch, "objective", None)] if isinstance(thing, Problem) else []
    sources = [getattr(each, "_function", None) for each in callables] or [thing]
    homes = {str(getattr(each, "__module__", "")) for each in sources}
    modules = [sys.modules[name] for name in homes if name in sys.modules and not _is_library(name)]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(thing)
    except Exception as error:
        raise OptlabError(
            f"{thing.name} cannot be sent to a worker ({error}); register it in a plug-in file instead."
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _is_library(module: str) -> bool:
    top = module.partition(".")[0]
    path = Path(getattr(sys.modules[module], "__file__", None) or "")
    return top == "optlab" or top in sys.stdlib_module_names or "site-packages" in path.parts


@lru_cache(maxsize=1)
def _install(additions: Additions) -> None:
    _problems.clear()
    for name, content in additions.plugins:
        path = Path(name)
        # A cluster's worker may lack the file, or have loaded an earlier version for an earlier study.
        if not path.is_file() or not path.read_bytes() == _first_seen.setdefault(name, content) == content:
            _first_seen[name] = None
            path = Path(tempfile.mkdtemp(prefix="optlab-")) / path.name
            path.write_bytes(content)
        load_plugins([path])
    for pickled in additions.pickled:
        try:
            register(pickle.loads(pickled))
        except Exception as error:
            raise OptlabError(
                f"A worker cannot load what was registered ({error}); use a plug-in file."
            ) from error


def _wait_for_end(parent: int) -> None:
    if sys.platform == "win32":
        # There the parent's id stays after its end.
        from _winapi import INFINITE, SYNCHRONIZE, OpenProcess, WaitForSingleObject

        with contextlib.suppress(OSError):  # it has ended already
            WaitForSingleObject(OpenProcess(SYNCHRONIZE, False, parent), INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.25)


def start_local_worker(parent: int) -> None:
    """Leave Ctrl+C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        _wait_for_end(parent)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    gc.freeze()  # the pool collects garbage every second, which need not visit the imported modules


def run_batch(additions: Additions, tasks: Sequence[Task]) -> tuple[list[Record], float]:
    """The records of some runs of one problem and method, and the seconds that each took on average."""
    _install(additions)
    if not tasks:
        return [], 0.0
    spec = tasks[0].setup.problem
    if (built := _problems.get(repr(spec))) is None:
        problem = spec.build()
        built = _problems[repr(spec)] = problem, best_known(problem)
    started = time.perf_counter()
    records = [_run(task, *built) for task in tasks]
    return records, (time.perf_counter() - started) / len(tasks)


def best_known(problem: Problem) -> float | None:
    if problem.best_f is None or not math.isfinite(problem.best_f):
        return None
    if problem.best_x is not None and problem.evaluate(problem.best_x).violation[0] > _FAR_FROM_FEASIBLE:
        return None
    return float(problem.best_f)


def _run(task: Task, problem: Problem, best: float | None) -> Record:
    setup = task.setup
    goal = None if best is None else best + task.tolerance
    try:
        result = solve(
            problem,
            setup.method.build(),
            budget=setup.budget,
            generations=setup.generations,
            target=goal if task.stop_at_success else None,
            seed=setup.seed,
        )
        record = _blank(task) | _measures(result)
    except (Exception, SystemExit) as error:
        record = failed(
            task, " ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())])
        )
    else:
        if best is not None and goal is not None:
            hits = (each.evaluations for each in result.history if each.violation == 0 and each.f <= goal)
            record["nfev_to_success"] = next(hits, None)
            record["error"] = result.fun - best if result.feasible else None
    if best is not None:
        record |= {"best_known": best, "success": record["nfev_to_success"] is not None}
    return record


def failed(task: Task, reason: str) -> Record:
    return _blank(task) | {"failure": " ".join(reason.split())[:500].encode(errors="replace").decode()}


def _blank(task: Task) -> Record:
    return dict.fromkeys(COLUMNS) | {
        "problem": task.problem.label,
        "dim": task.problem.dim,
        "method": task.method,
        "run": task.run,
        "seed": task.setup.seed,
        "feasible": False,
        "number": task.number,
        "x": [],
        "curve": [],
    }


def _measures(result: Result) -> Record:
    return {
        "fun": result.fun,
        "violation": result.violation,
        "feasible": result.feasible,
        "nfev": result.nfev,
        "mean_violation": _mean_violation(result),
        "x": result.x.tolist(),
        "curve": [tuple(each) for each in thin(result.history)],
        "counts": dict(sorted(result.counts.items())),
    }


def _mean_violation(result: Result) -> float:
    """The CEC reports' measure: per constraint, and with no tolerance taken off a violated equality."""
    if result.feasible or math.isinf(result.violation):
        return result.violation
    values = result.problem.evaluate(result.x)
    unmet = int((abs(values.h) > EQUALITY_TOLERANCE).sum())
    return (result.violation + unmet * EQUALITY_TOLERANCE) / (values.g.size + values.h.size)
