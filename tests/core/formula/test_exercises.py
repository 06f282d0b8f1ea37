"""Whole exercises, solved by SciPy from what was read, against their known optima."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp, minimize

from optlab import OptlabError, Problem

_, *PARTS = re.split(r"(?m)^=== (.*): (.*)\n", (Path(__file__).parent / "exercises.txt").read_text("utf-8"))


def least(problem):
    if problem.linear:
        c, c0, A, b, E, d = problem.linear
        rows = LinearConstraint(np.vstack([A, E]), [*np.full(len(b), -np.inf), *d], [*b, *d])
        whole = np.isin(range(problem.dim), problem.integers)
        return milp(c, constraints=rows, bounds=Bounds(*problem.limits.T), integrality=whole).fun + c0
    constraints = [
        {"type": "ineq", "fun": lambda x: -problem.evaluate(x).g[0]},
        {"type": "eq", "fun": lambda x: problem.evaluate(x).h[0]},
    ]
    start = np.clip(np.linspace(1.1, 1.3, problem.dim), *problem.limits.T)
    options = {"bounds": problem.limits, "constraints": constraints, "method": "SLSQP", "tol": 1e-10}
    return minimize(lambda x: problem.evaluate(x).f[0], start, **options).fun


@pytest.mark.parametrize(("answer", "text"), [*zip(PARTS[1::3], PARTS[2::3], strict=True)], ids=PARTS[::3])
def test_exercise(answer, text):
    if answer == "refuse":
        with pytest.raises(OptlabError):
            Problem.from_text(text)
        return
    problem, (dim, value) = Problem.from_text(text), map(float, answer.split())
    assert problem.dim == dim
    assert problem.info.as_written(least(problem)) == pytest.approx(value, rel=1e-5, abs=1e-5)
