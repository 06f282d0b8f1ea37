"""The notes of the engineering examples are true."""

from tests.examples import play


def first_generation_best(result):
    first = result.trace.frames[0].members.population
    return first.f[first.violation == 0].min()


def test_the_cantilever_slims_and_some_bars_wither():
    result = play("A truss sheds its weight")
    assert result.feasible and result.fun < 6000 and first_generation_best(result) > 20_000
    assert (result.x < 1).sum() in (3, 4)


def test_the_pylon_keeps_the_thickest_legs():
    result = play("A pylon from stock sizes")
    assert result.feasible and result.x.min() < 5 and result.x[7] == 30


def test_the_tower_loses_over_half_its_weight():
    result = play("A 72-bar tower under two loads")
    assert result.feasible and result.fun < first_generation_best(result) / 2 and result.x.argmax() == 0


def test_the_trajectory_costs_over_twice_the_best_known():
    result = play("To Saturn on little fuel")
    assert 2.3 * result.problem.best_f < result.fun < first_generation_best(result) / 1.5
