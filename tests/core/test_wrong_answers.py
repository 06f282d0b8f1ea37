"""Ordinary problems that are easily answered wrongly: in small units, in whole numbers, or misread."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

import optlab
from optlab import OptlabError, Problem

CAN = [(0, 0.2), (0, 0.3)]
SQUARE = [(0, 10), (0, 10)]


def can(volume, typed, calls=None, box=CAN):
    if typed:
        return Problem.from_text("2pi x^2 + 2pi x y", CAN, [f"pi x^2 y = {volume}"])
    return Problem(
        lambda x: 2 * np.pi * x[0] * (x[0] + x[1]),
        box,
        equalities=lambda x: (calls is not None and calls.append(1)) or np.pi * x[0] ** 2 * x[1] - volume,
    )


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("algorithm", optlab.list_algorithms())
def test_no_algorithm_calls_a_short_can_feasible(algorithm, typed):
    problem = can(5e-5, typed)
    result = optlab.minimize(problem, algorithm, budget=200, seed=1)
    missed = abs(np.pi * result.x[0] ** 2 * result.x[1] - 5e-5)
    assert result.feasible == (missed <= 5e-9) == problem.evaluate(result.x).feasible[0]
    assert result.violation == pytest.approx(max(0, missed - 5e-9), abs=1e-15)


@pytest.mark.parametrize("algorithm", ["auto", "de", "nelder-mead"])
@pytest.mark.parametrize("side", [1, 10])
def test_a_wide_box_does_not_shrink_the_can(algorithm, side):
    calls = []
    problem = can(5e-5, False, calls, [(0, side)] * 2)
    result = optlab.minimize(problem, algorithm, budget=600, seed=1)
    missed = abs(np.pi * result.x[0] ** 2 * result.x[1] - 5e-5)
    assert result.nfev == len(calls) == 600 and missed < 1e-4
    assert result.feasible == (missed <= 5e-9) == problem.evaluate(result.x).feasible[0]


def test_finding_the_scale_is_paid_from_the_budget():
    calls = []
    assert optlab.minimize(can(5e-5, False, calls), "de", budget=150, seed=1).nfev == len(calls) == 150


@pytest.mark.parametrize(
    ("equality", "band"),
    [
        ("x + y = 1", 1e-4),
        ("x = 0.05", 1e-4),
        ("(x - y)^2 = 0", 1e-4),
        ("x + y + 0.3 = 0.1 + 0.2", 1e-4),
        ("x^2 + y^2 = 1e-6", 1e-10),
        ("1e-9 (x + y) = 2e-9", 2e-13),
    ],
)
def test_only_a_tiny_equality_gets_a_band_of_its_own(equality, band):
    assert Problem.from_text("x", SQUARE, [equality]).bands == pytest.approx([band], rel=1e-6, abs=0)


@pytest.mark.parametrize("tolerance", [1e-7, 0.5])
def test_a_given_tolerance_is_the_band_in_the_problems_own_units(tolerance):
    problem = Problem.from_text("max xy", SQUARE, ["x + y = 10"], tolerance=tolerance)
    values = problem.evaluate([[5, 5 + 0.99 * tolerance], [5, 5 + 3 * tolerance]])
    assert values.violation == pytest.approx([0, 2 * tolerance], rel=1e-6)
    result = optlab.minimize(problem, budget=300, seed=1)
    assert result.feasible and result.x.sum() - 10 == pytest.approx(tolerance, rel=1e-2)


@pytest.mark.parametrize("tolerance", [0, -1, np.nan, "wide"])
def test_a_tolerance_must_be_positive(tolerance):
    with pytest.raises(OptlabError, match="tolerance"):
        Problem(sum, SQUARE, tolerance=tolerance)


def test_a_budget_spent_to_the_cent_is_met_and_a_cent_more_is_not():
    rng = np.random.default_rng(0)
    for _ in range(60):
        count, scale = rng.integers(1, 40), 10.0 ** rng.integers(-11, 5)
        cents, x = rng.integers(1, 5000, count), rng.integers(1, 9, count)
        for short, factor in product((0, 1), (1, 10 ** rng.uniform(-9, 2))):
            prices, money = cents * scale, (cents @ x - short) * scale
            spent = lambda x, p=prices, m=money, k=factor: k * (sum(p * x) - m)  # noqa: E731
            problem = Problem(sum, [(0, 9)] * count, spent, integers=True)
            assert problem.evaluate(x).feasible[0] == (not short)


@pytest.mark.parametrize("factor", [1, 1 / 3.3, 1e-9, 1e9, 2.0**-30])
def test_rounding_does_not_cost_the_best_whole_point(factor):
    calls = []

    def spent(x):
        calls.append(1)
        return factor * (1.1 * x[0] + 0.9 * x[1] - 3.3)

    problem = Problem(lambda x: -5 * x[0] - 4 * x[1], SQUARE, spent, integers=[0, 1])
    result = optlab.minimize(problem, "de", budget=1000, seed=1)
    assert result.fun == -15 and result.nfev == len(calls) == 1000


def test_neither_a_rounded_bound_nor_a_small_unit_moves_a_whole_optimum():
    assert optlab.maximize(sum, bounds=[(0, 0.3 / 0.1)], integers=True, budget=50).value == 3
    problem = Problem(lambda x: -x[0], [(0, 9)], lambda x: (x[0] - 2) * 2.0**-30, integers=True)
    assert optlab.minimize(problem, "de", budget=100, seed=1).fun == -2


@pytest.mark.parametrize(
    ("dim", "integers", "positions"),
    [
        (3, [0, 0, 1], [2]),
        (3, np.array([True, False, True]), [0, 2]),
        (3, np.ones(3), [0, 1, 2]),
        (3, [0, 0, 0], []),
        (3, [0, 1], [0, 1]),
        (2, [0, 1], [0, 1]),
        (2, [1, 1], [0, 1]),
        (2, [False, True], [1]),
        (1, [0], [0]),
        (1, [1], [0]),
    ],
)
def test_integers_are_positions_or_a_mask(dim, integers, positions):
    box = [(0, 5)] * dim
    assert Problem(sum, box, integers=integers).integers.tolist() == positions
    assert Problem.from_text("x1", box, integers=integers).integers.tolist() == positions


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem(sum, SQUARE, lambda x: x[0] + x[1] >= 1),
        lambda: Problem(sum, SQUARE, lambda x: [x[0] - 1, x[1] >= 1]),
        lambda: Problem(lambda x: x[:, 0], SQUARE, None, lambda x: x[:, 0] == 1, vectorized=True),
        lambda: Problem.from_scipy(sum, SQUARE, {"type": "ineq", "fun": lambda x: x[0] >= 1}),
        lambda: Problem.from_scipy(sum, SQUARE, NonlinearConstraint(lambda x: x >= 1, 0, 1)),
    ],
)
def test_a_comparison_is_no_constraint(make):
    with pytest.raises(OptlabError, match="True or False"):
        optlab.minimize(make(), "de")


@pytest.mark.parametrize(
    "make", [Problem, Problem.from_scipy, lambda f, box: Problem.from_text("x + y", box)]
)
def test_lows_and_highs_are_not_taken_for_pairs_in_silence(make):
    for bounds in ([-5, -5], [5, 5]), (np.zeros(3), np.ones(3)), ([0, -1], [5, 5]):
        with pytest.raises(OptlabError, match="zip"):
            make(sum, bounds)
    for bounds in ([0, 1], [5, 10]), [[-5, -5], [5, 5]], ([0, 0], [None, None]):
        with pytest.warns(UserWarning, match="zip"):
            make(sum, bounds)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem(lambda x: 1 + np.ma.sqrt(x[0]), [(-1, 1)]),
        lambda: Problem(lambda x: 1 + np.ma.sqrt(x[:, 0]), [(-1, 1)], vectorized=True),
        lambda: Problem(lambda x: 1 + x[0], [(-1, 1)], lambda x: [-1.0, -np.ma.sqrt(x[0])]),
        lambda: Problem(lambda x: 1 + np.emath.sqrt(x[0]), [(-1, 1)]),
        lambda: Problem.from_scipy(lambda x: 1 + np.ma.sqrt(x), [(-1, 1)]),
        lambda: Problem.from_scipy(lambda x: 1 + x, [(-1, 1)], {"type": "ineq", "fun": np.ma.sqrt}),
    ],
)
def test_a_masked_or_complex_value_is_undefined(make):
    result = optlab.minimize(make(), "de", budget=200, seed=1)
    assert result.x[0] >= 0 and 1 <= result.fun < 1.3
