import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import optlab
from optlab.algorithms.base import ALGORITHMS
from optlab.problems.catalogue import PROBLEMS
from optlab.studies.execution.runner import run_plan
from optlab.studies.execution.worker import Additions, run_batch
from optlab.studies.folder import open_journal
from optlab.studies.plan_file import load_plan
from optlab.studies.results import read_results

ROOT = Path(__file__).parents[3]
FORMAT_1 = Path(__file__).parents[1] / "format_1"
PLAN = {
    "problems": ["branin", "g06"],
    "runs": 7,
    "budget": 1500,
    "methods": [{"algorithm": "de", "label": "=1+1"}, {"algorithm": "pso", "options": {"population": 20}}],
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    optlab.run_study(PLAN, folder, jobs=1)
    return folder


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def command(finished, out, *more):
    return [sys.executable, "-m", "optlab", "study", finished / "plan.toml", "--out", out, *more]


def test_a_row_repeats_in_minimize(finished):
    results = read_results(finished)
    assert len(results) == 28
    row = results.query("problem == 'branin' and method != '=1+1' and success").iloc[0]
    again = dict(options={"population": 20}, budget=1500, seed=row["seed"])  # noqa: C408
    assert optlab.minimize("branin", "pso", **again).fun == row["fun"]
    stopped = optlab.minimize("branin", "pso", target=row["best_known"] + 1e-4, **again)
    assert stopped.history[-1].evaluations == row["nfev_to_success"]


def test_a_torn_folder_resumes_to_the_same_bytes_on_more_workers(finished, copy):
    for name, kept in [("runs.jsonl", 0.4), ("results.csv", 0.2)]:
        os.truncate(copy / name, int(kept * (copy / name).stat().st_size))
    assert "unfinished" in read_results(copy).attrs["notes"][0]
    seen = []
    run_plan(load_plan(PLAN), copy, jobs=2, progress=seen.append)
    assert 0 < seen[0].done < 28
    assert contents(copy) == contents(finished)


def test_a_killed_command_resumes(finished, tmp_path):
    with subprocess.Popen(command(finished, tmp_path, "--jobs", "1"), cwd=ROOT) as process:
        journal = tmp_path / "runs.jsonl"
        while process.poll() is None and not (journal.exists() and journal.stat().st_size):
            time.sleep(0.005)
        process.kill()
    optlab.run_study(PLAN, tmp_path, jobs=1)
    assert contents(tmp_path) == contents(finished)


def test_a_full_disk_is_a_refusal_and_resumes(finished, tmp_path):
    resource = pytest.importorskip("resource")
    stopped = subprocess.run(
        command(finished, tmp_path, "--jobs", "1"),
        cwd=ROOT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)),
    )
    assert stopped.returncode == 2
    assert "again to resume" in stopped.stderr
    assert "Traceback" not in stopped.stderr
    optlab.run_study(PLAN, tmp_path, jobs=1)
    assert contents(tmp_path) == contents(finished)


def test_other_folders_are_refused_untouched(copy, tmp_path):
    def refused(plan, folder, message):
        before = contents(folder)
        with pytest.raises(optlab.OptlabError, match=message):
            optlab.run_study(plan, folder)
        assert contents(folder) == before

    refused(PLAN | {"seed": 2}, copy, "another plan, which differs in seed")
    with open_journal(copy, load_plan(PLAN)):
        refused(PLAN, copy, "Another study is running")
    (copy / "study.json").write_text(json.dumps({"format": 2}))
    refused(PLAN, copy, "upgrade optlab")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "results.csv").write_text("precious")
    refused(PLAN, tmp_path / "mine", "other files")


def test_rows_added_by_hand_are_reported_and_never_lost(finished, copy):
    edited = (copy / "results.csv").read_bytes() + b"g06,2,mine,1,,-6000"
    (copy / "results.csv").write_bytes(edited)
    assert "mine" in set(read_results(copy)["method"])
    optlab.run_study(PLAN, copy)
    assert contents(copy) == contents(finished) | {"results-edited-1.csv": edited}


def test_a_folder_of_format_1_is_read_and_resumed(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    before = read_results(folder)
    after = optlab.run_study(folder / "plan.toml", folder, jobs=1)
    assert (len(before), len(after)) == (3, 4)
    assert after[:3].equals(before)


def test_registered_things_run_and_their_failures_are_recorded(tmp_path):
    unlucky = load_plan(PLAN).seeds

    class Moody(optlab.Algorithm):
        name = "moody"

        def run(self, search):
            seed = search.rng.bit_generator.seed_seq.entropy
            if seed == unlucky[1]:
                raise ZeroDivisionError("no luck")
            if seed == unlucky[2]:
                os._exit(3)
            while True:
                yield search.evaluate(search.uniform(10))

    optlab.register(Moody)
    optlab.register(optlab.Problem(lambda x: 7.0, [(0, 1)], name="flat"))
    try:
        plan = {"problems": ["flat"], "methods": ["moody"], "runs": 4, "budget": 20}
        results = optlab.run_study(plan, tmp_path, jobs=1)
    finally:
        ALGORITHMS.remove("moody")
        PROBLEMS.remove("flat")
    assert list(results["failure"].str[:17]) == ["", "ZeroDivisionError", "The worker proces", ""]
    assert list(results["fun"].dropna()) == [7, 7]
    assert list(results["feasible"]) == [True, False, False, True]


def test_workers_load_plug_ins_but_neither_pandas_nor_scipy(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import sys, optlab\n"
        "heavy = lambda x: len({'pandas', 'scipy'} & set(sys.modules))\n"
        "optlab.register(optlab.Problem(heavy, [(0, 1)], name='heavy'))"
    )
    (tmp_path / "plan.toml").write_text("problems = ['heavy']\nmethods = ['de']\nruns = 1\nbudget = 9")
    words = command(tmp_path, tmp_path / "out", "--plugin", tmp_path / "mine.py")
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "1 of 1 runs" in done.stderr
    assert list(read_results(done.stdout.strip())["fun"]) == [0]


def test_a_long_lived_worker_loads_each_version_of_a_plug_in(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTLAB_PLUGINS", "")
    monkeypatch.setattr("optlab.plugins._loaded", [])
    path = tmp_path / "mine.py"
    for value in (1, 2, 1):
        path.write_text(
            f"from optlab import *\nregister(Problem(lambda x: {value}, [(0, 1)], name='edited'))"
        )
        run_batch(Additions(((str(path), path.read_bytes()),), ()), [])
        assert optlab.minimize("edited", budget=5).fun == value
    PROBLEMS.remove("edited")


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(finished, tmp_path):
    distributed = pytest.importorskip("distributed")
    quiet = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    quiet["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **quiet) as cluster:
        victim = cluster.workers[0].process.process
        victim_id = victim.pid

        def lose_a_worker(progress):
            if progress.done == 10:
                os.kill(victim_id, 9)

        run_plan(load_plan(PLAN), tmp_path, scheduler=cluster.scheduler_address, progress=lose_a_worker)
        assert not victim.is_alive()
    assert contents(tmp_path) == contents(finished)
