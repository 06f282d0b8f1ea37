"""The notes of the engineering examples are true."""

import pytest

from tests.examples import play


def first_generation_best(result):
    first = result.trace.frames[0].members.population
    return first.f[first.violation == 0].min()


def test_the_cantilever_slims_and_three_bars_wither():
    result = play("A truss sheds its weight")
    assert result.feasible and result.fun < 6000 and first_generation_best(result) > 20_000
    assert (result.x < 1).sum() == 3


def test_the_pylon_reaches_the_best_known_design():
    result = play("A pylon from stock sizes")
    assert result.feasible and result.fun == pytest.approx(result.problem.best_f) and result.x[7] == 30


def test_the_tower_loses_over_half_its_weight():
    result = play("A 72-bar tower under two loads")
    assert result.feasible and result.fun < first_generation_best(result) / 2 and result.x.argmax() == 0


def test_the_trajectory_costs_three_times_the_best_known():
    assert 24 < play("To Saturn on little fuel").fun < 26
