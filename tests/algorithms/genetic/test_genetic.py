"""The genetic algorithms against hand arithmetic, the published distributions, and pymoo."""

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.problems import get_problem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import optlab
from benchmarks.methods.textbook import pymoo_front, pymoo_ga
from optlab.algorithms.genetic.breeding import polynomial_mutation, simulated_binary_crossover, tournaments
from optlab.algorithms.genetic.nsga2 import crowding_distances, nondominated_fronts
from tests.support import make_search, vectorized

LINE = vectorized(bounds=[(-1000, 1000)])


def test_in_tournaments_of_two_the_best_wins_twice_and_the_worst_never():
    order = np.array([3, 0, 5, 1, 4, 2])
    entrants = tournaments(order, 6, 2, np.random.default_rng(0))
    assert np.bincount(entrants.ravel()).tolist() == [2] * 6
    assert (entrants[:, 0] == 3).sum() == 2 and 2 not in entrants[:, 0]


def test_crossover_keeps_the_mean_and_spreads_as_published():
    children = simulated_binary_crossover(np.tile([[1.0], [3]], (20_000, 1)), 0.8, 2, make_search(LINE))
    first, second = children.reshape(-1, 2).T
    beta = np.abs(first - second)[first != 1] / 2
    assert first + second == pytest.approx(4, abs=1e-2) and len(beta) / 20_000 == pytest.approx(0.4, abs=0.02)
    # P(β < b) is b³ / 2 up to 1, and 1 − 1 / (2 b³) beyond.
    assert [(beta < b).mean() for b in (0.5, 1, 2)] == pytest.approx([1 / 16, 1 / 2, 15 / 16], abs=0.02)


def test_mutation_steps_as_published_and_both_operators_stay_off_the_walls():
    search = make_search(LINE)
    steps = polynomial_mutation(np.zeros((20_000, 1)), 0.5, 20, search) / 2000
    steps = steps[steps != 0]
    assert len(steps) / 20_000 == pytest.approx(0.5, abs=0.02) and abs(np.sign(steps).mean()) < 0.04
    assert (np.abs(steps) > 0.05).mean() == pytest.approx(0.95**21, abs=0.02)
    near = np.tile([[900.0], [999]], (2000, 1))
    for moved in (polynomial_mutation(near, 1, 1, search), simulated_binary_crossover(near, 1, 1, search)):
        assert 999.9 < moved.max() < 1000


def test_a_mutation_flips_a_binary_variable():
    search = make_search(vectorized(bounds=[(0, 1)], integers=[0]))
    assert polynomial_mutation(np.zeros((1000, 1)), 1, 20, search).mean() == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(("survival", "least_kept"), [("best", 2), ("children", 1)])
def test_the_best_member_always_survives(survival, least_kept):
    options = {"population": 11, "survival": survival, "mutation": 3}
    frames = optlab.minimize("branin", "ga", options=options, generations=12, seed=1, trace=True).trace.frames
    f = np.array([frame.members.population.f for frame in frames[:-1] if not frame.inner])
    kept = (f[1:] == f[:-1]).sum(axis=1)
    assert (np.diff(f.min(axis=1)) <= 0).all() and kept.min() >= least_kept
    assert survival == "best" or kept.max() == 1


def test_fronts_and_crowding_by_hand():
    scores = np.array([(0, 10), (1, 6), (3, 5), (4, 0), (3, 7), (1, 6), (0, 0), (0, 0)], dtype=float)
    fronts = nondominated_fronts(scores, np.array([0, 0, 0, 0, 0, 0, 2, 0.5]))
    assert fronts.tolist() == [0, 0, 0, 0, 1, 0, 3, 2]
    with np.errstate(all="ignore"):
        distances = crowding_distances(scores, fronts)
    assert distances[:6] == pytest.approx([np.inf, 3 / 4 + 5 / 10, 3 / 4 + 6 / 10, np.inf, np.inf, 0])


@pytest.mark.parametrize("objectives", [2, 3])
def test_fronts_and_crowding_agree_with_pymoo(objectives):
    scores = np.random.default_rng(objectives).random((80, objectives))
    fronts = nondominated_fronts(scores, np.zeros(80))
    with np.errstate(all="ignore"):
        distances = crowding_distances(scores, fronts)
    for number, rows in enumerate(NonDominatedSorting().do(scores)):
        assert (fronts[rows] == number).all()
        if len(rows) > 2:  # pymoo takes the mean over objectives, and the paper the sum
            assert distances[rows] == pytest.approx(objectives * calc_crowding_distance(scores[rows]))


@pytest.mark.parametrize("name", ["zdt1", "zdt3", "bnh", "tnk"])
def test_the_problems_agree_with_pymoo(name):
    ours, theirs = optlab.get_problem(name), get_problem(name)
    x = np.random.default_rng(0).uniform(*ours.bounds.T, (200, ours.dim))
    found, (f, g) = ours.evaluate(x), theirs.evaluate(x, return_values_of=["F", "G"])
    assert ours.bounds == pytest.approx(np.column_stack([theirs.xl, theirs.xu]))
    assert found.objectives == pytest.approx(f) and np.array_equal(found.g > 0, g > 0)  # pymoo rescales g


def test_the_chart_of_nsga2_is_pymoos_hypervolume():
    frames = optlab.minimize("bnh", "nsga2", generations=3, seed=1, trace=True).trace.frames
    first, last = frames[0].members.population, frames[-2].members.population
    volume = HV(ref_point=first.objectives.max(axis=0))(last.objectives[last.feasible])
    assert [*frames[-2].series["area that the front dominates"].values()] == pytest.approx([volume])


@pytest.mark.parametrize("name", ["ga", "nsga2"])
def test_a_newcomer_is_told_with_its_own_parents(name):
    # With so high an index, crossover only exchanges variables.
    options = {"population": 9, "mutation": 0, "eta_c": 1000}
    frames = optlab.minimize("branin", name, options=options, generations=1, seed=2, trace=True).trace.frames
    members = frames[-2].members
    gaps = np.abs(members.causes.points - members.population.x).min(axis=0)
    assert np.isfinite(gaps).any() and np.nanmax(gaps) < 0.05


def test_nsga2_covers_as_much_as_pymoos():
    problem, volume = optlab.get_problem("tnk"), HV(ref_point=np.array([1.2, 1.2]))
    ours = optlab.minimize(problem, "nsga2", options={"population": 40}, budget=2000, seed=1)
    assert volume(ours.front_objectives) == pytest.approx(volume(pymoo_front(problem, 40, 2000, 1)), rel=0.04)


def test_the_ga_gets_about_as_far_as_pymoos():
    problem = optlab.get_problem("sphere", 10)
    ours = [
        optlab.minimize(problem, "ga", options={"population": 30}, budget=900, seed=s).fun for s in range(4)
    ]
    theirs = [pymoo_ga(problem, 30, 900, seed) for seed in range(4)]
    assert 1 / 3 < np.median(ours) / np.median(theirs) < 3
