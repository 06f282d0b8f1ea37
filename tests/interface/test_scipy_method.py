"""`scipy_method` on SciPy's tutorial and on Hock and Schittkowski's problems."""

import pickle

import numpy as np
import pytest
from scipy import optimize
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen, rosen_der, rosen_hess

import optlab
from tests.interface.hock_schittkowski import EXAMPLES

X0 = [1.3, 0.7, 0.8, 1.9, 1.2]


def ours(fun, x0, options=(), **rest):
    options = {"seed": 1, "budget": 600, **dict(options)}
    return optimize.minimize(fun, x0, method=optlab.scipy_method, options=options, **rest)


@pytest.mark.parametrize("number", EXAMPLES)
def test_hock_and_schittkowski(number):
    result = ours(**EXAMPLES[number].arguments(), options={"budget": 1000})
    assert result.success and result.maxcv < 1e-7
    assert result.fun == pytest.approx(EXAMPLES[number].best, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    "rest",
    [
        {"fun": rosen, "options": {"xatol": 1e-8}, "tol": 1e-6},
        {"fun": rosen, "jac": rosen_der, "hess": rosen_hess},
        {"fun": lambda x: (rosen(x), rosen_der(x)), "jac": True},
        {"fun": lambda x, a, b: a * rosen(x) + b, "args": (0.5, 0)},
    ],
)
def test_the_tutorials_rosenbrock(rest):
    result = ours(x0=X0, **rest)
    assert isinstance(result, optimize.OptimizeResult) and (result.success, result.status) == (True, 0)
    assert pickle.loads(pickle.dumps(result)).x == pytest.approx(np.ones(5), abs=1e-4)
    assert (result.njev > 0) == ("jac" in rest)


def test_the_tutorials_constraints():
    curves = NonlinearConstraint(
        lambda x: [x[0] ** 2 + x[1], x[0] ** 2 - x[1]],
        -np.inf,
        1,
        jac=lambda x: [[2 * x[0], 1], [2 * x[0], -1]],
    )
    planes = LinearConstraint([[1, 2], [2, 1]], [-np.inf, 1], [1, 1])
    result = ours(
        rosen, [0.5, 0], jac=rosen_der, constraints=[planes, curves], bounds=Bounds([0, -0.5], [1, 2])
    )
    assert result.x == pytest.approx([0.41494475, 0.1701105], abs=1e-5)


def test_each_form_of_callback():
    points, states = [], []

    def stop(intermediate_result):
        states.append(intermediate_result)
        if len(states) == 3:
            raise StopIteration

    plain = ours(rosen, X0, {"algorithm": "de", "population": 10, "maxiter": 4}, callback=points.append)
    assert len(points) == plain.nit == 4 and plain.nfev == 50 and type(points[0]) is np.ndarray
    stopped = ours(rosen, X0, {"algorithm": "de"}, callback=stop)
    assert (stopped.success, stopped.status, stopped.fun) == (False, 99, states[-1].fun)
    assert ours(rosen, X0, {"algorithm": "de"}, callback=lambda x, state: state.nit == 2).nit == 2


def test_an_unknown_option_is_a_warning_and_a_bad_value_an_error():
    with pytest.warns(optimize.OptimizeWarning, match="popsze"):
        ours(rosen, X0, {"popsze": 3, "budget": 20})
    with pytest.raises(optlab.OptlabError, match="population"):
        ours(rosen, X0, {"population": -3})


def test_no_feasible_point_is_no_success():
    result = ours(
        sum, [0.5], {"budget": 100}, bounds=[(0, 1)], constraints={"type": "ineq", "fun": lambda x: x - 3}
    )
    assert (result.success, result.status, result.maxcv) == (False, 2, pytest.approx(2))


def test_jac_is_the_gradient_at_the_answer_and_costs_nothing_until_it_is_read():
    calls = []

    def bowl(x):
        calls.append(x)
        return (x[0] - 1) ** 2 + 3 * x[1] ** 2

    result = ours(bowl, [4, 4], bounds=[(2, 5), (1, 5)])
    assert len(calls) == result.nfev and not hasattr(result, "hess_inv")
    assert result.jac == pytest.approx([2, 6])
    assert pickle.loads(pickle.dumps(result)).jac == pytest.approx([2, 6])
    assert np.isnan(ours(lambda x: abs(x).sum(), [4, 4]).jac).all()
