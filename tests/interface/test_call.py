"""`minimize` and `maximize` with bare functions and formulas."""

import math
import multiprocessing.dummy
import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint

import optlab
from optlab import OptlabError, Problem, maximize, minimize
from optlab.method import assemble
from optlab.run import solve
from tests.support import Recorded, vectorized

QUICK = {"budget": 300, "seed": 1}
BOX = [(-5, 5), (-5, 5)]
each_algorithm = pytest.mark.parametrize("algorithm", optlab.list_algorithms())


def bowl(x, a=3):
    return (x[0] - a) ** 2 + (x[1] + 2) ** 2


@pytest.mark.parametrize(
    ("objective", "settings", "x"),
    [
        (bowl, {"x0": [1, 1], "bounds": [(0, None), (-1, np.inf)], "args": (2,)}, [2, -1]),
        (bowl, {"bounds": [(0, None), (3, None)]}, [3, 3]),
        (bowl, {"x0": [1, 1], "bounds": Bounds(0, np.inf)}, [3, 0]),
        (bowl, {"x0": [1, 1], "constraints": "x + y >= 2"}, [3.5, -1.5]),
        (bowl, {"x0": [1, 1], "constraints": ["x[1] >= 0", {"type": "eq", "fun": lambda x: x[0]}]}, [0, 0]),
        (bowl, {"bounds": {"a": (0, 9), "b": (0, 9)}, "constraints": ["2a <= 5"], "integers": ["a"]}, [2, 0]),
        ("x^2 + y^2", {"constraints": LinearConstraint([[1, 1]], 1), "bounds": (-1, 1)}, [0.5, 0.5]),
        ("(r - 1)^2 + (h - 2)^2", {"x0": {"h": 0, "r": 5}}, [1, 2]),
        ("x^2 + y^2", {"bounds": zip([1, 2], [5, 5], strict=True)}, [1, 2]),
        (bowl, {"bounds": BOX, "constraints": ["0 <= x <= 1", {"type": "eq", "fun": sum}]}, [1, -1]),
        (bowl, {"bounds": BOX, "constraints": "x < 2", "integers": [0]}, [1, -2]),
        (bowl, {"x0": [0, 0], "constraints": "x_i <= x_(i+1) for i = 1..n-1"}, [0.5, 0.5]),
        (bowl, {"bounds": "0 <= a <= 1; 0 <= b <= 1"}, [1, 0]),
        ("max x + 2y s.t. x + y <= 4", {"constraints": LinearConstraint([[0, 1]], ub=1)}, [3, 1]),
        ("sphere", {"x0": [1, 2, 3]}, [0, 0, 0]),
    ],
)
def test_ways_to_state_a_problem(objective, settings, x):
    assert minimize(objective, **settings, **QUICK).x == pytest.approx(x, abs=1e-4)


def test_the_start_may_stand_where_scipy_has_it_and_released_keywords_stay():
    assert minimize(bowl, [1, 1], **QUICK).fun < 1e-8
    assert minimize(problem=Problem(objective=bowl, bounds=BOX), algorithm="auto", **QUICK).fun < 1e-8


@pytest.mark.parametrize(
    "objective",
    ["min(x, 4 - x)", "max min(x, 4 - x)", lambda x: min(x[0], 4 - x[0])],
)
def test_a_maximum_is_reported_as_written(objective):
    result = maximize(objective, bounds=[(0, 9)], **QUICK)
    assert result.value == pytest.approx(2, abs=1e-4) and result.fun == -result.value
    assert "f = -" not in result.message and "maximised" in str(result)


def test_maximize_takes_a_problem_and_a_target_in_its_own_terms():
    result = maximize(vectorized(), "de", target=45, seed=1)
    assert 45 <= result.value <= 50 and result.nfev < 2000 and "negated" not in result.message


def test_a_target_on_a_negated_objective_is_explained():
    problem = Problem.from_text("max xy", [(0, 10), (0, 10)], ["x + y <= 10"])
    with pytest.warns(UserWarning, match="negated"):
        assert "negated" in minimize(problem, "de", options={"population": 5}, target=24.99, seed=1).message
    assert "negated" not in minimize(problem, target=-24.9, seed=1).message


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: minimize(bowl), "x0, or bounds"),
        (lambda: minimize(bowl, x0=[1, np.nan]), "finite"),
        (lambda: minimize(bowl, x0=[1, 2, 3], bounds=BOX), "3 numbers"),
        (lambda: minimize("sphre"), "Did you mean sphere"),
        (lambda: minimize("g06", bounds=BOX), "leave out bounds"),
        (lambda: minimize("x^2", args=(1,)), "constants"),
        (lambda: maximize("minimise x^2"), "asks for a minimum"),
        (lambda: minimize(bowl, x0=[0, 0], workers=0), "workers"),
        (lambda: minimize(bowl, x0=[0, 0], workers=lambda f, x: []), "like map"),
        (lambda: minimize(bowl, x0=[0, 0], jac=lambda x: [1, 2, 3], budget=9).constraints, r"jac .* \(3,\)"),
        (lambda: minimize(bowl, bounds=BOX, workers=lambda f, x: map(f, x[::-1])), "same order"),
        (lambda: minimize(bowl, x0=[0, 0], jac=True), "value, gradient"),
        (lambda: minimize(bowl, BOX), "bounds=... for"),
        (lambda: minimize(lambda x, y: x * y, [1, 1]), r"needs \(x, y\)"),
        (lambda: minimize(3), "function, a formula"),
    ],
)
def test_refusal(call, message):
    with pytest.raises(OptlabError, match=message):
        call()


@each_algorithm
def test_starts_come_first_join_the_population_and_are_paid_for_once(algorithm):
    objective, starts, first = Recorded(), [[4.5, -4.25], [0.0, 0.0]], []
    problem = vectorized(objective, x0=starts)
    result = solve(
        problem, assemble(algorithm), watch=lambda members, _: first.append(members.x.copy()), **QUICK
    )
    assert objective.points[:2].tolist() == starts and result.fun == 0
    assert len(objective.points) == result.nfev and (objective.points == starts[0]).all(axis=1)[:8].sum() == 1
    assert minimize(vectorized(x0=starts), algorithm, budget=2).fun == 0
    early = first if algorithm == "sgo-segmentation" else first[:1]  # its first sub-boxes lack the start
    assert not early or np.abs(np.vstack(early)).max(axis=1).min() < 1e-12


@each_algorithm
def test_the_first_population_starts_in_the_region(algorithm):
    objective = Recorded()
    solve(vectorized(objective), assemble(algorithm), start_region=([-4, -4], [-3, -2]), **QUICK)
    centre = np.median(objective.batches[0], axis=0)
    # Samples drawn round a point of the region may spill a little.
    assert centre == pytest.approx([-3.5, -3], abs=1.25)


def test_a_method_that_needs_a_box_states_it_and_owns_up_to_its_edge():
    inside = minimize(bowl, "pso", x0=[1, 1], **QUICK)
    assert inside.success and "x1 in [-9, 11]" in inside.message
    outside = minimize(bowl, "pso", x0=[1, 1], args=500, **QUICK)
    assert not outside.success and "made-up edge x1 = 11" in outside.message
    assert minimize(bowl, "pso", x0=[1, 1], bounds=[(None, 2), (None, None)], **QUICK).success


def test_an_infinite_objective_is_reported_as_unbounded():
    result = maximize("1/x", "de", bounds=[(0, 1)], x0=[0], **QUICK)
    assert result.unbounded and not result.success and "inf at x = 0" in result.message


def test_an_unbounded_result_keeps_the_local_optimum_by_the_start():
    result = minimize("x^3 - 3x", x0=[1.1], seed=1)
    assert result.unbounded and not result.success and "local optimum has f = -2 at x = 1" in result.message
    assert [each.value for each in result.optima] == pytest.approx([-2])


def test_an_open_search_passes_over_domain_errors_but_no_others():
    def run(f, **settings):
        return minimize(f, **{"x0": [3], **QUICK, **settings})

    def logarithm(x):
        return x[0] - math.log(x[0])

    fresh_copies = lambda f, points: [pickle.loads(pickle.dumps(f))(x) for x in points]  # noqa: E731
    result = run(logarithm, constraints="x >= 2")
    assert result.x == pytest.approx([2]) and result.constraints[0].multiplier == pytest.approx(0.5)
    result = run(logarithm, budget=60)
    assert result.x == pytest.approx([1], abs=1e-4) and "domain error" in result.message
    assert run(logarithm, budget=60, workers=fresh_copies).message == result.message
    for settings in {"x0": [-1]}, {"bounds": [(-9, 9)]}:
        with pytest.raises(ValueError, match=r"math domain|positive input"):
            run(logarithm, **settings)
    with pytest.raises(ValueError, match="literal"):
        run(lambda x: x[0] ** 2 if x[0] > 0 else int("a"))


def test_a_misspelt_key_of_a_constraint_is_pointed_out():
    with pytest.warns(UserWarning, match="did you mean 'args'"):
        minimize(bowl, [0, 0], constraints={"type": "eq", "fun": bowl, "arg": (1,)}, budget=5)


def test_a_callback_sees_the_best_point_and_can_stop():
    seen = []
    result = minimize(
        bowl, "de", bounds=BOX, callback=lambda best: seen.append(best) or best.nit == 3, seed=1
    )
    assert result.nit == 3 and not result.success and "callback" in result.message
    assert [bowl(best) for best in seen] == [best.fun for best in seen] and seen[-1].nfev == result.nfev


def test_the_time_limit_cuts_into_a_generation(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: len(calls))
    result = minimize(lambda x: calls.append(1) or bowl(x), "de", bounds=BOX, time_limit=7, seed=1)
    assert result.nfev == len(calls) == 7 and "time limit" in result.message


def test_the_progress_bar_goes_to_standard_error(capsys):
    minimize(bowl, "de", bounds=BOX, progress=True, **QUICK)
    printed = capsys.readouterr()
    assert "300/300" in printed.err and not printed.out


def test_the_result_is_the_same_for_any_workers():
    def run(workers):
        ring = {"type": "ineq", "fun": lambda x: 4 - x @ x}
        return minimize(
            lambda x: bowl(x), "de", bounds=BOX, constraints=ring, workers=workers, **QUICK
        ).history

    with ThreadPoolExecutor(3) as threads, multiprocessing.dummy.Pool(2) as pool:
        futures = SimpleNamespace(map=lambda f, points: [threads.submit(f, x) for x in points])
        pickling = lambda f, points: map(pickle.loads(pickle.dumps(f)), points)  # noqa: E731
        assert all(run(workers) == run(None) for workers in (1, 2, threads.map, pool, futures, pickling))


@pytest.mark.parametrize("kind", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("calls", [0, 3, 150])
def test_an_exception_carries_the_result_so_far(kind, calls):
    values = []

    def fragile(x):
        if len(values) == calls:
            raise kind
        values.append(bowl(x))
        return values[-1]

    with pytest.raises(kind) as caught:
        minimize(fragile, "de", bounds=BOX, trace=True, seed=1)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert (
        result is None
        if not calls
        else (result.fun, result.nfev, result.success) == (min(values), calls, False)
    )


def test_the_summary_names_the_variables_and_stays_short():
    result = minimize("(r - 1)^2 + (h - 2)^2", bounds={"r": (1, 1), "h": (0, 1)}, **QUICK)
    assert "r = 1, h = 1" in repr(result) and "r = 1, h = 1" in result._repr_html_()
    assert len(str(minimize(np.sum, "de", x0=np.ones(200), budget=10))) < 900
