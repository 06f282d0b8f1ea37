"""What the examples' notes say, at their own seed and at others."""

import numpy as np
import pytest

from benchmarks.methods.textbook import last_multipliers
from tests.examples import play


@pytest.fixture(params=[1, 2])
def run(request):
    return lambda title, **changes: play(title, changes={"seed": request.param} | changes)


def last_members(result):
    return result.trace.frames[-1].members.population


def uphill_share(frames):
    taken, refused = (
        sum(
            len(mark.corners)
            for frame in frames
            for mark in frame.marks
            if (mark.layer.name, mark.kind) == key
        )
        for key in [("worse, but taken", "arrows"), ("worse, and refused", "points")]
    )
    return taken / (taken + refused)


def test_the_ga_gathers_in_one_well(run):
    assert last_members(run("Tournament, crossover, mutation")).x.std(axis=0).max() < 20


def test_without_mutation_it_freezes_short_of_the_optimum(run):
    result = run("Large tournaments, no mutation")
    assert last_members(result).x.std(axis=0).max() < 0.5 and result.fun > result.problem.best_f + 0.01


def test_one_front_is_left_and_it_has_gaps(run):
    result = run("NSGA-II: front after front")
    assert result.trace.frames[0].members.groups.max() > 2 and len(result.front) > 35
    assert (np.diff(result.front_objectives[:, 0]) > 0.08).sum() >= 2


def test_the_front_spreads_along_the_boundary(run):
    result = run("NSGA-II: a front on a boundary")
    assert (
        np.median(result.problem.evaluate(result.front).g[:, 0]) > -0.05 and np.ptp(result.front[:, 0]) > 0.8
    )


def test_hot_walkers_climb_and_cold_ones_do_not(run):
    frames = run("Annealing: hot, then cold").trace.frames
    assert uphill_share(frames[:15]) > 0.3 and uphill_share(frames[-100:]) < 0.25
    assert uphill_share(run("Annealing: cold from the start").trace.frames[:25]) < 0.05


def test_momentum_is_faster_along_the_valley(run):
    title = "Gradient descent: momentum in a valley"
    assert last_members(run(title)).f.max() < 0.01 * last_members(run(title, momentum=0)).f.max()


def test_the_multipliers_settle_at_the_prices_named(run):
    assert last_multipliers(run("Augmented Lagrangian: the walls move")) == pytest.approx(
        [0, 0, 0.67], abs=0.01
    )
