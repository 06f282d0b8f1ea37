"""What the Boundary lab computes, against hand arithmetic."""

import numpy as np
import pytest

import optlab
from optlab.player.packing import unpack
from optlab.player.scene import Staging
from optlab.problems.catalogue import PROBLEMS
from optlab.setups import MethodSpec
from optlab.ui.boundary_lab.ablation.trials import Trial, checkpoints, conclusion, near_boundary, trial
from optlab.ui.boundary_lab.consensus.maps import start_map, survey
from optlab.ui.boundary_lab.consensus.paths import VARIANTS, Limits, repair, telling_start
from optlab.ui.boundary_lab.drawn_plane import DrawnPlane
from optlab.ui.boundary_lab.geometry import cell_centres, evaluated, squared
from optlab.ui.boundary_lab.search.pairs import good_pair, plane_of_pair, targets_of, usual_target
from optlab.ui.boundary_lab.search.scene import comparison_scene
from optlab.ui.boundary_lab.search.steps import compare_searches

PLANE = [entry.build(2) for entry in PROBLEMS if 2 in entry.allowed_dims and not entry.plain]
PLANE += [optlab.get_problem("branin", constraint=shape) for shape in ("disc", "ring", "curve", "half-plane")]
ONE_SIDED = {("c04", "h2"), ("c04", "h3"), ("bnh", "g2")}


def typed(*constraints):
    return optlab.Problem.from_text("x + y", [(-4, 4), (-4, 4)], constraints)


def never_pause(*_):
    pass


@pytest.mark.parametrize("problem", [each for each in PLANE if each.constrained], ids=lambda each: each.name)
def test_every_boundary_gets_a_pair_from_which_cuts_arrive(problem):
    for name, target in targets_of(problem).items():
        comparison = compare_searches(problem, target, *good_pair(problem, target), 0.3, 1e-4)
        if (problem.name, name) in ONE_SIDED:
            assert comparison.attempts[0].why_not.startswith("Both points")
        else:
            assert not comparison.remark
            assert len(comparison.attempts[0].steps) >= 6 and abs(comparison.attempts[0].values[-1]) <= 1e-4


def test_a_pair_is_found_in_a_region_too_small_to_hit_by_chance():
    problem = typed("(x - 1.234)^2 + (y + 2.345)^2 <= 0.002^2")
    a, b = good_pair(problem, targets_of(problem)["g1"])
    assert problem.evaluate([a, b]).feasible.tolist() == [True, False]


def test_the_four_methods_by_hand():
    problem = typed("x^2 + y^2 <= 2")
    comparison = compare_searches(problem, targets_of(problem)["g1"], (0, 0), (4, 0), 0.25, 1e-4)
    halves, quarters, gradient, adaptive = (
        [step.points.x[0, 0] for step in attempt.steps] for attempt in comparison.attempts
    )
    assert halves[:4] == [2, 1, 1.5, 1.25]
    assert quarters[:2] == [3, 2.25]
    # Newton's method for the square root of 2.
    assert gradient[:2] == pytest.approx([2.25, (2.25 + 2 / 2.25) / 2], abs=1e-4)
    assert adaptive[0] == pytest.approx(4 - 4 * 14 / 16, abs=1e-4)
    assert comparison.attempts[2].costs[:2] == [3, 6]
    assert comparison.working(comparison.attempts[0]).rows[1] == [
        *("2", "(0, 0)", "(2, 0)", "0.5", "(1, 0)", "−1", "replaces a", "2")
    ]
    panels = unpack(comparison_scene(DrawnPlane.own(problem), comparison).pack(Staging()))["panels"]
    assert [panel["frames"]["evaluations"][-1] for panel in panels] == [
        a.costs[-1] for a in comparison.attempts
    ]
    assert panels[0]["captions"][3] == "Cut 3 at r = 0.5: g1 = 0.25, so it replaces b."


@pytest.mark.parametrize(("name", "target"), [("g07", "g7"), ("g10", "g4"), ("g13", "h2"), ("g09", "region")])
def test_in_many_variables_the_plane_holds_the_pair_and_whatever_is_dragged(name, target):
    problem = optlab.get_problem(name)
    target = targets_of(problem)[target]
    pair = good_pair(problem, target)
    assert (target.values(evaluated(problem, pair)) <= 0).tolist() == [True, False]
    plane = plane_of_pair(problem, target, pair)
    assert plane.flatten(pair) == pytest.approx(np.array([[0, 0], [1, 0]]), abs=1e-9)
    low, high = problem.bounds.T
    for flat in np.random.default_rng(1).uniform(-1, 2, (20, 2)):
        point = plane.place(tuple(flat))
        assert plane.holds([point]) and (low <= point).all() and (point <= high).all()
        drawn = target.values(evaluated(plane.shown, plane.flatten(point)))
        assert drawn == pytest.approx(target.values(evaluated(problem, point)), rel=1e-3, abs=1e-2)


def test_first_moves_on_the_wedge_by_hand():
    # At (-4, 0.5) the vectors are (1, -2), (0.25, 0.75) and (4.95, 1.65).
    problem = optlab.get_problem("wedge")
    start = evaluated(problem, (-4, 0.5))
    for variant, move in {
        "cc-basic": (6.2 / 3, 0.4 / 3),
        "cc-sum": (6.2, 0.4),
        "cc-dbavg": (6.2 / 3, 1.2),
        "cc-fdnear": (0.25, 0.75),
        "cc-fdfar": (4.95, 1.65),
    }.items():
        assert repair(problem, start, variant, Limits()).path[1] - (-4, 0.5) == pytest.approx(move, abs=1e-6)


@pytest.mark.parametrize("name", ["wedge", "three-discs", "blocked-line"])
def test_the_variants_part_ways_from_the_suggested_start(name):
    problem = optlab.get_problem(name)
    start = evaluated(problem, telling_start(problem))
    assert np.count_nonzero(start.violations) >= 3
    firsts = {tuple(repair(problem, start, variant, Limits()).path[1].round(1)) for variant in VARIANTS}
    assert len(firsts) >= 5


@pytest.mark.parametrize("name", ["wedge", "three-discs", "blocked-line"])
def test_no_feasible_point_beats_a_teaching_problems_optimum(name):
    problem = optlab.get_problem(name)
    assert optlab.minimize(problem, seed=1, budget=5000).fun == pytest.approx(problem.best_f, abs=1e-3)


def test_a_map_agrees_with_clicking_its_cells():
    problem = optlab.get_problem("blocked-line")
    backdrop = start_map(DrawnPlane.own(problem), "cc-basic", Limits(), never_pause)
    ((span, cells),) = backdrop.grids
    centres, seen = cell_centres(span.reshape(2, 2), len(cells)), set()
    for cell in np.unique(cells, return_index=True)[1]:
        one = repair(problem, evaluated(problem, centres[cell]), "cc-basic", Limits())
        patch = backdrop.patches[cells.flat[cell]]
        seen.add(patch.pattern)
        if one.outcome.succeeded:
            ends = [int(end) for end in patch.label.split("–")]
            assert ends[0] <= one.result.steps[0] <= ends[-1]
        else:
            assert patch.label == one.verdict and patch.pattern
    assert {"", "dots", "stripes"} <= seen


def test_every_variant_repairs_every_point_outside_convex_discs():
    found = survey(DrawnPlane.own(optlab.get_problem("three-discs")), Limits(), never_pause)
    assert [share for share, _ in found.values()] == [1] * 9


def test_a_thin_view_is_widened_for_true_angles_unless_the_box_is_thin():
    g06 = optlab.get_problem("g06")
    shown, true_angles = squared(g06)
    assert true_angles and np.ptp(np.ptp(shown.info.view, axis=1)) == pytest.approx(0)
    assert shown.info.view != g06.info.view
    assert not squared(optlab.Problem.from_text("x", [(0, 1), (0, 1000)], "x <= y"))[1]


def test_nearness_is_a_distance_whatever_the_constraints_scale():
    problem = typed("1000 x <= 0", "y <= 0")
    points = evaluated(problem, [(-0.007, -1), (0.007, -1), (-0.009, -1), (0, 1), (-1, 0)])
    assert near_boundary(problem, points).tolist() == [True, True, False, False, True]


def test_a_trial_is_the_librarys_run():
    found = trial(optlab.get_problem("g11"), MethodSpec("mbso", operators=("bs",)), 900, 4, never_pause)
    result = optlab.minimize("g11", "mbso", operators=["bs"], budget=900, seed=4)
    assert found.fun == found.best_f[-1] == result.fun
    assert found.operator_share[-1] == result.counts["operator evaluations"] / 900
    assert len(found.near) == len(checkpoints(900))


@pytest.mark.parametrize(
    ("without", "with_it", "headline"),
    [
        (3.0, 2.5, "is decisive"),
        (4.0, 3.0, "helps"),
        (2.5, 3.0, "does harm"),
        (2.51, 2.5, "only adds precision"),
        (2.5, 2.51, "buys nothing"),
        (3.0, 3.0, "makes no clear difference"),
    ],
)
def test_the_conclusion_follows_the_data(without, with_it, headline):
    def runs(f):
        return [Trial(*np.zeros((4, 1)), f + 1e-4 * seed, 0.0) for seed in range(10)]

    assert (
        conclusion(optlab.get_problem("wedge"), runs(without), runs(with_it), "X")[0] == f"Here X {headline}."
    )


@pytest.mark.parametrize(
    ("lines", "target"),
    [
        ("pi r^2 h = 0.00033, r, h > 0", "h1"),
        ("r, h >= 0, r + 2h <= 12", "g3"),
        ("r, h, w >= 0, r h w = 1e-9", "h1"),
    ],
)
def test_the_lab_opens_on_a_constraint_that_has_two_sides_in_the_box(lines, target):
    assert usual_target(optlab.Problem.from_text(f"min r + h s.t. {lines}")) == target
