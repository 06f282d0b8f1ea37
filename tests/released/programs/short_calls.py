"""`minimize` and `maximize` without a `Problem`, `scipy_method`, and the multipliers."""

import numpy as np
import scipy.optimize

import optlab


def bowl(x, a):
    return (x[0] - a) ** 2 + x[1] ** 2


def slope(x, a):
    return [2 * (x[0] - a), 2 * x[1]]


seen = []
shared = {
    "x0": [1, 1],
    "args": (3,),
    "jac": slope,
    "bounds": [(0, None), (None, None)],
    "constraints": [{"type": "ineq", "fun": lambda x: 2 - x[0]}],
}
result = optlab.minimize(
    bowl,
    **shared,
    integers=[False, False],
    tolerance=1e-6,
    start_region=([0, 0], [2, 2]),
    callback=lambda best: seen.append((best.x, best.fun, best.value, best.feasible, best.nfev, best.nit)),
    time_limit=600,
    progress=False,
    workers=map,
    seed=1,
)
assert result.success and not result.unbounded and not result.interrupted and result.maxcv == 0
assert np.allclose([result.value, result.fun, result.optima[0].value, result.optima[0].fun], 1)
assert np.allclose(result.optima[0].x, [2, 0], atol=1e-5) and result.optima[0].hits > 0
assert result.nit == result.generations and result.njev > 0 and seen

theirs = scipy.optimize.minimize(bowl, **shared, method=optlab.scipy_method, options={"seed": 1})
assert theirs.success and theirs.status == 0 and np.isclose(theirs.fun, 1)
assert {"x", "message", "nfev", "njev", "nit", "maxcv", "seed"} <= theirs.keys()

rules = ["x <= 4", "3x + 2y <= hours", "x, y >= 0"]
result = optlab.maximize("3x + 5y", constraints=rules, constants={"hours": 18}, seed=1)
assert np.allclose([result.value, result.fun], [45, -45])
hours = result.constraints[1]
assert hours.active and hours.kind == "inequality" and hours.name == rules[1]
assert np.allclose([hours.value, hours.multiplier, *hours.gradient], [0, 2.5, 3, 2], atol=1e-6)

for problem in (
    optlab.Problem(lambda x: x @ x, x0=[1, 1], tolerance=0.1),
    optlab.Problem.from_text("x^2 + y^2", x0={"x": 1, "y": 1}, tolerance=0.1),
    optlab.Problem.from_scipy(bowl, args=(0,), x0=[1, 1], jac=slope, integers=[0], tolerance=0.1),
):
    assert optlab.minimize(problem, budget=1).fun == 2 and problem.tolerance == 0.1


def fragile(x):
    if x[0] != 1:
        raise KeyboardInterrupt
    return 7


try:
    optlab.minimize(fragile, x0=[1])
except KeyboardInterrupt as interruption:
    result = interruption.result
assert result.fun == 7
