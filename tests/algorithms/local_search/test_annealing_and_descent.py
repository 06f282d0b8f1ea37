"""Simulated annealing against Boltzmann's law, and gradient descent against hand arithmetic and SciPy."""

import numpy as np
import pytest
from scipy import optimize

import optlab
from tests.support import vectorized


def places(result):
    return np.array([frame.members.population.x for frame in result.trace.frames[:-1]])


def test_at_one_temperature_walkers_are_spread_by_boltzmanns_law():
    # On f = x the density is proportional to exp(−x / T), so the mean and the deviation are both T.
    options = {"population": 3000, "temperature": 0.2, "cooling": 1, "adaptive": False, "step": 0.15}
    problem = vectorized(lambda x: x[:, 0], [(0, 40)])
    result = optlab.minimize(problem, "sa", options=options, generations=80, budget=10**6, seed=1, trace=True)
    temperature, x = result.trace.frames[-2].series["temperature T"]["temperature T"], places(result)[-1]
    assert [x.mean(), x.std()] == pytest.approx([temperature] * 2, rel=0.08)


def test_the_temperature_falls_geometrically_and_follows_the_scale_of_f():
    def run(scale):
        problem = vectorized(lambda x: scale * x[:, 0] ** 2)
        return optlab.minimize(problem, "sa", options={"cooling": 1e-4}, generations=4, seed=1, trace=True)

    plain, scaled = run(1), run(1024)
    temperatures = [frame.series["temperature T"]["temperature T"] for frame in plain.trace.frames[1:-1]]
    assert np.diff(np.log10(temperatures)) == pytest.approx([-1] * 3, abs=0.02)
    assert np.array_equal(places(plain), places(scaled))


def test_annealing_finds_the_minimum_that_scipys_does():
    problem = optlab.get_problem("branin")
    theirs = optimize.dual_annealing(lambda x: problem.evaluate(x).f[0], problem.bounds, maxiter=50, rng=1)
    assert optlab.minimize(problem, "sa", budget=1500, seed=1).fun == pytest.approx(theirs.fun, abs=1e-3)


def descend(problem, start, steps, **options):
    settings = {"options": {"adaptive": False} | options, "generations": steps, "seed": 1, "trace": True}
    return places(optlab.minimize(problem, "gradient-descent", x0=start, **settings))[:, 0]


def test_heavy_ball_steps_by_hand():
    # The gradient (6, 8) is 10 long and the first step 1, so η = 0.1.
    problem = vectorized(lambda x: x[:, 0] ** 2 + 4 * x[:, 1] ** 2)
    path = descend(problem, [3, 1], 2, rate=0.1, momentum=0.5)
    assert path == pytest.approx(np.array([(3, 1), (2.4, 0.2), (2.4 - 0.3 - 0.48, 0.2 - 0.4 - 0.16)]))


def test_an_overshoot_lowers_the_rate_and_stops_the_ball():
    # η starts at 1.5.
    path = descend(vectorized(bounds=[(-5, 5)]), [1], 2, rate=0.3, adaptive=True)
    assert path[:, 0] == pytest.approx([1, -2, -2 + 1.05 * 4])


@pytest.mark.parametrize("seed", range(4))
def test_descent_ends_where_scipy_does_on_a_bowl_cut_by_the_box(seed):
    rng = np.random.default_rng(seed)
    shape, centre = np.eye(4) + 0.3 * rng.normal(size=(4, 4)), np.array([7, *rng.uniform(-6, 6, 3)])

    def bowl(x):
        return np.sum((shape @ (x - centre)) ** 2)

    theirs = optimize.minimize(bowl, np.zeros(4), bounds=[(-5, 5)] * 4, tol=1e-14)
    ours = optlab.minimize(optlab.Problem(bowl, [(-5, 5)] * 4), "gradient-descent", seed=seed)
    assert ours.x == pytest.approx(theirs.x, abs=1e-4) and "rest" in ours.message


def test_a_rate_that_is_not_fitted_is_the_textbooks():
    path = descend(vectorized(bounds=[(-5, 5)]), [1], 3, rate=1.5, momentum=0, relative=False)
    assert path[:, 0] == pytest.approx([1, -2, 4, -5])


def test_a_ball_rolls_as_far_as_open_bounds_let_it():
    far = optlab.minimize("(x - 500)^2 + (y + 3)^2", "gradient-descent", x0=[1, 1], bounds=[(0, None)] * 2)
    assert far.success and far.x == pytest.approx([500, 0], abs=1e-4)
    for budget in (30, 5000):
        assert not optlab.minimize("-x", "gradient-descent", x0=[1], budget=budget).success
