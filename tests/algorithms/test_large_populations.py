import tracemalloc

import pytest

from optlab import get_problem, minimize
from optlab.algorithms import blocks
from optlab.algorithms.brainstorm import clustering

PROBLEM = get_problem("rastrigin", 3)


@pytest.mark.parametrize(
    ("name", "options"),
    [("gsa", {}), ("cfo", {}), ("bso", {"clusters": 20}), ("mbso", {"clusters": 20})],
)
def test_working_in_blocks_leaves_a_seeded_run_as_it_is(name, options, monkeypatch):
    def run():
        return minimize(PROBLEM, name, options={"population": 70, **options}, generations=5, seed=3)

    whole = run()
    for module in (blocks, clustering):
        monkeypatch.setattr(module, "MOST_ENTRIES", 400)
    assert run().x == pytest.approx(whole.x, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gsa", {"population": 800}),
        ("cfo", {"population": 800}),
        ("mbso", {"population": 1600, "clusters": 400}),
    ],
)
def test_memory_stays_below_one_matrix_of_all_pairs(name, options, monkeypatch):
    for module in (blocks, clustering):
        monkeypatch.setattr(module, "MOST_ENTRIES", 40_000)
    minimize(PROBLEM, name, generations=1)
    tracemalloc.start()
    try:
        minimize(PROBLEM, name, options=options, generations=1, seed=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * 800**2
