"""PAES and I-PAES: the archive, the grid, the box and the cut."""

import itertools

import numpy as np
import pytest

import optlab
from optlab.algorithms.evolution_strategies.archive import (
    Grid,
    Individuals,
    score_vectors,
    select,
    share_of,
    thin,
    undominated,
)
from optlab.algorithms.evolution_strategies.search_box import CutRules, IntegerBox, SearchBox
from tests.support import Recorded, half_plane, make_search, sphere, vectorized

CLASSROOM = {"population": 40, "children": 20, "cut_every": 80}


def spelt(points, objectives=1, signed=False):
    """Individuals whose first coordinates are their objectives, and the rest their constraints."""
    problem = vectorized(
        lambda x: x[:, :objectives], [(-99, 99)] * len(points[0]), inequalities=lambda x: x[:, objectives:]
    )
    x = np.array(points, dtype=float)
    members = make_search(problem).evaluate(x)
    return Individuals(members, np.ones_like(x), score_vectors(members, signed), bisections=1)


def front_by_definition(scores):
    rows = list(map(tuple, scores.tolist()))
    return [
        row not in rows[:i] and not any(other != row and all(np.less_equal(other, row)) for other in rows)
        for i, row in enumerate(rows)
    ]


def test_scores_are_violations_or_signed_values():
    assert spelt([[5, -2, 3]]).scores.tolist() == [[5, 0, 3]]
    assert spelt([[5, -2, 3]], signed=True).scores.tolist() == [[5, -2, 3]]


@pytest.mark.parametrize("seed", range(20))
def test_dominance_matches_its_definition(seed):
    rng = np.random.default_rng(seed)
    old, new = rng.integers(5, size=(2, 12, 1 + seed % 4)).astype(float)
    old = old[front_by_definition(old)]
    pool = np.vstack([old, new])
    assert undominated(pool, len(old)).tolist() == front_by_definition(pool)


def test_the_grid_by_hand():
    grid = Grid(np.array([[0, 7, 8], [0.9, 7, 6.1], [1, 7, 8], [4, 7, 0], [3, 7, 1.9], [3.5, 7, 1]]), 2)
    assert grid.bins.tolist() == [[0, 0, 3], [0, 0, 3], [1, 0, 3], [3, 0, 0], [3, 0, 0], [3, 0, 0]]
    assert grid.crowding.tolist() == [2, 2, 1, 3, 3, 3]
    rng = np.random.default_rng(0)
    assert grid.crowding[grid.loneliest_first(rng)].tolist() == [1, 2, 2, 3, 3, 3]
    turns = grid.turns(rng).tolist()
    assert (sorted(turns[:2]), turns[2], sorted(turns[3:])) == ([0, 1], 0, [0, 1, 2])


def test_cells_differ_in_the_last_of_many_scores():
    scores = np.zeros((3, 200))
    scores[2, -1] = 1
    assert Grid(scores, 8).crowding.tolist() == [2, 2, 1]


@pytest.mark.parametrize("seed", range(5))
def test_a_full_archive_sheds_the_crowded_but_never_the_best_feasible(seed):
    pool = spelt([[9.0, -1], [9.1, -1.1], [9.2, -1.2], [9.3, -1.3], [0, 9]], signed=True)
    rng = np.random.default_rng(seed)
    assert 4 in thin(pool, 2, 0, rng)
    assert sorted(thin(pool, 2, 2, rng)) == [0, 1]


def test_a_cut_drops_the_worst_violator_of_each_constraint_in_turn_and_then_the_highest_f():
    points = [[0, 9, 0], [1, 8, 0], [2, 7, 0], [3, 0, 0.1], [6, 0, 0], [4, 0, 0], [5, 0, 0]]
    kept = [sorted(select(spelt(points).members, count)) for count in (6, 5, 4, 3, 2)]
    assert kept == [[1, 2, 3, 4, 5, 6], [1, 2, 4, 5, 6], [2, 4, 5, 6], [4, 5, 6], [5, 6]]


def test_with_two_objectives_a_cut_drops_only_infeasible_members():
    assert select(spelt([[1, 3, 0], [0, 0, 1], [2, 2, 0], [3, 1, 0]], 2).members, 1).tolist() == [0, 2, 3]


def test_a_share_is_rounded_up():
    assert [share_of(0.15, 41), share_of(0.07, 100), share_of(0, 5)] == [7, 7, 1]


@pytest.mark.parametrize(
    ("span", "walls"), [((4, 6), (0.5, 9.5)), ((8, 10), (1, 10)), ((0, 1), (0, 9)), ((0.2, 9.8), (0, 10))]
)
def test_the_new_box_by_hand(span, walls):
    box = SearchBox(make_search(vectorized(bounds=[(0, 10)] * 2)), 1)
    box.cut(np.full(2, span[0]), np.full(2, span[1]), CutRules(0.9, 0.05, 1))
    assert (box.low[0], box.high[0]) == pytest.approx(walls)


def test_whole_walls_advance_by_one_or_are_held_by_a_survivor():
    box = IntegerBox(make_search(vectorized(bounds=[(0, 20)] * 2, integers=[0, 1])), 1)
    rules = CutRules(0.5, 0.05, 1)
    box.cut(np.array([8, 0]), np.array([9, 19]), rules)
    assert (box.low.tolist(), box.high.tolist()) == ([1, 0], [19, 20])
    box.cut(np.array([1, 5]), np.array([9, 5]), rules)
    assert (box.low.tolist(), box.high.tolist()) == ([0, 1], [18, 19])


def test_whole_steps_are_even_jumps_of_at_most_the_new_step_size():
    box = IntegerBox(make_search(vectorized(bounds=[(-20, 20)], integers=[0])), 1)
    x, sigma = box.mutate(np.zeros((100_000, 1)), np.full((100_000, 1), 2.0))
    assert set(sigma.ravel()) == {1, 3} and (sigma == 3).mean() == pytest.approx(0.45, abs=0.02)
    shares = np.unique(x[sigma == 3], return_counts=True)[1] / (sigma == 3).sum()
    assert shares == pytest.approx(np.array([1, 1, 1, 2, 1, 1, 1]) / 8, abs=0.007)


def test_children_at_a_wall_are_drawn_again_not_piled_on_it():
    box = SearchBox(make_search(vectorized(bounds=[(0, 2)] * 4)), 1)
    x, sigma = box.mutate(np.zeros((2000, 4)), np.ones((2000, 4)))
    assert x.min() >= 0 and x.max() <= 2 and (x == 0).mean() < 0.01 and sigma.max() == 1


def test_each_step_leaves_the_front_of_everything_evaluated():
    objective = Recorded()
    problem = vectorized(objective, inequalities=lambda x: 4 - x[:, 0])
    result = optlab.minimize(problem, "paes", options={"children": 10}, budget=56, seed=1, trace=True)
    for frame in result.trace.frames:
        x = objective.points[: frame.evaluations]
        front = x[front_by_definition(np.column_stack([sphere(x), np.maximum(4 - x[:, 0], 0)]))]
        assert np.array_equal(frame.members.population.x, front)


def test_every_member_lies_in_a_cell_drawn_in_the_plane_of_f_and_violation():
    frame = optlab.minimize("g24", "paes", budget=801, seed=1, trace=True).trace.frames[-2]
    (cells,) = [mark.corners for mark in frame.marks if mark.kind == "boxes"]
    archive = frame.members.population
    points = np.column_stack([archive.f, archive.violation])[:, None]
    inside = ((cells[:, 0] - 1e-9 <= points) & (points <= cells[:, 1] + 1e-9)).all(axis=2)
    assert len(archive) > 10 and inside.any(axis=1).all() and inside.any(axis=0).all()


def test_a_cut_is_a_frame_of_its_own_and_children_stay_in_the_new_box():
    options = {**CLASSROOM, "scores": "signed"}
    frames = optlab.minimize(
        half_plane(), "ipaes", options=options, budget=801, seed=1, trace=True
    ).trace.frames
    assert [frame.evaluations for frame in frames if frame.inner] == list(range(81, 801, 80))
    for before, cut, after in zip(frames, frames[1:], frames[2:], strict=False):
        if cut.inner:
            assert len(cut.members.population) == -(-15 * len(before.members.population) // 100)
            assert cut.best.f[0] in cut.members.population.f
            marks = {mark.layer.name: mark.corners for mark in after.marks}
            low, high = marks["search box"][0]
            assert ((marks["children"] >= low) & (marks["children"] <= high)).all()


@pytest.mark.parametrize("limit", [{"budget": 4001}, {"budget": 10**6, "generations": 200}], ids=str)
def test_the_default_alpha_follows_the_nearer_limit(limit):
    result = optlab.minimize(vectorized(), "ipaes", options=CLASSROOM, seed=1, trace=True, **limit)
    (series,) = [value for title, value in result.trace.frames[-2].series.items() if "box" in title]
    assert next(iter(series.values())) / 100 == pytest.approx(1e-4 ** (49 / 50), rel=0.01)


def test_a_start_on_undefined_ground_is_drawn_again():
    corner = vectorized(lambda x: np.sqrt(x - 4).sum(axis=1))
    assert all(optlab.minimize(corner, "ipaes", budget=3000, seed=seed).fun < 0.5 for seed in range(3))


@pytest.mark.parametrize("algorithm", ["paes", "ipaes"])
def test_the_front_of_two_spheres_is_the_feasible_part_of_the_line_between_them(algorithm):
    problem = vectorized(
        lambda x: np.column_stack([sphere(x), sphere(x - 2)]), inequalities=lambda x: 1 - x.sum(axis=1)
    )
    front = optlab.minimize(problem, algorithm, options={"population": 60}, budget=8000, seed=1).front
    along = front.mean(axis=1)
    detours = np.sqrt(problem.evaluate(front).objectives).sum(axis=1) / np.sqrt(8)
    assert len(front) > 30 and np.median(detours) < 1.01
    assert along[0] == pytest.approx(0.5, abs=0.1) and along[-1] == pytest.approx(2, abs=0.15)


def test_the_integer_variant_finds_what_enumeration_finds():
    problem = vectorized(
        lambda x: sphere(x - [3.3, 8.6, 5.2]),
        [(0, 15)] * 3,
        inequalities=lambda x: x @ [2, 3, 1] - 25,
        integers=range(3),
    )
    everything = problem.evaluate(list(itertools.product(range(16), repeat=3)))
    result = optlab.minimize(problem, "ipaes", options=CLASSROOM, budget=1500, seed=1)
    assert result.fun == everything.f[everything.feasible].min()
