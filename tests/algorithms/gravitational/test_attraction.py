"""One step of PSO, CFO and GSA by hand."""

import numpy as np
import pytest

import optlab
from optlab.algorithms.gravitational.masses import merit
from optlab.core.arrays import NO_ROWS
from tests.support import make_search, vectorized


class Halves:
    """Every random number is 0.5."""

    def random(self, shape):
        return np.full(shape, 0.5)


def on_a_slope(name, places, **options):
    """The steps of a method on f = x in [0, 10], from given places."""
    search = make_search(vectorized(lambda x: x[:, 0], [(0, 10)]))
    search.uniform, search.rng = lambda count: np.array(places, dtype=float)[:, None], Halves()
    steps = optlab.get_algorithm(name, population=len(places), **options).run(search)
    next(steps)
    return lambda: steps.send(NO_ROWS).x[:, 0]


def test_pso_adds_inertia_to_its_pulls():
    step = on_a_slope("pso", [2, 6], inertia=0.5, c1=1, c2=0.5)
    assert step() == pytest.approx([2, 5])
    assert step() == pytest.approx([2, 5 - 0.5 - 0.75])


def test_cfo_is_pulled_only_by_better_probes():
    # Masses 1, 0.5, 0 at 0.2, 0.4, 0.6 of the box: sums of 0.25 / 0.2, and of that and 1 / 0.4.
    step = on_a_slope("cfo", [2, 4, 6], G=0.24)
    assert step() == pytest.approx([2, 4 - 0.4 * 1.25, 6 - 0.4 * 3.75])


def test_a_cfo_probe_that_would_leave_goes_halfway_to_the_wall():
    assert on_a_slope("cfo", [2, 6], G=100)() == pytest.approx([2, 3])


def test_cfo_started_on_the_axes_needs_no_seed():
    options = {"start": "axes", "population": 6}
    a, b = (optlab.minimize("branin", "cfo", options=options, seed=seed, trace=True) for seed in (1, 2))
    start = a.trace.frames[0].members.population.x
    assert sorted(start.tolist()) == [[-5, 5], [5, -5], [5, 5], [5, 5], [5, 15], [15, 5]]
    assert a.history == b.history


def test_gsa_pulls_by_mass_whatever_the_distance_and_keeps_some_velocity():
    # Masses 2/3, 1/3 and 0; half of G = 0.06 boxes is 0.3.
    step = on_a_slope("gsa", [2, 4, 6], G=0.06, decay=0, attractors=1)
    assert step() == pytest.approx([2.1, 3.8, 5.7])
    first, second = 3.6 / 5.5, 1.9 / 5.5
    assert step() == pytest.approx([2.1 + 0.05 + 0.3 * second, 3.8 - 0.1 - 0.3 * first, 5.7 - 0.15 - 0.3])


def test_gsa_ends_with_one_attractor_and_faded_gravity():
    frames = optlab.minimize("branin", "gsa", seed=1, trace=True).trace.frames
    assert "30 of 30" in frames[1].caption and "G = 0.97" in frames[1].caption
    assert " 1 of 30" in frames[-2].caption and "G = 0.00094" in frames[-2].caption


@pytest.mark.parametrize(
    ("f", "expected"),
    [([3, 3], [1, 1]), ([np.nan, 1, 3, 5], [0, 1, 0.5, 0]), ([-1e308, 0, 1e308], [1, 0.5, 0])],
)
def test_merit_copes_with_equal_undefined_and_huge_values(f, expected):
    search = make_search(vectorized(lambda x: np.array(f, dtype=float)))
    with np.errstate(all="ignore"):
        assert merit(search, search.evaluate(search.uniform(len(f)))).tolist() == expected
