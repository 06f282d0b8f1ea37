import numpy as np
import pytest

import optlab
from optlab.algorithms.gravitational.hybrids.base import offer
from optlab.algorithms.gravitational.hybrids.sgo_segmentation import sub_boxes
from optlab.algorithms.gravitational.hybrids.sgo_wormhole import vote
from optlab.algorithms.gravitational.hybrids.steepest_descent import Descent
from optlab.core.arrays import NO_ROWS
from tests.support import Recorded, make_search, sphere, vectorized

LAST_STAGE = {
    "sgo-nm": "simplex",
    "sgo-gradient": "downhill ray",
    "sgo-segmentation": "downhill ray",
    "vso": "spokes",
    "sgo-wormhole": "vote",
}


def layers(frame):
    return {mark.layer.name for mark in frame.marks}


def evaluated(search, points):
    return search.evaluate(np.array(points, dtype=float))


@pytest.mark.parametrize("name", LAST_STAGE)
@pytest.mark.parametrize("limits", [{}, {"budget": 10**7, "generations": 100}], ids=str)
def test_the_last_stage_is_reached_and_drawn_under_either_limit(name, limits):
    kind = optlab.get_algorithm(name)
    settings = {"options": kind.classroom, "budget": kind.classroom_budget, "seed": 1, **limits}
    result = optlab.minimize("schwefel", name, trace=True, **settings)
    assert 40 <= result.generations <= 300
    assert sum(LAST_STAGE[name] in layers(frame) for frame in result.trace.frames) >= 2
    assert max(len(frame.caption) for frame in result.trace.frames[:-1]) <= 130


def test_the_runs_divide_their_share_evenly():
    result = optlab.minimize(
        vectorized(), "sgo-nm", options={"sgo_share": 0.6}, budget=5000, trace=True, seed=1
    )
    starts = [frame.evaluations - 30 for frame in result.trace.frames if "launched from" in frame.caption]
    assert starts == pytest.approx([0, 1000, 2000], abs=2)


def test_moves_and_iterations_give_the_fixed_lengths_of_the_thesis():
    options = {"population": 4, "moves": 3, "iterations": 5}
    result = optlab.minimize("schwefel", "sgo-nm", options=options, budget=10**6, trace=True, seed=1)
    frames = result.trace.frames
    opening = next(frame for frame in frames if "simplex" in layers(frame))
    assert (opening.generation, opening.evaluations) == (3 * 4, 3 * 4 * (1 + 3 * 5))
    assert result.generations == 12 + 5 and "5 steps" in result.message


def test_the_simplex_is_made_of_the_best_point_of_each_run():
    objective = Recorded()
    options = {"population": 4, "moves": 1}
    frames = optlab.minimize(
        vectorized(objective), "sgo-nm", options=options, trace=True, seed=1
    ).trace.frames
    winners = [run[sphere(run).argmin()].tolist() for run in np.split(objective.points[:72], 3)]
    assert frames[6].members.population.x.tolist() == winners


def test_winners_that_coincide_get_a_fresh_simplex():
    frames = optlab.minimize(vectorized(), "sgo-nm", trace=True, seed=1).trace.frames
    corners = next(frame for frame in frames if "simplex" in layers(frame)).members.population.x
    assert corners[1:] - corners[0] == pytest.approx(0.5 * np.eye(2))


def test_the_published_descent_takes_the_first_of_four_lengths_that_is_better():
    search = make_search(vectorized())
    points = evaluated(search, [[3, 4], [0.3, 0], [0, 0.004], [1e-4, 0], [5e-6, 0], [0, 0]])
    descent = Descent(search, points, adaptive=False)
    descent.step()
    expected = [[2.4, 3.2], [0.29, 0], [0, 0.003], [8e-5, 0], [5e-6, 0], [0, 0]]
    assert points.x == pytest.approx(np.array(expected), rel=1e-6)
    assert descent.active.tolist() == [True] * 4 + [False] * 2
    assert search.evaluate.spent == 6 + 6 * 4 + (1 + 2 + 3 + 4 + 4)


def test_adaptive_descent_triples_a_length_that_worked():
    search = make_search(vectorized())
    points = evaluated(search, [[4, 0]])
    descent, path = Descent(search, points, adaptive=True), []
    for _ in range(3):
        descent.step()
        path.append(points.x[0, 0])
    assert path == pytest.approx([3.5, 2, 2 - 4.5 / 4])  # 4.5 overshoots


def test_descent_slides_along_a_wall_to_the_lowest_point():
    problem = vectorized(lambda x: 1e3 * x[:, 0] + (x[:, 1] - 1) ** 2)
    result = optlab.minimize(problem, "sgo-gradient", options={"moves": 1}, budget=3000, seed=1)
    assert result.x == pytest.approx([-5, 1], abs=1e-5) and "No downhill step" in result.message


def test_a_local_stage_takes_over_only_what_an_operator_improved():
    search = make_search(vectorized())
    points = evaluated(search, [[1, 1], [2, 2], [3, 3]])
    steps = offer(search, points)
    next(steps).put([0, 2], evaluated(search, [[4, 4], [0, 0]]))
    with pytest.raises(StopIteration) as stop:
        steps.send(np.array([0, 2]))
    assert stop.value.value.tolist() == [2] and points.x.tolist() == [[1, 1], [2, 2], [0, 0]]


def test_sub_boxes_grow_then_shrink_then_follow_the_diagonal():
    boxes = np.array(sub_boxes(np.array([0.0, 0.0]), np.array([3.0, 30.0]), 3))
    sides = [[0, 1], [0, 2], [0, 3], [0, 3], [1, 3], [2, 3], [0, 1], [1, 2], [2, 3]]
    assert boxes[:, :, 0].tolist() == sides and (boxes[:, :, 1] == 10 * boxes[:, :, 0]).all()


def test_each_run_stays_in_its_sub_box_and_the_descent_leaves_it():
    objective = Recorded(lambda x: sphere(x - [4, -4]))
    options = {"segments": 2, "population": 3, "moves": 2}
    result = optlab.minimize(vectorized(objective), "sgo-segmentation", options=options, budget=5000, seed=1)
    runs = objective.points[: 6 * 33].reshape(6, 33, 2)
    assert (runs[[0, 4]] <= 0).all() and (runs[[3, 5]] >= 0).all() and result.fun < 1e-10


def contracting(points, fractions=(), **options):
    search = make_search(vectorized())
    search.rng = type("Scripted", (), {"random": iter(fractions).__next__})()
    steps = optlab.get_algorithm("vso", **options).contract(search, evaluated(search, points))
    next(steps)
    return steps


def test_vso_moves_all_points_only_when_one_cut_beats_the_best():
    start = [[1, 0], [-3, 0], [1, 4]]
    steps = contracting(start, [0.25, 0.75, 0.5, 0.9], attempts=2)
    after = [steps.send(NO_ROWS).x.tolist() for _ in range(4)]
    assert after == [start] + [[[1, 0], [0, 0], [1, 1]]] * 3
    with pytest.raises(StopIteration, match="2 cuts in a row"):
        steps.send(NO_ROWS)


def test_formatos_vso_always_halves_the_spokes_until_the_points_meet():
    steps = contracting([[1, 0], [3, 0], [1, 4]], cut="half")
    assert steps.send(NO_ROWS).x.tolist() == [[1, 0], [2, 0], [1, 2]]
    with pytest.raises(StopIteration, match="have met"):
        for _ in range(60):
            steps.send(NO_ROWS)


def test_the_vote_of_the_worked_example_in_the_thesis():
    group = np.array([[0.2, 1, 3], [0.2, 2, -1], [0.2, -1, -3], [1, -1, 3]])
    strong, candidates = vote(group, group)
    assert strong.tolist() == [True, False, False]
    assert candidates.tolist() == [[0.2, 1, 3], [0.2, 2, -1], [0.2, -1, -3], [0.2, -1, 3], [0.2, 0.25, 0.5]]


@pytest.mark.parametrize("size", [2, 3, 6, 7])
def test_a_majority_gives_the_unrounded_value_of_its_first_member(size):
    rng = np.random.default_rng(size)
    members = rng.integers(3, size=(size, 200)) + 0.1 * rng.random((size, 200))
    strong, candidates = vote(members, members.round())
    for column, values in enumerate(members.T):
        counts = np.bincount(values.astype(int))
        assert strong[column] == (2 * counts.max() > size)
        first = values[values.round() == counts.argmax()][0]
        assert candidates[-1, column] == pytest.approx(first if strong[column] else values.mean())


@pytest.mark.parametrize(("voters", "layer"), [("vso", "spokes"), ("segmentation", "sub-boxes")])
def test_voters_can_come_from_other_hybrids(voters, layer):
    options = {"voters": voters, "runs": 3, "population": 3, "moves": 1, "iterations": 3}
    frames = optlab.minimize("schwefel", "sgo-wormhole", options=options, trace=True, seed=1).trace.frames
    (ballot, _) = [frame for frame in frames if frame.tables]
    assert len(ballot.tables[0].rows) == 3 and any(layer in layers(frame) for frame in frames)
