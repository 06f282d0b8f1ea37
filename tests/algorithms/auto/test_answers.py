"""What `auto` answers, and what it says about it, on problems whose optima are known by hand."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, rosen, rosen_der

import optlab
from benchmarks.methods.awkward import AWKWARD
from tests.support import half_plane

CAN = 3 * np.cbrt(2 * np.pi * 33e-5**2)
#: Objective, upper bounds, inequalities, equalities and least value. Every lower bound is 0.
PROBLEMS = {
    "quadratic": (lambda x: (x[0] - 1) ** 2 + (x[1] - 2.5) ** 2, [5, 5], lambda x: x.sum() - 2, None, 1.125),
    "can": (
        lambda x: 2 * np.pi * x[0] * x.sum(),
        [0.2, 0.3],
        None,
        lambda x: np.pi * x[0] ** 2 * x[1] - 33e-5,
        CAN,
    ),
    "linear": (lambda x: x @ [-3, -5], [9, 9], lambda x: x @ [[1, 0, 3], [0, 2, 2]] - [4, 12, 18], None, -36),
    "kinks": (lambda x: abs(x[0] - 1) + abs(x.sum() - 3) + 1, [5, 5], None, None, 1),
}


def restated(name, units=1.0, factors=(1, 1), wider=1.0):
    f, upper, g, h, _ = PROBLEMS[name]

    def scaled(function, factor):
        return function and (lambda y: factor * function(y / units))

    bounds = [(0, end) for end in np.multiply(upper, units * wider)]
    return optlab.Problem(scaled(f, factors[0]), bounds, scaled(g, factors[1]), scaled(h, factors[1]))


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_answer_does_not_depend_on_units(name, seed):
    units, factors = 10 ** np.random.default_rng([seed, len(name)]).uniform(-9, 9, (2, 2))
    result = optlab.minimize(restated(name, units, factors), seed=seed)
    assert result.success and result.fun / factors[0] == pytest.approx(PROBLEMS[name][-1], rel=1e-7)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("wider", [1e5, 1e12, np.inf])
def test_the_answer_does_not_depend_on_the_box(name, wider):
    result = optlab.minimize(restated(name, wider=wider), budget=2000, seed=1)
    assert result.fun == pytest.approx(PROBLEMS[name][-1], rel=1e-7) and len(result.optima) == 1


def test_a_default_call_stops_when_its_searches_agree():
    result = optlab.minimize(half_plane(), seed=1)
    hits = result.optima[0].hits
    assert result.nfev < 500 and hits >= 12 and f"{hits} of {hits} searches ended here" in result.message


def test_distinct_optima_are_listed_best_first():
    result = optlab.minimize("x^4 - 2x^2 + x/4", bounds=[(-2, 2)], seed=1)
    low, _, high = np.sort(np.roots([4, 0, -4, 0.25]))
    assert [optimum.x[0] for optimum in result.optima] == pytest.approx([low, high], abs=1e-4)


def test_it_goes_on_while_new_optima_turn_up():
    result = optlab.minimize(optlab.get_problem("rastrigin", dim=2), seed=1)
    assert result.nfev > 20_000 and len(result.optima) > 20


def test_values_of_a_whole_number_are_not_optima():
    result = optlab.minimize(lambda x: ((x - 3.3) ** 2).sum(), [0, 0], integers=[0], seed=1)
    assert result.fun == pytest.approx(0.09) and len(result.optima) == 1 and result.nfev < 3000


def test_searches_that_agree_on_a_plateau_prove_nothing():
    t = np.arange(0, 5000, 250)
    y = 2e5 * np.exp(-7e-4 * t)
    fit = optlab.minimize(lambda p: ((p[0] * np.exp(-p[1] * t) - y) ** 2).sum(), [1, 1], target=1e-6, seed=1)
    assert fit.x == pytest.approx([2e5, 7e-4])


def test_an_equality_is_met_itself_unless_its_band_is_asked_for():
    def product(**settings):
        return optlab.maximize("x y", bounds=[(0, 10)] * 2, constraints=["x + y = 10"], seed=1, **settings)

    assert product().value == pytest.approx(25, abs=1e-8)
    assert product(tolerance=0.1).value == pytest.approx(5.05**2, abs=1e-3)
    assert product(target=25.0004).value >= 25.0004


def test_single_precision():
    result = optlab.minimize(
        lambda x: np.float32(rosen(x.astype(np.float32)) + 1), bounds=[(-5, 5)] * 10, budget=3000, seed=1
    )
    assert result.fun < 1 + 1e-5


def test_an_assignment_is_solved_exactly():
    costs = np.random.default_rng(1).integers(1, 30, (6, 6))
    problem = optlab.Problem(
        lambda x: costs.ravel() @ x,
        [(0, 1)] * 36,
        equalities=lambda x: np.append(x.reshape(6, 6).sum(axis=0), x.reshape(6, 6).sum(axis=1)) - 1,
        integers=range(36),
    )
    result = optlab.minimize(problem, seed=1)
    assert result.fun == costs[linear_sum_assignment(costs)].sum() and "branch and bound" in result.message


@pytest.mark.parametrize(
    ("objective", "bounds", "unbounded"),
    [
        ("-log(x)", (1, None), True),
        ("1/x", (-1, 2), True),
        ("-1/(x - 0.3)^2", (-1, 1), True),
        ("log(x)", (1e-15, 1), False),
        ("(x - 1e9)^2", (None, None), False),
    ],
)
def test_only_an_unbounded_objective_is_reported_as_such(objective, bounds, unbounded):
    result = optlab.minimize(objective, bounds=[bounds], seed=1)
    assert result.unbounded == unbounded != result.success


def test_given_slopes_save_evaluations_and_wrong_ones_are_set_aside():
    right, wrong = (
        optlab.minimize(rosen, [1.3, 0.7, 0.8], jac=jac, target=1e-9, seed=1)
        for jac in (rosen_der, lambda x: -rosen_der(x))
    )
    assert right.success and wrong.success and right.nfev < wrong.nfev / 2
    assert "check `jac`" in wrong.message and "jac" not in right.message


@pytest.mark.parametrize("title", ["L1 fit", "minimax fit"])
def test_kinks_are_followed_to_the_last_digits(title):
    assert AWKWARD[title].error("auto", 5, None, 1) < 1e-10


def test_variables_that_do_not_interact_are_scanned():
    problem = optlab.get_problem("rastrigin", dim=10)
    assert optlab.minimize(problem, budget=10_000, target=1e-6, seed=1).fun <= 1e-6


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("units", [[2e11, 1e-3, 1], [3e8, 5e-8, 1e-4], [1e9, 1e9, 4e-9]])
def test_a_start_of_ones_says_nothing_of_the_units(units, seed):
    # The plane's nearest point to (2, 3, 4) is (1, 2, 3).
    plane = {"type": "eq", "fun": lambda x: (x / units).sum() - 6}
    result = optlab.minimize(
        lambda x: 1000 + ((x / units - [2, 3, 4]) ** 2).sum(), x0=[1, 1, 1], constraints=plane, seed=seed
    )
    assert result.success and result.x / units == pytest.approx([1, 2, 3], abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_variable_far_from_zero_does_not_hide_another(seed):
    least = np.array([1.7e8, 2])
    mixing = np.eye(2) + 0.9

    def cost(x):
        return (x - least) @ mixing @ (x - least) + 0.05 * ((x - least) ** 4).sum()

    assert optlab.minimize(cost, x0=3 * least, seed=seed).x == pytest.approx(least, abs=1e-4)
