"""The notes of the examples of boundary search, consensus and brainstorm are true."""

import numpy as np
import pytest

from tests.examples import play

OPENING = "Cut by cut to the boundary"


def steps(result, generation=None):
    return [f for f in result.trace.frames if f.inner and generation in (None, f.generation)]


def marks(frames, name, kind):
    return [mark for f in frames for mark in f.marks if (mark.layer.name, mark.kind) == (name, kind)]


def first_feasible(result):
    return next(entry.evaluations for entry in result.history if entry.violation == 0)


def solved(result, within=1e-3):
    return result.feasible and result.fun == pytest.approx(result.problem.best_f, rel=within)


def test_the_opening_keeps_cutting():
    result = play(OPENING)
    pairs = marks(steps(result, 1), "pairs", "lines")[0].corners
    assert len(pairs) == 3 and len({frame.generation for frame in steps(result)}) > 3 and solved(result)


def test_the_ratio_changes_the_cost_of_the_same_pairs():
    titles = OPENING, "Uneven cuts cost more", "Cuts that read the constraint"
    halves, uneven, adaptive = (steps(play(title), 1) for title in titles)
    for other in (uneven, adaptive):
        assert np.array_equal(other[0].marks[0].corners, halves[0].marks[0].corners)
    cost = [frames[-1].evaluations - frames[0].evaluations for frames in (adaptive, halves, uneven)]
    assert 2 * cost[0] < cost[1] < cost[2]


@pytest.mark.parametrize("title", ["Landing on an equality", "Gradient steps need no pair"])
def test_ideas_land_on_the_parabola(title):
    result = play(title)
    assert steps(result, 1)[-1].members.population.feasible.sum() == 3 and solved(result, 0.01)
    assert play(title, operators=False).fun == pytest.approx(1, abs=0.01)


def test_the_crescent_is_found_sooner():
    result, alone = play("Into a thin crescent"), play("Into a thin crescent", operators=False)
    assert 1.4 * first_feasible(result) < first_feasible(alone)


def test_an_inner_optimum_gains_nothing():
    result, alone = play("Where it buys nothing"), play("Where it buys nothing", operators=False)
    assert result.fun == pytest.approx(alone.fun, abs=1e-6)
    assert result.counts["operator evaluations"] / result.nfev == pytest.approx(0.2, abs=0.05)


def test_the_swarm_ends_on_the_rim():
    result = play("A swarm on the rim of a disc")
    assert solved(result) and -1e-3 < result.problem.evaluate(result.x).g[0, 0] <= 0


def test_cuts_and_gradient_steps_come_in_the_promised_order():
    def words(frames):
        return [frame.caption.split()[0] for frame in frames]

    assert words(steps(play("Three cuts, then the gradient"), 1))[1:6] == ["Cut"] * 3 + ["Gradient", "Step"]
    either = words(steps(play("No pair yet? Use the gradient")))
    assert either[0] == "Gradient" and "Cut" in either


def test_the_target_in_five_variables_is_the_one_met_least():
    result = play("Boundaries in five variables")
    first = steps(result)[0]
    assert result.problem.dim == 5 and first.target == (first.members.population.g <= 0).sum(axis=0).argmin()


def test_the_consensus_examples():
    assert any("2 constraints vote" in frame.caption for frame in steps(play("Two constraints vote"), 1))
    targets = [frame.target for frame in steps(play("One constraint at a time")) if frame.target is not None]
    assert np.count_nonzero(np.diff(targets[:12])) >= 2
    assert "repeated" in steps(play("Stretching the last move"))[1].caption
    first = steps(play("Outvoted in ten variables"))[0]
    assert "constraints vote" in first.caption and "(" in str(first.tables[0].rows)


def test_the_reach_follows_the_ideas_in_mbso_and_the_clock_in_bso():
    result = play("Steps that shrink by themselves")
    sizes = [np.ptp(box.corners, axis=1).max() for box in marks(result.trace.frames, "one new idea", "boxes")]
    assert np.median(sizes[-5:]) < 1e-3 * np.median(sizes[:5]) and result.fun < 1e-3
    frames = play("Noise that follows the clock").trace.frames
    radii = [ring.spread[0, 0] for ring in marks(frames, "one new idea", "ellipses")]
    assert radii[len(radii) // 3] > 0.9 * radii[0] > 10 * radii[2 * len(radii) // 3]
    assert solved(play("Brainstorm, simplified"))


def test_infeasible_ideas_survive_stochastic_ranking():
    ideas = play("Infeasible ideas that survive").trace.frames[20].members.population
    assert ideas.f[~ideas.feasible].min() < ideas.f[ideas.feasible].min()
    stricter = play("Infeasible ideas that survive", changes={"stochastic.pf": 0.45})
    assert stricter.trace.frames[20].members.population.feasible.mean() > 0.8
