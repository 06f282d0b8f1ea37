from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from optlab import get_problem, minimize
from optlab.algorithms.differential_evolution.variation import redrawn
from optlab.method import assemble
from optlab.run import solve


def test_only_stray_coordinates_are_redrawn_and_evenly():
    rng = np.random.default_rng(1)
    box = SimpleNamespace(lower=2.0, upper=6.0, uniform=lambda count: rng.uniform(2, 6, (count, 3)))
    repaired = redrawn(np.tile([2.0, 7.0, np.nan], (500, 1)), box)
    assert (repaired[:, 0] == 2).all()
    assert stats.kstest(repaired[:, 1:].ravel(), stats.uniform(2, 4).cdf).pvalue > 0.01


@pytest.mark.parametrize("name", ["de", "cde", "de-hh"])
def test_clipping_puts_members_on_a_wall_and_redrawing_never_does(name):
    def on_walls(repair):
        problem, counts = get_problem("g01"), []
        low, high = problem.bounds.T
        method = assemble(name, options={"repair": repair})
        solve(problem, method, generations=20, seed=1, watch=lambda members, _: counts.append(members.x))
        return ((counts[-1] == low) | (counts[-1] == high)).sum()

    assert on_walls("redraw") == 0 < on_walls("clip")


def test_the_hyperheuristic_credits_each_improvement_to_one_variant():
    result = minimize(get_problem("sphere", 5), "de-hh", generations=60, seed=1)
    assert sum(n for name, n in result.counts.items() if name.startswith("improvements by")) == (
        len(result.history) - 1
    )
