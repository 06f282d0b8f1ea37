import pickle

import numpy as np
import pytest

import optlab
from tests.support import vectorized


def test_the_tolerance_is_for_equalities_only():
    problem = optlab.Problem(lambda x: 0, [(-1, 1)] * 2, lambda x: x[0], lambda x: x[1])
    e = problem.evaluate([[5e-5, 0], [0, 5e-5], [0, -2e-4], [-2, 0]])
    assert e.feasible.tolist() == [False, True, False, False]
    assert e.violation == pytest.approx([5e-5, 0, 1e-4, 0])


def test_pointwise_and_vectorized_functions_agree():
    points = np.random.default_rng(0).uniform(-5, 5, (7, 2))
    one = optlab.Problem(lambda x: x @ x, [(-5, 5)] * 2, lambda x: [x[0], -x[1], 1.0]).evaluate(points)
    all_ = vectorized(inequalities=lambda x: np.c_[x[:, 0], -x[:, 1], np.ones(len(x))]).evaluate(points)
    assert np.allclose(one.f, all_.f) and np.array_equal(one.g, all_.g)
    assert (one.g.shape, one.h.shape, one.objectives.shape) == ((7, 3), (7, 0), (7, 1))


@pytest.mark.parametrize("pair", [(np.inf, np.inf), (np.nan, 1), (2, 1), (-1e308, 1e308)])
def test_bad_bounds_name_the_variable(pair):
    with pytest.raises(optlab.OptlabError, match="x2"):
        optlab.Problem(sum, [(0, 1), pair])


@pytest.mark.parametrize("bounds", [[], [0, 1], [(0, 1, 2)], [(0, 1), (0,)], "wide", None])
def test_bounds_of_another_shape_get_an_example(bounds):
    with pytest.raises(optlab.OptlabError, match="pair per variable"):
        optlab.Problem(sum, bounds)


@pytest.mark.parametrize("integers", [[2], [-1], [0.5], [True], [1]])
def test_bad_integers_are_refused(integers):
    with pytest.raises(optlab.OptlabError, match="integer"):
        optlab.Problem(sum, [(0, 1), (0.2, 0.8)], integers=integers)


@pytest.mark.parametrize(
    "objective",
    [
        lambda x: None,
        lambda x: "1",
        lambda x: np.eye(2),
        lambda x: [],
        lambda x: x,
        lambda x: [1] * int(2 + x[0] * 3),
    ],
)
def test_an_objective_that_gives_no_number_is_told_the_shape(objective):
    with pytest.raises(optlab.OptlabError, match="shape"):
        optlab.minimize(optlab.Problem(objective, [(0, 1)] * 2), "de", seed=1)


def test_a_complex_value_is_undefined():
    problem = optlab.Problem(lambda x: float(x[0]) ** 0.5, [(-1, 1)])
    assert problem.evaluate([[-1], [1]]).feasible.tolist() == [False, True]


def test_a_vectorized_failure_is_traced_to_its_point():
    def fussy(x):
        if (x[:, 0] == 2).any():
            raise KeyError("two")
        return x[:, 0]

    with pytest.raises(KeyError, match=r"x = \[2.0, 0.0\]"):
        vectorized(fussy).evaluate([[1, 0], [2, 0], [3, 0]])


def test_a_function_may_reuse_its_buffer():
    buffer = np.zeros(2)

    def constraints(x):
        buffer[:] = x
        return buffer

    assert optlab.Problem(sum, [(0, 5)] * 2, constraints).evaluate([[1, 2], [3, 4]]).g.tolist() == [
        [1, 2],
        [3, 4],
    ]


def test_a_result_can_be_pickled():
    result = optlab.minimize("g06", "de", budget=200, seed=1, trace=True)
    assert pickle.loads(pickle.dumps(result)).history == result.history
