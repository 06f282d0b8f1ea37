import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from optlab import OptlabError, param
from optlab.problems.spec import ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.studies.analysis.curves import median_curves
from optlab.studies.folder import create, open_journal
from optlab.studies.jobs import scheduler, store
from optlab.studies.plan_file import load_plan
from optlab.studies.sweep import Sweep, spread

LONG = {"problems": ["rosenbrock"], "methods": ["de"], "runs": 5000, "budget": 100_000}
SETUP = Setup(ProblemSpec("branin"), MethodSpec("de"), budget=600)


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTLAB_JOBS", str(tmp_path))
    monkeypatch.setattr(scheduler, "workers", lambda long: 1)
    monkeypatch.setattr(scheduler, "_NICENESS", (0, 0))  # or a busy machine would starve the tests
    yield
    for folder in tmp_path.iterdir():
        store._QUEUE.remove(folder)


def ended(job):
    while (status := store.status(job)).active:
        time.sleep(0.02)
    return status


def test_a_sweep_passes_a_long_job_and_survives_a_cancel(monkeypatch, tmp_path):
    monkeypatch.setattr(scheduler, "SHORT_SECONDS", 40)
    monkeypatch.setattr(scheduler, "WAITING_AT_MOST", (1, 1))
    first, second = store.submit(load_plan(LONG)), store.submit(load_plan(LONG))
    assert store.status(second)[:4] == ("queued", 0, 5000, 1)
    with pytest.raises(OptlabError, match="queue is full"):
        store.submit(load_plan(LONG))
    assert len(list(tmp_path.iterdir())) == 2

    sweep = Sweep(SETUP, {"population": [1, 10, 200], "generations": [1, 50]}, runs=3)
    job = store.submit(sweep.plan())
    assert store.status(job).state == store.status(first).state == "running"
    for each in (second, first, job):
        store.cancel(each)
        assert store.status(each).state == "cancelled"
    assert sweep.grid(store.results(job)).shape == (3, 2)
    store.resume(job)
    assert ended(job)[:3] == ("finished", 12, 12)

    results = store.results(job)
    grid = sweep.grid(results)
    assert grid.loc[1].isna().all()  # DE cannot run with one member
    values = [sweep.setup_of((10, 50), run).run().fun for run in (1, 2, 3)]
    assert grid.loc[10, 50] == np.median(values) - SETUP.problem.build().best_f
    assert sweep.leaders(results, count=1) == [(10, 50)]
    assert store.plan_of(job) == sweep.plan()
    assert median_curves(store.records(job))["method"].nunique() == 4


def test_a_job_that_cannot_run_says_why_without_a_path(tmp_path):
    plan = Sweep(SETUP, {"population": [10]}).plan()
    with open_journal(tmp_path / ("a" * 32), plan):
        store.resume("a" * 32)
        status = ended("a" * 32)
    assert status.state == "failed"
    assert "Another study is running in the job's folder" in status.message


def test_jobs_end_with_their_server():
    psutil = pytest.importorskip("psutil")
    script = f"""
import time
from optlab.studies.jobs import scheduler
from optlab.studies.jobs import store
from optlab.studies import plan_file
scheduler.workers, scheduler._NICENESS = lambda long: 1, (1, 1)
job = store.submit(plan_file.load_plan({LONG}))
while store.status(job).active and not store.status(job).done:
    time.sleep(0.02)
print(job, flush=True)
time.sleep(60)
"""
    root = Path(__file__).parents[3]
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=root, stdout=subprocess.PIPE, text=True
    ) as server:
        job = server.stdout.readline().strip()
        children = psutil.Process(server.pid).children(recursive=True)
        priorities = {child.nice() for child in children}
        server.kill()

    def alive(child):
        try:
            return child.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    for _ in range(600):
        time.sleep(0.05 * any(map(alive, children)))
    assert len(children) > 1
    assert not any(map(alive, children))
    if psutil.POSIX:  # Windows has no niceness
        assert priorities == {min(19, psutil.Process().nice() + 1)}
    assert store.status(job).state == "cancelled"


@pytest.mark.parametrize("job", ["", "..", "b" * 32, f"{'a' * 32}/.", None])
def test_an_id_is_never_a_path(job, tmp_path):
    create(tmp_path / ("a" * 32), load_plan(LONG))
    with pytest.raises(OptlabError, match="no such job"):
        store.status(job)


@pytest.mark.parametrize(
    "change",
    [
        {"runs": 10_001},
        {"budget": 10**10},
        {"methods": [{"algorithm": "de", "options": {"population": 9999}}]},
    ],
)
def test_a_plan_too_large_for_a_shared_server(change):
    with pytest.raises(OptlabError, match="shared server allows"):
        store.submit(load_plan(LONG | change))


def test_only_old_jobs_are_cleaned_up(tmp_path):
    for name, days, text in [
        ("a" * 32, 0.5, ""),
        ("b" * 32, 2, ""),
        ("c" * 32, 170, "x"),
        ("d" * 32, 190, "x"),
        ("mine", 900, ""),
    ]:
        create(tmp_path / name, load_plan(LONG))
        (journal := tmp_path / name / "runs.jsonl").write_text(text)
        os.utime(journal, (time.time() - days * 86_400,) * 2)
    store.clean_up()
    assert sorted(folder.name[0] for folder in tmp_path.iterdir()) == ["a", "c", "m"]


def test_the_recheck_uses_fresh_seeds():
    sweep = Sweep(SETUP, {"population": [10, 20, 30]})
    plan = sweep.recheck_plan([(30,), (10,)])
    assert [method.spec.options for method in plan.methods] == [{"population": 30}, {"population": 10}]
    assert len({*plan.seeds, *sweep.plan().seeds}) == 35


def test_a_sweep_of_an_unknown_key_is_refused():
    with pytest.raises(OptlabError, match="Did you mean population"):
        Sweep(SETUP, {"populaton": [10]}).plan()


def test_values_spread_over_a_slider():
    assert spread(param(1.0, slider=(0.01, 100), log=True), 5) == [0.01, 0.1, 1, 10, 100]
    assert spread(param(1, slider=(1, 3)), 10) == [1, 2, 3]
