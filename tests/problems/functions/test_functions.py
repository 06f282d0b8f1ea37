"""The test functions against pygmo, their printed formulas and a search for anything lower."""

from math import cos, e, exp, pi, sin

import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import optlab
from optlab.problems.catalogue import PROBLEMS, SUITES

PLAIN = [entry.name for entry in PROBLEMS if entry.plain]

# Worked from the printed formulas, at points where every term counts.
BY_HAND = [
    ("branin", (0, 0), 56 - 10 / (8 * pi)),
    ("branin", (2 * pi, 1), 20 - 10 / (8 * pi)),
    ("space-paper", (1, -2, 3), -14.5 - 49 - 61.5),
    ("b2", (1, 0.25), 1 + 0.125 + 0.3 + 0.4 + 0.7),
    ("easom", (3, 4), -cos(3) * cos(4) * exp(-((3 - pi) ** 2) - (4 - pi) ** 2)),
    ("goldstein-price", (1.8, 0.2), 84),
    ("goldstein-price", (1, 1), 28 * 67),
    ("shubert", (0, 0), sum(k * cos(k) for k in range(1, 6)) ** 2),
    ("beale", (1, 2), 2.5**2 + 5.25**2 + 9.625**2),
    ("booth", (2, -1), 49 + 4),
    ("matyas", (1, 2), 1.3 - 0.96),
    ("six-hump-camel", (1, 2), 4 - 2.1 + 1 / 3 + 2 - 16 + 64),
    ("sphere", (1, 2, 3), 14),
    ("sum-squares", (1, 2, 3), 36),
    ("hyperellipsoid", (1, 0.5, -1), 11),
    ("zakharov", (1, 2, 3), 14 + 49 + 2401),
    ("trid", (2, 3, 5), 21 - 21),
    ("schwefel-1-2", (1, 2, 3), 46),
    ("schwefel-2-22", (1, -2, 4), 15),
    ("schwefel-2-26", (4, -9), 4 * sin(2) - 9 * sin(3)),
    ("powell", (3, -1, 0, 1) * 2, 430),
    ("dixon-price", (2, 1, 3), 1 + 0 + 3 * 289),
    ("colville", (-3, -1, -3, -1), 19192),
    ("power-sum", (1, 1, 0, 2), 16 + 144 + 34**2 + 96**2),
    ("perm", (2, 1), (1.5 - 1.25) ** 2 + (4.5 - 4.5 * 0.75) ** 2),
    ("perm-0", (0, 1), (-11 + 6) ** 2 + (-11 + 9) ** 2),
    ("levy", (3, 2), 1 + 0.25 * (1 + 10 * cos(1) ** 2) + 2 / 16),
    ("penalised-1", (3, 13), pi / 2 * (10 + 0.5 + 18) + 900),
    ("penalised-1", (1 - 4, 3), pi / 2 * (2 * 11 + 0.5)),
    ("penalised-2", (-7, 1.5), 0.1 * (64 * 2 + 0.25) + 1600),
    ("penalised-2", (0.5, 1.25), 0.1 * (1 + 0.25 * 1.5 + 2 / 16)),
    ("ackley-centred", (1, -1), 20 + e - 20 * exp(-0.2) - e),
]


@pytest.mark.parametrize(("name", "point", "f"), BY_HAND)
def test_values_by_hand(name, point, f):
    assert optlab.get_problem(name, len(point)).evaluate(point).f[0] == pytest.approx(f, abs=1e-9)


@pytest.mark.parametrize("name", ["ackley", "griewank", "rastrigin", "rosenbrock", "schwefel"])
def test_values_agree_with_pygmo(name):
    pygmo = pytest.importorskip("pygmo")
    problem, peer = optlab.get_problem(name, 7), pygmo.problem(getattr(pygmo, name)(7))
    points = np.random.default_rng(1).uniform(*problem.bounds.T, (20, 7))
    np.testing.assert_allclose(problem.evaluate(points).f, [peer.fitness(x)[0] for x in points], rtol=1e-10)


def test_rosenbrock_is_the_chained_form():
    points = np.random.default_rng(1).uniform(-2, 2, (20, 10))
    np.testing.assert_allclose(optlab.get_problem("rosenbrock", 10).evaluate(points).f, rosen(points.T))


@pytest.mark.parametrize(
    ("name", "dim", "f"),
    [
        ("hartmann-3", 3, -3.86278),
        ("hartmann-6", 6, -3.32237),
        ("shekel-5", 4, -10.1532),
        ("shekel-7", 4, -10.40294),
        ("shekel-10", 4, -10.53641),
        ("trid", 6, -50),
        ("trid", 10, -210),
        ("space-paper", 2, -130.832323),
    ],
)
def test_published_minima(name, dim, f):
    problem = optlab.get_problem(name, dim)
    assert problem.evaluate(problem.best_x).f[0] == pytest.approx(f, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "dim", "count"),
    [("branin", 2, 3), ("shubert", 2, 18), ("power-sum", 4, 12), ("perm", 4, 4), ("perm-0", 4, 6)],
)
def test_every_global_minimum_is_listed(name, dim, count):
    assert len(optlab.get_problem(name, dim).info.optima) == count


@pytest.mark.parametrize("shift", [0, 1, 2])
@pytest.mark.parametrize("name", PLAIN)
def test_nothing_in_the_box_is_lower_or_equal_but_unlisted(name, shift):
    problem = optlab.get_problem(name, shift=shift)
    points = np.random.default_rng(shift).uniform(*problem.bounds.T, (20_000, problem.dim))
    for start in points[problem.evaluate(points).f.argsort()[:3]]:
        end = minimize(lambda x: problem.batch(x[None])[0][0], start, bounds=problem.bounds)
        assert end.fun >= problem.best_f - 1e-9
        if end.fun < problem.best_f + 1e-7 and problem.dim == 2:
            assert np.abs(end.x - problem.info.optima).max(axis=1).min() < 0.02


@pytest.mark.parametrize("name", PLAIN)
def test_the_corners_are_finite_in_the_largest_dimension(name):
    for shift in (0, 1):
        problem = optlab.get_problem(name, PROBLEMS[name].allowed_dims[-1], shift=shift)
        assert np.isfinite(problem.evaluate(problem.bounds.T).f).all()


def test_the_gravitational_suite_has_its_forty_instances():
    suite = SUITES["gravitational"]
    assert len(set(suite)) == len(suite) == 40
    for number, name, dim, box in [
        (1, "branin", 2, (-5, 15)),
        (15, "colville", 4, (-10, 10)),
        (19, "perm", 4, (-4, 4)),
        (24, "trid", 6, (-36, 36)),
        (32, "griewank", 20, (-300, 600)),
        (40, "ackley", 30, (-15, 30)),
    ]:
        assert suite[number - 1] == (name, dim)
        assert (optlab.get_problem(name, dim).bounds == box).all()


def test_the_hyperheuristic_suite_has_its_own_boxes():
    boxes = [
        optlab.get_problem(name, 100).bounds[0].tolist() for name, _ in SUITES["hyperheuristic-functions"]
    ]
    assert boxes == [[-half, half] for half in (32, 1, 600, 600, 50, 100, 10, 500, 50)]
