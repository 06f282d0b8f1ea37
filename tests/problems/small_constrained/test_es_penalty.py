"""The six problems against the paper's points and against SciPy."""

import numpy as np
import pytest
from scipy.optimize import minimize

import optlab


@pytest.mark.parametrize(
    ("name", "start", "f"),
    [
        ("es1", (2, 2), 1),
        ("es2", (-1.2, 1), 24.2),
        ("es3", (-3, -1, -3, -1), 19192),
        ("es4", (2, 2), 1),
        ("es5", (78.62, 33.44, 31.07, 44.18, 35.22), -30373.95),
        ("es6", (2, 2, 2), 976),
    ],
)
def test_slsqp_goes_from_the_classic_start_to_the_stored_value(name, start, f):
    problem = optlab.get_problem(name)
    assert problem.evaluate(start).f[0] == pytest.approx(f, rel=1e-7)

    def slack(x):
        at = problem.evaluate(x)
        return np.concatenate([-at.g[0], 1e-4 - at.h[0], 1e-4 + at.h[0]])

    found = minimize(
        lambda x: problem.evaluate(x).f[0] / max(1, abs(problem.best_f)),
        start,
        method="SLSQP",
        jac="3-point",
        bounds=problem.bounds,
        constraints={"type": "ineq", "fun": slack} if problem.constrained else (),
        options={"ftol": 1e-14, "maxiter": 300},
    )
    assert problem.evaluate(found.x).f[0] == pytest.approx(problem.best_f, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("es1", (0.8243, 0.9117)),
        ("es4", (1.0007, 1.0003)),
        ("es5", (77.999, 32.999, 29.9899, 45.001, 36.782)),
        ("es6", (10.7189, 4.8216, -0.7189)),
    ],
)
def test_the_published_points_below_the_optimum_are_infeasible(name, point):
    problem = optlab.get_problem(name)
    published = problem.evaluate(point)
    assert published.f[0] < problem.best_f
    assert published.violation[0] > 1e-3
