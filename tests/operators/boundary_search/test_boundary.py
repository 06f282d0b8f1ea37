import numpy as np
import pytest
from scipy.optimize import brentq

import optlab
from optlab.operators.boundary_search.bisection import cut_pairs
from optlab.operators.boundary_search.gradient_projection import project_points
from optlab.operators.boundary_search.target import CHOICES, Target, choose_target
from optlab.operators.repair import Outcome
from tests.support import make_search, sphere, vectorized

NAMES = ["bs", "bs-r", "bs-g", "bs-cg", "bs-or-g"]
DISC = vectorized(inequalities=lambda x: sphere(x) - 1)


def line(function, kind="inequalities", **rest):
    return vectorized(bounds=[(0, 8)], **{kind: lambda x: function(x[:, 0])}, **rest)


def cut(problem, a, b, target=None, **settings):
    evaluate, steps = make_search(problem).evaluate, []
    a, b = evaluate(np.array(a, dtype=float)), evaluate(np.array(b, dtype=float))
    repairs = cut_pairs(evaluate, a, b, target or Target.of(a, 0), watch=steps.append, **settings)
    assert evaluate.spent == 2 * len(a) + repairs.costs.sum()
    return repairs, steps


def project(problem, x, target=None, **settings):
    evaluate, steps = make_search(problem).evaluate, []
    starts = evaluate(np.array(x, dtype=float))
    repairs = project_points(evaluate, starts, target or Target.of(starts, 0), watch=steps.append, **settings)
    assert evaluate.spent == len(starts) + repairs.costs.sum()
    return repairs, steps


def path(steps):
    return [step.points.x[0, 0] for step in steps]


def apply(name, problem, x, **values):
    search = make_search(problem, trace=True)
    population = search.evaluate(np.array(x, dtype=float))
    search.sketch.end_generation(population)
    rows = type(optlab.get_operator(name))(**values).apply(population, search)
    search.sketch.end_generation(population)
    return population, rows, search


def captions(search):
    return [frame.caption for frame in search.sketch.trace().frames[1:]]


def test_bisection_by_hand():
    repairs, steps = cut(line(lambda x: x - 2.5), [0], [8])
    assert path(steps) == [4, 2, 3, 2.5] and repairs.outcomes[0] == Outcome.ARRIVED
    assert [(step.a[0, 0], step.b[0, 0], step.values[0]) for step in steps[:3]] == [
        (0, 8, 1.5),
        (0, 4, -0.5),
        (2, 4, 0.5),
    ]


def test_the_ratio_is_measured_from_the_outside_end():
    assert path(cut(line(lambda x: x - 5), [0], [8], ratio=0.25, most=3)[1]) == [6, 4.5, 5.625]


def test_an_equality_may_end_on_either_side_and_an_inequality_only_inside():
    assert path(cut(line(lambda x: x - 3.95, "equalities"), [0], [8], tolerance=0.1)[1]) == [4]
    assert path(cut(line(lambda x: x - 3.95), [0], [8], tolerance=0.1)[1])[-1] == 3.875


def test_regula_falsi_by_hand():
    assert path(cut(line(lambda x: x - 2.7), [0], [8], ratio=None)[1]) == pytest.approx([2.69995])
    # h(0) = -4 and h(4) = 12; the far end stays twice, and so counts as 6 in the third cut.
    _, steps = cut(line(lambda x: x**2 - 4, "equalities"), [0], [4], ratio=None, most=3)
    assert path(steps) == pytest.approx([1, 1.6, 1.6 + 2.4 * 1.44 / 7.44])


@pytest.mark.parametrize(
    "curve", [lambda x: x**10 - 2, lambda x: np.exp(20 * x) - 50, lambda x: 1 - 8 / 9**x]
)
def test_regula_falsi_does_not_stall_on_one_side(curve):
    repairs, _ = cut(line(curve), [0], [8], ratio=None)
    assert repairs.points.x[0, 0] == pytest.approx(brentq(curve, 0, 8), abs=1e-4)
    # Unguarded, it would need thousands of cuts on each of these.
    assert repairs.costs[0] <= 1.5 * cut(line(curve), [0], [8])[0].costs[0]


@pytest.mark.parametrize("ratio", [0.5, 0.3, None])
def test_many_pairs_end_on_the_circle_with_one_call_per_round(ratio):
    rng = np.random.default_rng(0)
    repairs, steps = cut(DISC, rng.uniform(-0.7, 0.7, (40, 2)), rng.uniform(1, 5, (40, 2)), ratio=ratio)
    assert repairs.points.feasible.all() and sphere(repairs.points.x) == pytest.approx(1, abs=1e-4)
    assert len(steps) == repairs.steps.max() > repairs.steps.min()


@pytest.mark.parametrize("ratio", [0.5, 0.05, None])
def test_an_integer_bracket_ends_at_its_last_inside_point(ratio):
    repairs, _ = cut(line(lambda x: x - 2.5, integers=[0]), [0], [8], ratio=ratio)
    assert repairs.points.x[0, 0] == 2 and repairs.outcomes[0] == Outcome.STUCK and repairs.costs[0] <= 4


@pytest.mark.parametrize("ratio", [0.5, None])
def test_an_undefined_cut_counts_as_outside(ratio):
    holed = line(lambda x: np.where(np.abs(x - 4) < 1, np.nan, np.minimum(x - 2, 2)))
    assert cut(holed, [0], [8], ratio=ratio)[0].points.x[0, 0] == pytest.approx(2, abs=1e-4)


def test_a_pair_on_one_side_is_explained():
    with pytest.raises(optlab.OptlabError, match="one point inside g1 and another outside g1"):
        cut(DISC, [0, 0], [0.5, 0])


def test_the_whole_region_gives_points_that_meet_every_constraint():
    square = vectorized(inequalities=lambda x: x - [2, 1])
    assert cut(square, [0, 0], [4, 4])[0].points.x.tolist() == [[2, 2]]
    assert cut(square, [0, 0], [4, 4], Target())[0].points.x.tolist() == [[1, 1]]
    repairs, _ = project(square, [4, 4], Target())
    assert repairs.points.x[0] == pytest.approx([2, 1]) and repairs.gradients == 2


def test_gradient_steps_are_newtons():
    repairs, steps = project(DISC, [2, 0])
    assert path(steps) == pytest.approx([1.25, 1.025, 1.0003, 1], abs=1e-4)
    assert [step.cost for step in steps] == [3, 6, 9, 12] and repairs.outcomes[0] == Outcome.NEAR


def test_gradient_steps_follow_the_sign_of_an_equality():
    repairs, _ = project(line(lambda x: 2 * x - 6, "equalities"), [[1], [7]])
    assert repairs.points.x[:, 0] == pytest.approx([3, 3]) and repairs.steps.tolist() == [1, 1]


def test_diverging_steps_give_the_least_violating_point():
    problem = line(lambda x: np.arctan(x - 4), "equalities")
    repairs, steps = project(problem, [5.5])
    assert repairs.points.x[0, 0] == 5.5 and len(steps) == 10
    repairs, steps = project(problem, [5.5], while_improving=True)
    assert repairs.outcomes[0] == Outcome.NO_BETTER and len(steps) == 1


@pytest.mark.parametrize("target", [None, Target()])
def test_a_flat_constraint_or_the_edge_of_the_box_ends_the_steps(target):
    assert project(line(np.ones_like), [3], target)[0].outcomes[0] == Outcome.NO_GRADIENT
    assert project(line(lambda x: 9 - x), [3], target)[0].outcomes[0] == Outcome.STUCK


def test_each_way_to_choose_the_target():
    # The best member is 3.9: g3 is active there. Most members violate g1, and g2 is violated by the most.
    problem = vectorized(
        lambda x: -x[:, 0],
        [(0, 8)],
        inequalities=lambda x: np.hstack([2 - x, 100 * (x - 7), x - 4]),
    )
    search = make_search(problem)
    population = search.evaluate(np.array([[0], [1], [1.5], [3.9], [8.0]]))
    chosen = {choice: choose_target(choice, 2, population, search).constraint for choice in CHOICES}
    assert chosen == {"fewest": 0, "worst": 1, "active": 2, "turns": 0, "active-turns": 2, "region": None}
    turns = []
    for search.evaluate.meter.generations in range(1, 8):
        turns.append(choose_target("turns", 2, population, search).constraint)
    assert turns == [0, 0, 1, 1, 2, 2, 0]


def test_the_result_overwrites_the_worst_member_and_every_cut_is_a_frame():
    population, rows, search = apply("bs", line(lambda x: x - 3), [[8], [0]])
    assert rows.tolist() == [0] and population.x.tolist() == [[3], [0]]
    assert captions(search)[1:5] == [
        "Cut 1: the midpoint is outside g1 (g1 = 1), so it replaces b.",
        "Cut 2: the midpoint is inside g1 (g1 = -1), so it replaces a.",
        "Cut 3: the midpoint is on the boundary (g1 = 0), so this pair is done.",
        "The worst member jumps to the boundary of g1. It cost 3 evaluations.",
    ]
    assert [frame.evaluations for frame in search.sketch.trace().frames if frame.target == 0] == [
        2,
        3,
        4,
        5,
        5,
    ]


@pytest.mark.parametrize("name", NAMES)
def test_with_no_member_inside_only_gradients_help(name):
    population, rows, search = apply(name, line(lambda x: x - 3), [[8], [5]])
    if name in ("bs", "bs-r"):
        assert not rows.size and "skipped: every member was outside g1" in captions(search)[0]
    else:
        assert population.x[:, 0] == pytest.approx([3, 5]) and search.counts["constraint gradients"] == 1


def test_a_turn_is_skipped_when_every_member_meets_its_constraint():
    problem = vectorized(bounds=[(0, 8)], inequalities=lambda x: x - [9, 3])
    _, rows, search = apply("bs", problem, [[8], [0]], target="turns")
    assert not rows.size and "skipped: every member met g1" in captions(search)[0]


def test_only_bs_cg_finishes_a_pair_with_the_gradient():
    for name, end in [("bs-or-g", 4), ("bs-cg", 2.7)]:
        population, _, _ = apply(name, line(lambda x: x - 2.7), [[8], [0]], cuts=1)
        assert population.x[0, 0] == pytest.approx(end)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("target", CHOICES)
def test_captions_stay_plain_with_undefined_values_and_integers(name, target):
    def holed(x):
        return np.column_stack([np.sqrt(sphere(x) - 2) - 2, np.log(x[:, 1] + 4) - 2])

    problem = vectorized(inequalities=holed, equalities=lambda x: 1 / x[:, 0] - x[:, 1], integers=[0])
    options = {"population": 12, f"{name}.target": target, f"{name}.turn": 1}
    result = optlab.minimize(problem, "de", operators=name, options=options, budget=400, seed=1, trace=True)
    for frame in result.trace.frames:
        assert "nan" not in frame.caption and "inf)" not in frame.caption
        assert all(np.isfinite(mark.corners).all() for mark in frame.marks)


def test_an_inside_end_may_lie_on_the_boundary():
    assert cut(line(lambda x: x - 3), [3], [8])[0].points.x[0, 0] == pytest.approx(3, abs=1e-4)


def test_a_step_that_beats_the_start_but_not_the_last_step_is_not_kept():
    # h is 4, 1 and 3 at the three places, and its slopes at the first two are 1 and 1/2.
    problem = line(lambda x: np.interp(x, [2.5, 3, 5, 7, 8], [3, 0.5, 1.5, 3, 4]), "equalities")
    repairs, steps = project(problem, [8], most=2)
    assert path(steps) == pytest.approx([4, 2]) and repairs.points.x[0, 0] == pytest.approx(4)


def test_a_constraint_that_is_met_does_not_bend_the_step_to_the_region():
    problem = vectorized(inequalities=lambda x: np.column_stack([x.sum(axis=1) - 2, x[:, 0] - 4.5]))
    assert project(problem, [4, 4], Target(), most=1)[0].points.x[0] == pytest.approx([1, 1])


def test_the_value_of_each_target():
    problem = vectorized(
        lambda x: np.where(x[:, 0] > 4, np.nan, 0), inequalities=lambda x: x[:, 0] - 9, equalities=np.copy
    )
    points = make_search(problem).evaluate(np.array([[1.0, -3], [5, 0]]))
    assert [Target.of(points, k).values(points)[0] for k in range(3)] == [-8, 1, -3]
    assert Target().values(points) == pytest.approx([2.9999, np.inf])


@pytest.mark.parametrize(
    ("choice", "equality", "members", "chosen"),
    [
        ("worst", False, [(3, 5), (3, 0)], "g1"),  # 6 in total against 5
        ("active", False, [(0, -4), (-1, 2)], "g2"),  # the best member is on g1, but nobody violates it
        ("active", True, [(-1, 0), (2, 0), (3, 1)], "h1"),  # more violate g1, but it is slack at the best
    ],
)
def test_close_calls_between_targets(choice, equality, members, chosen):
    split = {"inequalities": lambda x: x[:, 0], "equalities": lambda x: x[:, 1]}
    search = make_search(vectorized(**split) if equality else vectorized(inequalities=np.copy))
    assert choose_target(choice, 1, search.evaluate(np.array(members, dtype=float)), search).name == chosen


@pytest.mark.parametrize(
    ("name", "values", "end"),
    [
        ("bs", {"cuts": 1}, 4),
        ("bs", {"tolerance": 6}, 2),
        ("bs", {"adaptive": True, "cuts": 1}, 9 / 8),
        ("bs-r", {"ratio": 0.25, "cuts": 1}, 6),
        ("bs-g", {"steps": 1}, 8 - 55 / 16),
        ("bs-g", {"tolerance": 20}, 8 - 55 / 16),
    ],
)
def test_each_setting_reaches_the_search(name, values, end):
    population, _, _ = apply(name, line(lambda x: x**2 - 9), [[8], [0]], **values)
    assert population.x[0, 0] == pytest.approx(end, abs=1e-3)


def test_only_so_many_pairs_are_cut_and_none_has_an_undefined_end():
    members = [[0], [1], [2], [5], [6], [7]]
    assert len(apply("bs", line(lambda x: x - 3), members, pairs=2)[1]) == 2
    assert len(apply("bs", line(lambda x: np.where(x > 5, np.nan, x - 3)), members)[1]) == 1


def test_bs_cg_gives_up_its_gradient_steps_at_the_first_that_is_no_better():
    # The cut lands 1.5 from the root, from where Newton's steps on arctan diverge.
    _, _, search = apply("bs-cg", line(lambda x: np.arctan(x - 2.5), "equalities"), [[8], [0]], cuts=1)
    assert search.evaluate.spent == 2 + 1 + 2 and "It cost 3 evaluations" in " ".join(captions(search))


def test_a_step_that_rounds_to_its_start_is_not_paid_for():
    repairs, _ = project(line(lambda x: x - 2.8, integers=[0]), [3])
    assert repairs.outcomes[0] == Outcome.STUCK and repairs.costs[0] == 1
