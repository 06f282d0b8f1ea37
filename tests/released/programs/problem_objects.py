"""The three ways to make a `Problem`, by position and by keyword, and the fields of a result."""

from math import isclose

import optlab

BOX = [(-5, 5), (-5, 5)]


def square(x, shift=0):
    return (x**2).sum(axis=-1) + shift


for problem in (
    optlab.Problem(square, BOX, lambda x: 1 - x.sum(), None, (), False),
    optlab.Problem(objective=square, bounds=BOX, inequalities=lambda x: 1 - x.sum(axis=1), vectorized=True),
    optlab.Problem.from_text("x^2 + y^2", BOX, ["x + y >= 1"], ()),
    optlab.Problem.from_text(objective="x^2 + y^2", bounds=BOX, constraints=["x + y >= 1"], integers=()),
    optlab.Problem.from_scipy(square, BOX, {"type": "ineq", "fun": lambda x: x.sum() - 1}, (0,)),
):
    values = problem.evaluate([[0, 0.5]])
    assert (values.f[0], values.g[0, 0], values.violation[0], values.feasible[0]) == (0.25, 0.5, 0.5, False)
    assert problem.dim == 2 and problem.bounds.shape == (2, 2) and values.h.shape == (1, 0)

    result = optlab.minimize(
        problem=problem,
        algorithm="de",
        handler="feasibility",
        operators=[],
        options={"population": 20},
        budget=600,
        generations=None,
        target=None,
        seed=1,
        trace=False,
    )
    assert isclose(result.fun, 0.5, rel_tol=0.05) and result.x.shape == (2,)
    assert (result.feasible, result.violation, result.nfev, result.generations) == (True, 0, 600, 29)
    assert result.seed == 1 and result.history[-1].f == result.fun and result.front is None

maximum = optlab.minimize(optlab.Problem.from_text("max x", {"x": (0, 3.5)}, integers=["x"]), budget=100)
assert maximum.fun == -3
