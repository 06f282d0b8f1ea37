"""The evolution strategy, step by step."""

import itertools

import numpy as np
import pytest

import optlab
from optlab.algorithms.evolution_strategies.variation import RECOMBINATIONS, mutate_steps, recombine, rotate
from tests.support import Recorded, make_search, sphere, vectorized


def ellipses(frame):
    return next(mark.spread for mark in frame.marks if mark.kind == "ellipses")


@pytest.mark.parametrize("selection", ["plus", "comma"])
def test_one_generation_by_hand(selection):
    objective = Recorded()
    options = {"population": 3, "children": 4, "selection": selection, "units": "raw"}
    options |= {"recombination": "local-intermediate", "step_recombination": "none"}
    problem = vectorized(objective, [(-50, 50)] * 2)
    result = optlab.minimize(problem, "es", options=options, generations=1, seed=3, trace=True)

    rng = np.random.default_rng(3)
    x = -50 + 100 * rng.random((3, 2))
    own, mate = rng.integers(3, size=(2, 4))
    sigma = 3 * np.exp(rng.standard_normal((4, 1)) / 2 + rng.standard_normal((4, 2)) / 8**0.25)
    children = np.clip((x[own] + x[mate]) / 2 + sigma * rng.standard_normal((4, 2)), -50, 50)
    assert objective.batches[1] == pytest.approx(children)

    pool = np.vstack([children, x]) if selection == "plus" else children
    best = sphere(pool).argsort()[:3]
    assert result.trace.frames[1].members.population.x == pytest.approx(pool[best])
    assert ellipses(result.trace.frames[1]) == pytest.approx(np.vstack([sigma, np.full((3, 2), 3)])[best])


@pytest.mark.parametrize(
    ("kind", "outcomes"),
    [
        ("none", {(0, 0)}),
        ("local-discrete", {(0, 0), (0, 2), (2, 0), (2, 2)}),
        ("global-discrete", set(itertools.product([0, 2, 8], repeat=2))),
        ("local-intermediate", {(1, 1)}),
        ("global-intermediate", set(itertools.product([0, 1, 4], repeat=2))),
    ],
)
def test_what_each_recombination_can_give(kind, outcomes):
    values, rows = np.array([[0.0, 0], [2, 2], [8, 8]]), np.zeros(500, dtype=int)
    children, _ = recombine(kind, values, rows, rows + 1, np.random.default_rng(0))
    assert set(map(tuple, children.tolist())) == outcomes


def test_a_local_blend_lies_on_a_line_and_a_global_one_fills_a_box():
    values, rows, rng = np.array([[0.0, 0], [2, 2]]), np.zeros(2000, dtype=int), np.random.default_rng(0)
    line, _ = recombine("local-generalised", values, rows, rows + 1, rng)
    box, _ = recombine("global-generalised", values, rows, rows + 1, rng)
    assert np.array_equal(*line.T) and line.mean() == pytest.approx(1, abs=0.05)
    assert abs(np.corrcoef(box.T)[0, 1]) < 0.1 and box.min() == 0 and 1.9 < box.max() < 2


def test_step_sizes_change_by_a_shared_and_an_own_factor():
    logs = np.log(mutate_steps(np.ones((20_000, 4)), 1, np.random.default_rng(0)))
    assert np.cov(logs.T) == pytest.approx(1 / 8 + np.eye(4) / 4, abs=0.015)


@pytest.mark.parametrize("dim", [1, 2, 3, 6])
def test_rotation_equals_one_plane_after_another(dim):
    rng = np.random.default_rng(dim)
    planes = list(itertools.combinations(range(dim), 2))
    vectors, angles = rng.normal(size=(3, dim)), rng.uniform(-3, 3, (3, len(planes)))
    expected = vectors.copy()
    for d, own in zip(expected, angles, strict=True):
        for (i, j), a in zip(planes, own, strict=True):
            d[i], d[j] = d[i] * np.cos(a) - d[j] * np.sin(a), d[i] * np.sin(a) + d[j] * np.cos(a)
    assert rotate(vectors, angles) == pytest.approx(expected)


def test_rotated_ellipses_learn_a_slanting_valley():
    valley = vectorized(lambda x: 1e4 * (x[:, 0] - 2 * x[:, 1]) ** 2 + (2 * x[:, 0] + x[:, 1]) ** 2)
    options = {"population": 5, "children": 50, "rotation": True, "selection": "comma"}
    result = optlab.minimize(valley, "es", options=options, generations=80, seed=1, trace=True)
    long_axes = np.linalg.eigh([ellipses(frame)[0] for frame in result.trace.frames[40:-1]])[1][:, :, -1]
    assert np.median(long_axes[:, 1] / long_axes[:, 0]) == pytest.approx(0.5, abs=0.1)


def test_children_win_ties():
    objective = Recorded(lambda x: np.zeros(len(x)))
    options = {"population": 3, "children": 3}
    result = optlab.minimize(vectorized(objective), "es", options=options, generations=1, seed=1, trace=True)
    assert np.array_equal(result.trace.frames[1].members.population.x, objective.batches[1])


def test_an_operators_newcomer_breeds_with_the_old_step_sizes():
    objective = Recorded()
    search = make_search(vectorized(objective), "hoffmeister-sprave")
    steps = optlab.get_algorithm("es", population=1, sigma=0.001, learning_rate=0).run(search)
    next(steps).put(0, search.evaluate(np.array([[3.0, 3.0]])))
    steps.send(np.array([0]))
    assert objective.batches[-1].mean(axis=0) == pytest.approx([3, 3], abs=0.002)
    assert objective.batches[-1].std(axis=0) == pytest.approx([0.01, 0.01], rel=0.1)


@pytest.mark.parametrize("kind", RECOMBINATIONS)
def test_every_recombination_descends_a_sphere(kind):
    options = {"population": 5, "children": 30, "recombination": kind, "step_recombination": kind}
    assert optlab.minimize(vectorized(), "es", options=options, budget=2000, seed=1).fun < 1e-6


def test_comma_selection_with_too_few_children_is_refused():
    with pytest.raises(optlab.OptlabError, match="children"):
        optlab.get_algorithm("es", selection="comma", population=10, children=9)
