import cma
import numpy as np
import pytest

import optlab
from optlab.algorithms.evolution_strategies.cma_es import Gaussian
from tests.examples import play
from tests.support import make_search, sphere, vectorized


def cigar(x):
    return (np.cumsum(x, axis=-1) ** 2 * np.logspace(0, 6, x.shape[-1])).sum(axis=-1)


def test_one_generation_is_that_of_pycma():
    search = make_search(vectorized(cigar, [(-50, 50)] * 10))
    ours = Gaussian(search, np.ones(10), 0.01, 10)
    theirs = cma.CMAEvolutionStrategy(np.ones(10), 1.0, {"verbose": -9, "seed": 1})
    points = search.evaluate(ours.sample())
    theirs.inject(list(points.x), force=True)
    asked = theirs.ask()
    theirs.tell(asked, cigar(np.array(asked)).tolist())
    ours.update(points, points.f.argsort())
    assert ours.weights == pytest.approx(list(theirs.sp.weights))
    assert (ours.c_c, ours.c_1, ours.c_mu) == pytest.approx((theirs.sp.cc, theirs.sp.c1, theirs.sp.cmu))
    assert ours.mean == pytest.approx(theirs.mean, abs=1e-3)
    assert ours.p_c == pytest.approx(theirs.pc, abs=1e-3)


def test_it_needs_as_many_evaluations_as_pycma_in_a_slanting_valley():
    counts = []
    for seed in range(1, 4):
        options = {"verbose": -9, "seed": seed, "ftarget": 1e-8, "bounds": [-5, 5]}
        theirs = cma.CMAEvolutionStrategy(np.random.default_rng(seed).uniform(-5, 5, 5), 2, options)
        ours = optlab.minimize(vectorized(cigar, [(-5, 5)] * 5), "cma-es", target=1e-8, seed=seed)
        counts.append((ours.nfev, theirs.optimize(cigar).countevals))
    ours, theirs = np.mean(counts, axis=0)
    assert ours == pytest.approx(theirs, rel=0.2)


def test_it_reaches_a_corner_and_a_distant_whole_number():
    problem = vectorized(lambda x: sphere(x - [9, -9, 0.5, 700.2]), [(-5, 5)] * 3 + [(0, 1000)], integers=[3])
    assert optlab.minimize(problem, "cma-es", budget=4000, seed=1).x == pytest.approx(
        [5, -5, 0.5, 700], abs=1e-4
    )


def test_a_point_moved_far_by_an_operator_pulls_only_so_far():
    search = make_search(vectorized())
    gaussian = Gaussian(search, np.full(2, 4.0), 1e-3, 6)
    points = search.evaluate(gaussian.sample())
    points.put(0, search.evaluate(np.zeros(2)))
    gaussian.update(points, points.f.argsort(), np.array([0]))
    assert (gaussian.mean < 4).all() and (gaussian.mean > 3.95).all()


def test_restarts_double_the_samples():
    frames = optlab.minimize(vectorized(), "cma-es", budget=3000, seed=1, trace=True).trace.frames
    assert sorted({len(frame.members.population) for frame in frames})[:2] == [6, 12]


@pytest.mark.parametrize("seed", ["5", "6", "7"])
def test_the_example_shows_what_its_note_says(seed):
    frames = play("CMA-ES learns the valley", changes={"seed": seed}).trace.frames
    shapes = [mark.spread[0] for frame in frames for mark in frame.marks if mark.kind == "ellipses"]
    axes = np.sqrt(np.linalg.eigvalsh(shapes))
    assert axes[0, 0] == pytest.approx(axes[0, 1]) and axes[:, 1].max() > 2 * axes[0, 1]
    assert axes[-1, 1] > 10 * axes[-1, 0]
    assert {"chosen samples", "evolution path"} <= {mark.layer.name for mark in frames[1].marks}
