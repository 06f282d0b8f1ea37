"""Many visitors at once: the shared cache and the workers."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from optlab.player.scene import Staging
from optlab.ui.live import workers
from optlab.ui.live.runs import Runs
from optlab.ui.shared.cache import SharedCache
from optlab.ui.shared.links import LinkReader


def test_many_who_ask_together_get_one_making_and_a_failure_passes_it_on():
    cache, calls, together = SharedCache(2), [], threading.Barrier(12)

    def make():
        calls.append(object())
        time.sleep(0.05)
        if len(calls) == 1:
            raise ValueError
        return calls[-1]

    def ask():
        together.wait()
        return cache.get("run", make)

    with ThreadPoolExecutor(12) as pool:
        asked = [pool.submit(ask) for _ in range(12)]
    assert len(calls) == 2
    assert [each.result() for each in asked if not each.exception()] == [calls[1]] * 11


@pytest.fixture
def crowded(monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    pool = workers.Workers()
    yield pool
    pool.close()


def test_a_crowd_gets_the_same_scene_from_a_worker_and_slow_runs_go_back(crowded):
    def runs(link):
        return Runs((LinkReader(link).setup(),))

    quick = runs(
        "objective=x%2By&bounds=x,y in [0, 2]&constraints=x*y>=1&algorithm=de&operators=bs&budget=300"
    )
    assert quick.spec.formulas
    with crowded.counted():
        assert crowded.outcome(quick) is None
    with ExitStack() as crowd:
        for _ in range(workers.CROWD):
            crowd.enter_context(crowded.counted())
    deadline = time.monotonic() + 30
    while not crowded.ready and time.monotonic() < deadline:
        time.sleep(0.05)
    there, here = crowded.outcome(quick), quick.outcome(lambda setup: setup.run(trace=True))
    assert there.scene.pack(Staging()) == here.scene.pack(Staging())
    assert there.results[0].value == here.results[0].value
    assert crowded.outcome(runs("problem=g07&algorithm=nelder-mead&restart=true&budget=100000")) is None
