"""The augmented Lagrangian against hand arithmetic and SciPy's multipliers."""

import numpy as np
import pytest

import optlab
from benchmarks.methods.textbook import last_multipliers, slsqp_multipliers
from tests.support import make_search, vectorized

# f = x1, g = x2 and h = x3.
SPELT = vectorized(
    lambda x: x[:, 0], [(-99, 99)] * 3, inequalities=lambda x: x[:, 1], equalities=lambda x: x[:, 2]
)


def test_scores_and_updates_by_hand():
    search = make_search(SPELT, optlab.get_handler("augmented-lagrangian", rho=1, period=1, growth=1))
    handler = search.handler

    def update(*points):
        search.evaluate.meter.generations += 1
        handler.update(search.evaluate(np.array(points, dtype=float)), search)
        return handler.multipliers

    # f, g and h spread by 8, 2 and 1, so ρ is 8 / 2² and 8 / 1².
    assert update((-8, -2, -1), (0, 0, 0), (8, 2, 1)).tolist() == [0, 0]
    # So few points must first have come to rest.
    assert update((50, 0, 0), (1, 3, -0.5)).tolist() == [0, 0]
    assert update((50, 0, 0), (1, 3, -0.5)) == pytest.approx([6, -4])
    # f + λg + ρg²/2 + λh + ρh²/2, where the part of g stays at −λ²/2ρ below g = −λ/ρ.
    scores = handler.scalar(search.evaluate(np.array([(0.0, 0, 0), (1, 1, 2), (1, -7, 0)])))
    assert scores - scores[0] == pytest.approx([0, 1 + 6 + 1 - 8 + 16, 1 - 9])
    assert update((0, -7, 0)) == pytest.approx([0, -4])


@pytest.mark.parametrize("seed", range(3))
def test_walls_that_already_decide_stop_growing(seed):
    # On g06 the members crawl along outside the thin crescent for hundreds of generations.
    settings = {"handler": "augmented-lagrangian", "options": {"population": 25}, "trace": True}
    frames = optlab.minimize("g06", "de", budget=3000, seed=seed, **settings).trace.frames
    assert max(max(frame.series["multipliers λ"].values()) for frame in frames[:-1]) < 1e6


def test_multipliers_and_walls_are_in_the_problems_units_whatever_its_tolerance():
    settings = {"handler": "augmented-lagrangian", "budget": 1500, "seed": 1, "trace": True}
    problem = {"bounds": [(-5, 5)] * 2, "constraints": ["x + y == 2"], "tolerance": 1e-2}
    result = optlab.minimize("x^2 + y^2", "cma-es", generations=100, **problem, **settings)
    ((steepness, shift),) = result.trace.frames[-1].felt.walls
    assert [*last_multipliers(result), 2 * steepness * shift] == pytest.approx([-2, -2], abs=0.02)


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [("g24", "de"), ("g11", "de"), ("g11", "gradient-descent"), ("wedge", "gradient-descent")],
)
def test_the_multipliers_settle_at_those_of_slsqp(name, algorithm):
    problem = optlab.get_problem(name)
    settings = {"options": {"population": 20}, "budget": 2000} if algorithm == "de" else {}
    result = optlab.minimize(
        problem, algorithm, handler="augmented-lagrangian", seed=1, trace=True, **settings
    )
    assert result.feasible and result.fun == pytest.approx(problem.best_f, abs=1e-3)
    assert last_multipliers(result) == pytest.approx(slsqp_multipliers(problem, result.x), abs=0.01)
