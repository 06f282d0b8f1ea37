"""Multipliers against arithmetic by hand and against the duals of `linprog`."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog

import optlab
from optlab import Problem
from optlab.core.sensitivity.multipliers import balance_at

RADIUS = (0.00033 / 2 / np.pi) ** (1 / 3)


def multipliers(problem, x):
    return [state.multiplier for state in balance_at(problem, x).constraints]


def as_functions(typed):
    """The same problem without its exact slopes."""
    parts = [lambda x, k=k: typed.batch(x)[k] for k in range(3)]
    return Problem(parts[0], typed.limits, *parts[1:], integers=typed.integers, vectorized=True)


@pytest.mark.parametrize("form", [lambda problem: problem, as_functions], ids=["typed", "functions"])
@pytest.mark.parametrize(
    ("objective", "constraints", "box", "x", "expected"),
    [
        ("x^2 + y^2", ["x + y >= 1", "x <= 3"], (-5, 5), [0.5, 0.5], [1, 0]),
        ("x^2 + y^2", ["x + y >= 1"], (-1e9, 1e9), [0.5, 0.5], [1]),
        ("x^2 + y^2", ["x + y = 1"], (None, None), [0.5, 0.5], [-1]),
        ("max xy", ["x + y = 10"], (0, 10), [5, 5], [5]),
        ("x", ["x^2 + y^2 <= 4"], (-5, 5), [-2, 1e-9], [0.25]),
        ("max 3x + 5y", ["x <= 4", "2y <= 12", "3x + 2y <= 18"], (0, 1e12), [2, 6], [0, 1.5, 1]),
        ("2pi x^2 + 2pi x y", ["pi x^2 y = 0.00033"], (0, 0.3), [RADIUS, 2 * RADIUS], [-2 / RADIUS]),
        ("1e9 (x^2 + y^2)", ["1e-3 (x + y) >= 1e-9"], (0, 1e-5), [5e-7, 5e-7], [1e6]),
        ("x + 2y", ["x + y >= 1"], (0, 5), [1, 0], [1]),
        ("x + y", ["x >= 0", "y >= 1"], (0, 5), [0, 1], [1, 1]),
        ("(x - 1)^2 + y^2", ["x <= 1"], (-5, 5), [1, 0], [0]),
        ("(x - 1)^2 + y^2", ["x <= 2"], (-5, 5), [1 + 1e-8, -1e-8], [0]),
        ("1", ["x + y = 1"], (-5, 5), [1, 0], [0]),
        ("abs(x) + y", ["y >= 1"], (-5, 5), [0, 1], [None]),
        ("abs(x) + y", ["y >= 1"], (-5, 5), [1e-9, 1], [None]),
        ("abs(x) + y^2", ["x >= 1"], (-5, 5), [1, 0], [1]),
        ("max x + 0.5y", ["abs(x) + abs(y) <= 1"], (-5, 5), [1, 0], [None]),
        ("sqrt(x) + y", ["x >= 0", "y >= 0"], (-5, 5), [0, 0], [None, None]),
        ("floor(x) + y^2", ["x >= 1"], (-5, 5), [1, 0], [None]),
        ("x^2 + y^2", ["x + y >= 1"], (-5, 5), [1, 0], [None]),
        ("x + y", ["x >= 9"], (-5, 5), [5, -5], [None]),
    ],
)
def test_by_hand(objective, constraints, box, x, expected, form):
    problem = form(Problem.from_text(objective, [box, box], constraints))
    wanted = [None if each is None else pytest.approx(each, rel=1e-5, abs=1e-7) for each in expected]
    assert multipliers(problem, x) == wanted


@pytest.mark.parametrize("seed", range(12))
def test_the_duals_of_linprog_in_any_units(seed):
    rng = np.random.default_rng(seed)
    units, weights = 10.0 ** rng.integers(-4, 5, 4), 10.0 ** rng.integers(-4, 5, 5)
    c, rows, inside = rng.normal(size=4), rng.normal(size=(5, 4)), rng.uniform(1, 2, 4)
    ends = rows @ inside + [1, 1, 1, 1, 0]
    theirs = linprog(c, rows[:4], ends[:4], rows[4:], ends[4:], bounds=(0, 9))

    def sides(x):
        return weights * (rows @ (x / units) - ends)

    box = np.outer(units, [0, 9])
    problem = Problem(lambda x: c @ (x / units), box, lambda x: sides(x)[:4], lambda x: sides(x)[4])
    duals = -np.concatenate([theirs.ineqlin.marginals, theirs.eqlin.marginals])
    balance = balance_at(problem, (theirs.x + 1e-12 * (inside - theirs.x)) * units)
    assert [state.multiplier for state in balance.constraints] * weights == pytest.approx(duals, abs=1e-6)
    pull = sum(state.multiplier * state.gradient for state in balance.constraints + balance.bounds)
    assert pull * units == pytest.approx(-c, abs=1e-6)


def test_a_result_lists_its_constraints_in_the_order_given_and_only_on_request():
    calls = []
    constraints = [{"type": "eq", "fun": lambda x: x[0] - 1}, LinearConstraint([[0, 1]], 2, 7), "x + y <= 9"]
    result = optlab.minimize(
        lambda x: calls.append(1) or x @ x, x0=[0, 0], constraints=constraints, budget=200, seed=1
    )
    assert "2" in str(result) and len(calls) == result.nfev
    assert [state.active for state in result.constraints] == [True, True, False, False]
    assert [state.value for state in result.constraints] == pytest.approx([0, 0, -5, -6], abs=1e-4)
    assert [state.multiplier for state in result.constraints] == pytest.approx([-2, 4, 0, 0], abs=1e-3)
    assert "constraints[1](x) >= 2" in repr(result.constraints)


def test_a_wrong_jac_does_not_reach_the_multipliers():
    problem = Problem.from_scipy(
        lambda x: x @ x, [(-5, 5)] * 2, LinearConstraint([[1, 1]], 1), jac=lambda x: x
    )
    assert multipliers(problem, [0.5, 0.5]) == pytest.approx([1])


def test_whole_numbers_have_no_slope():
    def problem(integers):
        return Problem.from_text("max 5x + 4y", [(0, 9), (0, 9)], ["x <= 3", "x + 2y <= 7"], integers)

    assert multipliers(problem("x y"), [3, 2]) == [None, None]
    assert multipliers(problem("x"), [3, 2]) == [None, pytest.approx(2)]


@pytest.mark.parametrize(
    ("units", "origin", "lowest"),
    [
        ([1e-5, 4e3, 1], [0, 0, 0], None),
        ([1e-9, 2e-8, 1e-3], [0, 0, 0], 0),
        ([1e8, 1e-8, 1], [0, 0, 0], None),
        ([1, 1, 1], [2e6, 0, 3e4], None),
        ([1e-3, 1e3, 1], [2030, 5e5, 1e6], 0),
    ],
)
def test_multipliers_depend_on_neither_the_units_nor_the_origin(units, origin, lowest):
    # At (1, 1, 1), ∇f is (4, 4, 4), which is 3 (1, 1, 0) + (1, 1, 4).
    def plain(x):
        return x / units - origin

    def inequalities(x):
        a, b, c = plain(x)
        return [2 - a - b, 6 - a - b - 4 * c + (a - b) ** 2, a + c - 3]

    problem = Problem(lambda x: (plain(x) ** 4).sum(), [(lowest, None)] * 3, inequalities)
    inside = np.multiply(units, np.add(origin, 1 + 1e-9))
    problem = problem.changed(x0=inside)
    assert multipliers(problem, inside) == pytest.approx([3, 1, 0], rel=1e-3)
