import numpy as np
import pytest

import optlab
from optlab.algorithms.gravitational.central_differences import downhill
from optlab.core.arrays import NO_ROWS
from tests.support import Recorded, make_search, sphere, vectorized

CONSTANT = {"gravity": "constant", "G": 1, "radius": 1, "beta": 1, "alpha": 0}


def plane(x):
    return 2 * x[:, 0] + 4 * x[:, 1] - 7


def launched(problem, positions, velocities, trace=False, budget=100_000, **options):
    """The steps of SGO from given positions and velocities; a relaunch goes to the first of them."""
    search = make_search(problem, trace=trace, budget=budget)
    sgo = optlab.get_algorithm("sgo", population=len(positions), **options)
    search.uniform = lambda count: np.array(positions[:count], dtype=float)
    sgo.launch_velocity = lambda search, count: np.array(velocities[:count], dtype=float)
    steps = sgo.run(search)
    return search, steps, next(steps)


def test_the_worked_example_of_the_thesis():
    search, steps, _ = launched(vectorized(plane, [(-50, 50)] * 2), [[1, 1]], [[10, 5]], True, **CONSTANT)
    assert steps.send(NO_ROWS).x.tolist() == [[7, -2]]  # a = (-4, -8), v = (6, -3)
    arrows = {mark.layer.name: mark.corners[0].tolist() for mark in search.sketch.marks}
    assert arrows["inertia"] == [[1, 1], [11, 6]] and arrows["gravity"] == [[11, 6], [7, -2]]
    assert steps.send(NO_ROWS).x.tolist() == [[9, -13]]


def test_the_drift_is_alpha_times_the_centre_over_the_distance_to_it():
    flat = vectorized(lambda x: np.zeros(len(x)), [(-50, 50)] * 2)
    _, steps, _ = launched(flat, [[0, 2], [2, 2], [4, 2]], [[0, 0]] * 3, **{**CONSTANT, "alpha": 0.5})
    assert steps.send(NO_ROWS).x.tolist() == [[0.5, 2.5], [2, 2], [4.5, 2.5]]


def test_the_typical_asteroid_gets_the_push_and_none_more_than_three_times_that():
    # On a parabola the slopes at 1, 2 and 40 are as 1 : 2 : 40, and a push of 0.001 of this box is 0.2.
    problem = vectorized(bounds=[(-100, 100)])
    _, steps, _ = launched(problem, [[1], [2], [40]], [[0]] * 3, push=0.001, last_push=0.001)
    assert steps.send(NO_ROWS).x[:, 0] == pytest.approx([0.9, 1.8, 39.4])


def test_probes_and_pushes_shrink_geometrically_with_progress():
    objective = Recorded(lambda x: x[:, 0])
    options = {"push": 0.01, "last_push": 1e-4, "reach": 0.1, "last_reach": 1e-5}
    _, steps, _ = launched(vectorized(objective, [(0, 1)]), [[0.5]] * 4, [[0]] * 4, budget=16, **options)
    assert steps.send(NO_ROWS).x[0, 0] == pytest.approx(0.5 - 0.01 * 0.01**0.25)  # 4 of 16 were spent
    assert sorted(set(objective.batches[1][:, 0])) == pytest.approx([0.49, 0.51])


def test_a_wall_stops_only_the_part_of_the_velocity_that_crosses_it():
    flat = vectorized(lambda x: np.zeros(len(x)))
    _, steps, _ = launched(flat, [[0, 0]], [[9, 1]], **{**CONSTANT, "beta": 1})
    assert [steps.send(NO_ROWS).x.tolist() for _ in range(2)] == [[[5, 1]], [[5, 2]]]


def test_a_relaunch_is_counted_and_breaks_the_trail():
    options = {"wall": "relaunch", "start_speed": 0.5}
    result = optlab.minimize(vectorized(), "sgo", options=options, generations=1, seed=1, trace=True)
    first, second = result.trace.frames[:2]
    broken = first.members.lives != second.members.lives
    (flashes,) = [mark.corners[:, 0] for mark in second.marks if mark.layer.name == "relaunched"]
    assert 0 < broken.sum() == result.counts["relaunches"] < 30
    assert flashes.tolist() == second.members.population.x[broken].tolist()


def test_a_replaced_asteroid_starts_at_rest_from_its_new_place():
    search, steps, asteroids = launched(vectorized(plane, [(-50, 50)] * 2), [[1, 1]], [[10, 5]], **CONSTANT)
    asteroids.put(0, search.evaluate(np.array([20.0, 20.0])))
    assert steps.send(np.array([0])).x.tolist() == [[16, 12]]


def test_the_cost_is_that_of_the_thesis():
    assert optlab.get_algorithm("sgo", population=100).cost(99, 22) == 445_600  # its Cassini 2 run
    result = optlab.minimize("branin", "sgo", seed=1)
    assert (result.nfev, result.generations) == (45_030, 300)


@pytest.mark.parametrize("name", ["branin", "schwefel", "space-paper", "rosenbrock"])
def test_the_defaults_solve_the_classic_four(name):
    assert optlab.minimize(name, "sgo", seed=1).fun - optlab.get_problem(name).best_f < 1e-3


def test_the_defaults_find_a_minimum_on_the_wall():
    result = optlab.minimize(vectorized(lambda x: 100 * x[:, 0] + (x[:, 1] - 1) ** 2), "sgo", seed=1)
    assert result.x == pytest.approx([-5, 1], abs=1e-4)


def test_a_steep_integer_variable_does_not_drown_the_others():
    problem = vectorized(lambda x: 1e4 * (x[:, 0] - 1.3) ** 2 + (x[:, 1] - 0.5) ** 2, integers=[0])
    assert optlab.minimize(problem, "sgo", seed=1).x == pytest.approx([1, 0.5], abs=1e-4)


@pytest.mark.parametrize("algorithm", ["sgo", "cfo", "gsa", "sgo-gradient"])
@pytest.mark.parametrize("scale", [2.0**-600, 2.0**600])
def test_no_unit_of_x_or_f_changes_the_run(algorithm, scale):
    stretch = np.array([2.0**20, 2.0**-20])  # powers of two change no digit
    scaled = vectorized(lambda x: scale * sphere(x / stretch), np.outer(stretch, [-5, 5]))
    plain, other = (optlab.minimize(each, algorithm, budget=1500, seed=1) for each in (vectorized(), scaled))
    assert other.x / stretch == pytest.approx(plain.x, rel=1e-6)


def test_slopes_lead_back_into_the_feasible_region():
    search = make_search(vectorized(inequalities=lambda x: 3 - x[:, 0]))
    drop, _ = downhill(search, search.evaluate(np.array([[1.0, 1.0], [4.0, 1.0]])), np.array([0.5, 0.5]))
    assert drop.tolist() == [[1, 0], [-8, -2]]
