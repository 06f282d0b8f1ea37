"""Differential evolution, CDE and the hyper-heuristic, step by step."""

import itertools

import numpy as np
import pytest

import optlab
from optlab.algorithms.differential_evolution.hyperheuristic import beats, directed_ends, squared_violation
from optlab.algorithms.differential_evolution.selectors import SELECTORS, Selector, spin
from optlab.algorithms.differential_evolution.variation import (
    VARIANTS,
    binomial,
    breed,
    distinct_others,
    exponential,
)
from tests.support import Recorded, half_plane, make_search, sphere, vectorized

# With parent 1, guide 5, d = 10 - 4, d' = 0 - 2 and F = 0.5.
MUTANTS = {
    "best/1": 8,
    "rand/1": 8,
    "current-to-best/1": 6,
    "best/2": 7,
    "rand/2": 7,
    "current-to-rand/1": 6,
}


def evaluated(algorithm, options, bounds=((-5, 5), (-5, 5)), generations=1, seed=1):
    objective = Recorded()
    problem = vectorized(objective, bounds)
    result = optlab.minimize(
        problem, algorithm, options=options, generations=generations, seed=seed, trace=True
    )
    return objective.batches, result.trace.frames


def test_the_variants_are_numbered_as_in_the_thesis():
    assert list(VARIANTS) == [f"{name}/{crossover}" for crossover in ("exp", "bin") for name in MUTANTS]


@pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)
def test_each_mutant_by_hand(variant):
    ends = np.array([10.0, 4, 0, 2])[: 2 * variant.differences, None, None]
    brood = breed(variant, np.array([[1.0]]), np.array([[5.0]]), ends, 0.5, 1, make_search(vectorized()))
    assert brood.points.tolist() == [[MUTANTS[variant.name[:-4]]]]


@pytest.mark.parametrize(
    ("variant", "formula"),
    [
        ("rand/1/bin", lambda x, best, a, b, c, d, e: a + 0.1 * (b - c)),
        ("best/2/exp", lambda x, best, a, b, c, d, e: best + 0.1 * (a - b + c - d)),
        ("rand/2/bin", lambda x, best, a, b, c, d, e: a + 0.1 * (b - c + d - e)),
        ("current-to-best/1/bin", lambda x, best, a, b, c, d, e: x + 0.1 * (best - x + a - b)),
        ("current-to-rand/1/exp", lambda x, best, a, b, c, d, e: x + 0.1 * (a - x + b - c)),
    ],
)
def test_one_generation_uses_distinct_others_and_keeps_the_better(variant, formula):
    options = {"population": 6, "variant": variant, "F": 0.1, "CR": 1, "repair": "clip"}
    (parents, trials), frames = evaluated("de", options)
    best = parents[sphere(parents).argmin()]
    for i, trial in enumerate(trials):
        orders = itertools.permutations(np.delete(parents, i, axis=0))
        possible = np.clip([formula(parents[i], best, *order) for order in orders], -5, 5)
        assert np.abs(possible - trial).max(axis=1).min() < 1e-12
    expected = np.where((sphere(trials) < sphere(parents))[:, None], trials, parents)
    assert np.array_equal(frames[1].members.population.x, expected)


def test_every_choice_of_others_is_equally_likely():
    rng = np.random.default_rng(0)
    picks = np.array([distinct_others(rng, 4, 2)[:, 0] for _ in range(3000)])
    pairs, counts = np.unique(picks, axis=0, return_counts=True)
    assert pairs.tolist() == [list(pair) for pair in itertools.permutations([1, 2, 3], 2)]
    assert counts / 3000 == pytest.approx(1 / 6, abs=0.025)


@pytest.mark.parametrize("rate", [0, 0.6, 1])
def test_the_crossovers_take_their_expected_share_of_every_coordinate(rate):
    rng = np.random.default_rng(0)
    scattered, block = binomial(rng, (8000, 5), rate), exponential(rng, (8000, 5), rate)
    assert scattered.any(axis=1).all() and block.any(axis=1).all()
    assert scattered.mean(axis=0) == pytest.approx((1 + 4 * rate) / 5, abs=0.02)
    assert block.mean(axis=0) == pytest.approx(sum(rate**k for k in range(5)) / 5, abs=0.02)
    assert (block != np.roll(block, 1, axis=1)).sum(axis=1).max() <= 2


def test_a_trial_outside_the_box_goes_halfway_or_onto_the_bound():
    (parents, halfway), _ = evaluated("de", {"F": 2})
    (_, clipped), _ = evaluated("de", {"F": 2, "repair": "clip"})
    crossed = np.abs(clipped) == 5
    assert crossed.sum() > 10
    assert np.array_equal(halfway, np.where(crossed, (parents + clipped) / 2, clipped))


def test_the_halton_start_is_the_radical_inverse():
    (start,), _ = evaluated("de", {"start": "halton", "population": 4}, [(0, 8), (1, 10)], 0)
    assert start == pytest.approx(np.array([[4, 4], [2, 7], [6, 2], [1, 5]]))


def test_scrambling_follows_the_seed_and_fills_late_coordinates():
    def start(kind, seed):
        return evaluated("de", {"start": kind}, [(0, 1)] * 40, 0, seed)[0][0]

    assert start("halton", 1)[:, -1].max() == pytest.approx(50 / 173)
    assert np.ptp(start("scrambled-halton", 1)[:, -1]) > 0.8
    assert np.array_equal(start("scrambled-halton", 1), start("scrambled-halton", 1))
    assert not np.array_equal(start("scrambled-halton", 1), start("scrambled-halton", 2))


def test_too_few_members_for_a_variant_are_refused():
    with pytest.raises(optlab.OptlabError, match="population of at least 6"):
        optlab.get_algorithm("de", variant="rand/2/bin", population=5)


def spelt_search():
    """f = x1, g1 = x2, g2 = x3; f is undefined where x1 > 8."""
    problem = vectorized(
        lambda x: np.where(x[:, 0] > 8, np.nan, x[:, 0]), [(-9, 9)] * 3, inequalities=lambda x: x[:, 1:]
    )
    return make_search(problem)


@pytest.mark.parametrize(
    ("trial", "parent", "cde", "hyper"),
    [
        ([1, -1, 0], [2, -5, -5], True, True),
        ([2, -1, 0], [2, -5, -5], True, False),
        ([3, -1, 0], [2, -5, -5], False, False),
        ([7, 0, 0], [2, 1, -5], True, True),
        ([1, 1, -5], [2, 0, 0], False, False),
        ([7, 1, -1], [2, 1, -5], True, False),
        ([1, 0.1, 1], [2, 0, 8], False, True),
        ([1, 2, 2], [1, 0, 3], False, True),
        ([9, 0, 0], [2, 1, 1], False, False),
        ([2, 1, 1], [9, 0, 0], True, True),
    ],
)
def test_who_survives_in_cde_and_in_the_hyper_heuristic(trial, parent, cde, hyper):
    search = spelt_search()
    u, x = (search.evaluate(np.array([point], dtype=float)) for point in (trial, parent))
    assert optlab.get_algorithm("cde").winners(u, x, search).tolist() == [cde]
    assert beats(u.f, squared_violation(u), x.f, squared_violation(x)).tolist() == [hyper]


def test_both_differences_of_a_parent_point_the_same_way_between_the_groups():
    rows = np.arange(4000)
    ends = directed_ends(VARIANTS["rand/2/bin"], rows[:10], rows[10:], 0.3, np.random.default_rng(0))
    worse = ends >= 10
    assert (worse[0] != worse[1]).all() and np.array_equal(worse[:2], worse[2:])
    assert worse[0].mean() == pytest.approx(0.3, abs=0.025)


def test_a_roulette_by_hand():
    weights = np.array([1.0, 2, 5])
    assert [spin(weights, np.arange(3), t / 8) for t in (0, 0.9, 1, 2.9, 3, 7.9)] == [0, 0, 1, 1, 2, 2]
    assert [spin(weights, np.array([2, 0, 1]), t / 8) for t in (4.9, 5, 6)] == [2, 0, 1]


@pytest.mark.parametrize("kind", ["variable-r", "roulette-1", "roulette-2", "roulette-3"])
def test_the_three_roulettes_are_one_distribution_and_r_picks_the_family(kind):
    selector = Selector(kind, 0, 0.8, np.random.default_rng(0))
    selector.weights = np.array([1.0, 1, 1, 1, 1, 25, 5, 1, 1, 1, 1, 1])
    picks = []
    for _ in range(6000):
        selector.pick()
        picks.append(selector.chosen)
        assert (selector.chosen >= 6) == (selector.rate <= 0.25)
    expected = np.repeat([0.75, 0.25], 6) / 6 if kind == "variable-r" else selector.weights / 40
    assert np.bincount(picks) / 6000 == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("kind", SELECTORS)
def test_a_variant_is_kept_while_it_succeeds_only_in_descent_and_training(kind):
    selector, picks = Selector(kind, 20, 0.8, np.random.default_rng(0)), []
    for _ in range(60):
        selector.pick()
        selector.learn(True)
        picks.append(selector.chosen)
    assert (len(set(picks[:20])) == 1) == (kind != "random")
    assert (len(set(picks)) == 1) == (kind == "descent")


def test_the_weights_shown_count_the_generations_in_which_the_best_improved():
    options = {"population": 20, "training": 5}
    frames = optlab.minimize(
        half_plane(), "de-hh", options=options, generations=40, seed=1, trace=True
    ).trace.frames
    weights = np.ones(12)
    for before, frame in itertools.pairwise(frames[:-1]):
        assert [int(row[column]) for column in (1, 2) for row in frame.tables[-1].rows] == weights.tolist()
        weights[int(frame.series["variant"]["variant"]) - 1] += frame.best.f[0] < before.best.f[0]
        assert frame.members.groups.sum() == 10
    assert weights.sum() > 17


def test_the_hyper_heuristic_stops_early_only_if_asked():
    def run(**options):
        return optlab.minimize(vectorized(), "de-hh", options=options, budget=8000, seed=1)

    early = run(stop_spread=1e-6)
    assert early.nfev < 8000 == run().nfev and early.fun < 1e-6 and "differ" in early.message
