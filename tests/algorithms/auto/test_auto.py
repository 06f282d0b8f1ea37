import numpy as np
import pytest

import optlab
from benchmarks.methods.auto import disguised
from benchmarks.methods.awkward import AWKWARD
from optlab.algorithms.auto.evolution import DeRun
from optlab.algorithms.auto.local.scaled_problem import ScaledProblem, Settings
from optlab.algorithms.auto.local.slsqp import SqpRun
from optlab.algorithms.auto.region import Region
from optlab.algorithms.auto.roughness import measure_roughness
from optlab.algorithms.auto.scheduler import Scheduler
from tests.examples import play
from tests.support import Recorded, half_plane, make_search, sphere, vectorized

BOTH = np.arange(2)


def start_at(problem, x):
    search = make_search(problem)
    return search, search.evaluate(np.array(x, dtype=float))


def test_the_scaled_problem_by_hand():
    problem = vectorized(
        lambda x: 3 * x[:, 0] + 2 * x[:, 1],
        [(0, 10), (0, 20)],
        inequalities=lambda x: 1e6 * (x[:, 0] - 6),
        equalities=lambda x: x[:, 1] - 15,
    )
    search, start = start_at(problem, [5, 20])
    scaled = ScaledProblem(Region(search), start, Settings(BOTH, reach=0.5))
    # In the unit box f has the slope (30, 40), of length 50; x2 sits at its bound and is probed backwards.
    assert scaled.objective_slope() == pytest.approx([0.3, 0.4])
    assert scaled.slack() == pytest.approx([0.1, -(5 - 1e-4) / 20, (5 + 1e-4) / 20])
    assert scaled.slack_slopes() == pytest.approx(np.array([[-1, 0], [0, -1], [0, 1]]))
    assert not scaled.visit(np.zeros(2)) and search.evaluate.spent == 3


def test_central_differences_are_exact_on_a_parabola():
    search, start = start_at(vectorized(), [3, 4])
    scaled = ScaledProblem(Region(search), start, Settings(BOTH, probe=0.05, central=True))
    assert scaled.objective_slope() == pytest.approx([0.6, 0.8]) and search.evaluate.spent == 5


def test_the_first_step_goes_downhill_by_its_reach():
    search, start = start_at(vectorized(), [3, 4])
    steps = []
    descent = SqpRun(Region(search), start, Settings(BOTH, reach=0.1), on_step=steps.append).run()
    assert steps[0].x[0] == pytest.approx([2.4, 3.2]) and descent.best.f[0] < 1e-12


def test_a_descent_moves_only_its_free_variables():
    search, start = start_at(half_plane(), [3, -2])
    end = SqpRun(Region(search), start, Settings(np.array([1]))).run().end
    assert end.x[0] == pytest.approx([3, 0], abs=1e-6)


def test_a_descent_back_to_the_rival_is_cut_short():
    search, rival = start_at(vectorized(lambda x: ((x * [1, 3]) ** 4).sum(axis=1)), [0, 0])
    start, costs = search.evaluate(np.array([3.0, 2.0])), []
    for known in (rival, None):
        before = search.evaluate.spent
        assert SqpRun(Region(search), start, Settings(BOTH), known).run().returned == (known is rival)
        costs.append(search.evaluate.spent - before)
    assert costs[0] < costs[1] / 2


def test_a_descent_does_not_creep_up_to_an_undefined_region():
    search, start = start_at(vectorized(lambda x: np.where(x[:, 0] < 1, np.nan, sphere(x))), [3, 4])
    descent = SqpRun(Region(search), start, Settings(BOTH)).run()
    assert descent.abandoned and descent.best.f[0] < start.f[0] and search.evaluate.spent < 30


def test_a_generation_replaces_only_the_members_that_were_beaten():
    objective = Recorded()
    search = make_search(vectorized(objective))
    members = search.evaluate(search.uniform(12))
    DeRun(search, members).advance()
    parents, trials = objective.batches
    wins = sphere(trials) < sphere(parents)
    assert 0 < wins.sum() < 12 and np.array_equal(members.x, np.where(wins[:, None], trials, parents))


def test_a_round_ends_by_itself():
    search = make_search(vectorized())
    evolution = DeRun(search, search.evaluate(search.uniform(20)))
    while not evolution.why_over():
        evolution.advance()
    assert "gathered" in evolution.why_over() and evolution.leader().f[0] < 1e-12


def test_shares_follow_weight_and_gains_but_starve_nobody():
    def turns(shares):
        taken = []
        for _ in range(400):
            taken.append(shares.next())
            shares.charge(taken[-1], 10)
        return taken.count("a")

    assert turns(Scheduler({"a": 3, "b": 1})) == pytest.approx(300, abs=1)
    shares = Scheduler({"a": 1, "b": 1})
    for _ in range(20):
        shares.reward("a", False, decay=0.5)
        shares.reward("b", True, decay=0.5)
    assert turns(shares) == pytest.approx(400 * 0.3 / 3.3, abs=1)


@pytest.mark.parametrize("noise", [0, 0.01])
def test_probes_widen_only_under_noise(noise):
    rng = np.random.default_rng(0)
    search = make_search(vectorized(lambda x: sphere(x) + noise * rng.standard_normal(len(x))))
    sample = search.evaluate(search.uniform(8))
    roughness = measure_roughness(Region(search), sample[0], sample)
    assert (roughness.probe > 1e-3) == roughness.noisy == bool(noise)


@pytest.mark.parametrize("name", [f"g{k:02}" for k in range(1, 25) if k not in (2, 20)])
def test_it_solves_cec_2006_in_other_units_and_order(name):
    problem = optlab.get_problem(name)
    target = problem.best_f + 1e-4
    result = optlab.minimize(disguised(problem, 7), budget=30_000, target=target, seed=100)
    assert result.feasible and result.fun <= target


@pytest.mark.parametrize("title", AWKWARD)
def test_it_is_never_much_worse_than_de_where_slopes_mislead(title):
    ours, theirs = (
        np.median([AWKWARD[title].error(name, 4, 1500, seed) for seed in range(3)]) for name in ("auto", "de")
    )
    assert ours < np.inf and ours <= 3 * theirs


def test_a_small_budget_is_enough_for_a_smooth_problem():
    for seed in range(5):
        assert optlab.minimize(half_plane(), budget=60, seed=seed).fun == pytest.approx(0.5, abs=1e-8)


def test_hundreds_of_variables():
    problem = vectorized(lambda x: sphere((x - 1) * np.linspace(1, 3, 200)), [(-5, 5)] * 200)
    assert optlab.minimize(problem, budget=20_000, target=1e-6, seed=1).fun <= 1e-6


def test_it_stops_by_itself_only_without_a_budget():
    problem = vectorized(lambda x: sphere(x - 1), [(-5, 5)])
    unaided = optlab.minimize(problem, seed=1)
    assert unaided.method.algorithm.name == "auto" and unaided.fun < 1e-14
    assert unaided.nfev < 500 and "searches ended here" in unaided.message
    assert optlab.minimize(problem, budget=7000, seed=1).nfev == 7000


@pytest.mark.parametrize(("population", "sizes"), [(0, [8, 20, 30]), (5, [5]), (12, [8, 12])])
def test_the_population_grows_only_if_left_to_it(population, sizes):
    problem = vectorized(integers=[0, 1])
    result = optlab.minimize(problem, options={"population": population}, budget=3000, seed=1, trace=True)
    frames = result.trace.frames
    assert sorted({len(frame.members.population) for frame in frames})[:3] == sizes
    assert any("afresh" in frame.caption for frame in frames)


def test_both_phases_are_drawn_and_captioned():
    frames = optlab.minimize(half_plane(), budget=600, seed=1, trace=True).trace.frames
    layers = {(frame.caption.split()[0], mark.layer.name) for frame in frames for mark in frame.marks}
    assert layers == {("Global", "global trials"), ("Local", "local search"), ("Local", "jump from the best")}
    assert all(frame.caption.startswith("Local") for frame in frames if frame.inner)
    assert max(len(frame.caption) for frame in frames) <= 130


def test_the_examples_show_what_their_notes_say():
    crescents, wells = (
        [play(title, changes={"seed": seed}) for seed in range(1, 6)]
        for title in ("Slopes find a thin crescent", "Searches end in different wells")
    )
    for run in crescents:
        assert any(step.evaluations < 150 and not step.violation and step.f < -6961.8 for step in run.history)
    assert sum(run.fun < 1e-3 for run in wells) > 2
    assert all(sum("with no gain" in frame.caption for frame in run.trace.frames) > 2 for run in wells)
