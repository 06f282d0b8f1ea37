"""Problems from SciPy's optimisation tutorial and reference, beside SciPy's own answers."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize, rosen

import optlab
from optlab import OptlabError, Problem

BOX = Bounds([0, -0.5], [1, 2])
PAIRS = [(0, 1), (0, 1)]
ROWS = [[1, 2], [2, 1]]


def curves(x):
    return [x[0] ** 2 + x[1], x[0] ** 2 - x[1]]


def bowl(x, a, b):
    return (x[0] - a) ** 2 + (x[1] - b) ** 2


OBJECTS = [LinearConstraint(ROWS, [-np.inf, 1], [1, 1]), NonlinearConstraint(curves, -np.inf, 1)]
DICTS = [
    {"type": "eq", "fun": lambda x: np.array([2 * x[0] + x[1] - 1])},
    {"type": "ineq", "fun": lambda x: np.array([1 - x[0] - 2 * x[1], *(1 - np.array(curves(x)))])},
]
PLANES = [
    {"type": "ineq", "fun": lambda x, a, b, c: a * x[0] + b * x[1] + c, "args": args}
    for args in [(1, -2, 2), (-1, -2, 6), (-1, 2, 2)]
]


@pytest.mark.parametrize(
    ("fun", "bounds", "constraints", "args"),
    [(rosen, BOX, OBJECTS, ()), (rosen, BOX, DICTS, ()), (bowl, [(0, 9), (0, 9)], PLANES, (1, 2.5))],
)
@pytest.mark.filterwarnings("ignore:Equality and inequality")
def test_the_optimum_is_scipys(fun, bounds, constraints, args):
    theirs = minimize(fun, [0.5, 0], args, "SLSQP", bounds=bounds, constraints=constraints, tol=1e-10)
    problem = Problem.from_scipy(fun, bounds, constraints, args)
    ours = optlab.minimize(problem, "de", options={"population": 20}, budget=4000, seed=1)
    assert ours.feasible
    assert ours.fun == pytest.approx(theirs.fun, abs=1e-3)
    assert ours.x == pytest.approx(theirs.x, abs=1e-2)


def test_sides_by_hand():
    band = LinearConstraint(sparse.csr_array(ROWS), [-1, 1], [4, 1])
    problem = Problem.from_scipy(rosen, Bounds(0, 5), [band, OBJECTS[1], Bounds(-np.inf, [7, np.inf])])
    values = pickle.loads(pickle.dumps(problem)).evaluate([2, 3])
    assert problem.bounds.tolist() == [[0, 5], [0, 5]]
    assert (values.g.tolist(), values.h.tolist()) == ([[-9, 4, 6, 0, -5]], [[6]])


def test_a_constraint_is_called_once_per_point():
    calls = []
    mixed = NonlinearConstraint(lambda x: calls.append(1) or x, [0, 1], [np.inf, 1])
    values = Problem.from_scipy(rosen, PAIRS, mixed).evaluate([[1, 0], [0, 1], [1, 0]])
    assert len(calls) == 3
    assert (values.g.tolist(), values.h.tolist()) == ([[-1], [0], [-1]], [[-1], [0], [-1]])


@pytest.mark.parametrize("fun", [lambda x, a: (a * x[0], [a, 0]), lambda x, a: np.array([[a * x[0]]])])
def test_a_gradient_or_an_array_round_the_value_is_dropped(fun):
    assert Problem.from_scipy(fun, PAIRS, None, 3).evaluate([2, 0]).f.tolist() == [6]


@pytest.mark.parametrize(
    ("bounds", "constraints", "message"),
    [
        (None, (), "x0"),
        ([(0, 1)] * 3, OBJECTS, "2 columns"),
        (PAIRS, {"type": "inq", "fun": sum}, "ineq"),
        (PAIRS, {"type": "eq"}, "must be a function"),
        (PAIRS, [sum], "dictionary"),
        (PAIRS, NonlinearConstraint(sum, 1, 0), "lower limit first"),
        (PAIRS, NonlinearConstraint(sum, 0, [1, 2]), "expected 2 numbers"),
    ],
)
def test_refusal(bounds, constraints, message):
    with pytest.raises(OptlabError, match=message):
        Problem.from_scipy(rosen, bounds, constraints).evaluate([0, 0])
