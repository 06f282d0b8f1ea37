import numpy as np
import pytest

from optlab import minimize
from optlab.core.population import Population
from optlab.handlers.base import HANDLERS
from optlab.operators import adaptive_repair
from optlab.operators.adaptive_repair import AdaptiveRepair, Credit, rank_gain


def points(*violations):
    v = np.array(violations, dtype=float)
    return Population(v[:, None].copy(), np.zeros(len(v)), v[:, None].copy(), np.zeros((len(v), 0)), v)


def weights(result):
    return [
        frame.series["Repair weights"] for frame in result.trace.frames if frame.series.get("Repair weights")
    ]


def test_gain_is_places_ahead_of_the_average_infeasible_member():
    members, handler = points(0, 1, 2, 3), HANDLERS["feasibility"]()
    # Infeasible members have 1, 2 and 3 ahead of them; the repaired points 1 and 2.
    assert rank_gain(members, points(0.5, 1.5), handler) == (2 - 1) + (2 - 2)
    assert rank_gain(members, points(9), handler) == 0


def test_weights_follow_gain_per_evaluation_above_the_floor():
    credit = Credit()
    credit.learn(0, gain=30, cost=10, rate=0.5)
    assert credit.weights(0.1).tolist() == [0.5, 0.5]
    credit.learn(1, gain=60, cost=60, rate=0.5)
    assert credit.weights(0.1) == pytest.approx([0.1 + 0.8 * 3 / 4, 0.1 + 0.8 / 4])


@pytest.mark.parametrize("spoilt", [0, 1])
def test_it_turns_away_from_a_repair_that_only_spends(spoilt, monkeypatch):
    class Waste:
        def apply(self, population, search):
            search.evaluate(population.x[:5])
            return np.array([], dtype=int)

    repairs = list(adaptive_repair._repairs(5))
    repairs[spoilt] = Waste()
    monkeypatch.setattr(adaptive_repair, "_repairs", lambda points: repairs)
    result = minimize("g13", "mbso", operators=["adaptive-repair"], generations=15, seed=1, trace=True)
    assert weights(result)[-1][adaptive_repair.REPAIRS[spoilt]] == pytest.approx(0.1)


def test_weights_are_a_series_and_no_run_learns_from_another():
    shared = AdaptiveRepair()
    first, second = (
        minimize("g11", "de", operators=[shared], generations=12, seed=2, trace=True) for _ in "ab"
    )
    assert weights(first) == weights(second) and len(weights(first)) == 12
    assert all(sum(each.values()) == pytest.approx(1) for each in weights(first))
    assert len({each["R+V"] for each in weights(first)}) > 3
    assert first.counts["BS-G calls"] and first.counts["R+V calls"]


def test_without_learning_a_coin_decides():
    options = {"adaptive-repair.rate": 0}
    result = minimize(
        "g11", "de", operators=["adaptive-repair"], options=options, generations=9, seed=2, trace=True
    )
    assert {each["BS-G"] for each in weights(result)} == {0.5}
