"""The engineering designs against published ones."""

import numpy as np
import pytest

import optlab
from optlab.problems.engineering.truss_model import BARS
from optlab.problems.engineering.trusses import TEN_BARS

TEN = (190.53, 0.6466, 146.33, 95.07, 0.6452, 3.0166, 47.677, 129.826, 133.282, 0.6452)
TWENTY_FIVE = (0.1030, 0.1013, 3.5594, 0.1045, 1.9140, 0.7775, 0.1379, 3.9864)
STOREYS = [
    (1.8862, 0.5123, 0.1, 0.1),
    (1.2684, 0.5117, 0.1, 0.1),
    (0.5237, 0.5171, 0.1, 0.1),
    (0.1565, 0.5456, 0.4104, 0.5697),
]


def evaluate(name, design):
    return optlab.get_problem(name).evaluate(design)


@pytest.mark.parametrize(
    ("name", "design", "f", "active"),
    [
        ("welded-beam", (0.20572964, 3.47048867, 9.03662391, 0.20572964), 1.724852, [0, 1, 2, 6]),
        ("pressure-vessel", (13, 7, 42.0984456, 176.63659584), 6059.714335, [0, 2]),
        ("spring", (0.051689061, 0.356717736, 11.288965), 0.01266523, [0, 1]),
    ],
)
def test_published_designs_and_their_active_constraints(name, design, f, active):
    found = evaluate(name, design)
    assert found.f[0] == pytest.approx(f, rel=1e-6)
    assert np.flatnonzero(found.g[0] > -1e-3).tolist() == active and found.g.max() < 1e-3


def test_the_slack_constraints_have_their_published_values():
    beam, vessel, spring = map(optlab.get_problem, ("welded-beam", "pressure-vessel", "spring"))
    assert beam.evaluate(beam.best_x).g[0, 3:6] == pytest.approx([-3.43298, -0.08073, -0.23554], abs=1e-5)
    assert vessel.evaluate(vessel.best_x).g[0, 1::2] == pytest.approx([-0.03588, -63.3634], abs=1e-4)
    assert spring.evaluate(spring.best_x).g[0, 2:] == pytest.approx([-4.0538, -0.7277], abs=1e-4)


def test_a_spring_as_thick_as_its_coil_is_infeasible():
    assert not evaluate("spring", (0.5, 0.5, 5)).feasible[0]


def test_the_ten_bar_truss_moves_as_published():
    moves = TEN_BARS.movements(np.array([TEN]))
    published = [0.5135, -5.0800, -1.3677, -5.0603, 0.6054, -1.8777, -0.7682, -4.0589]
    assert moves.ravel() == pytest.approx(published, abs=1e-4)
    assert TEN_BARS.stresses(moves)[0, 4, 0] == pytest.approx(1741.27, abs=0.01)
    assert evaluate("truss-10-two-objectives", TEN).objectives[0] == pytest.approx([5951.2, 5.0603], rel=1e-5)


def test_the_pylon_moves_as_published():
    found = evaluate("truss-25-two-objectives", TWENTY_FIVE)
    assert found.objectives[0] == pytest.approx([4675.4, 0.349996], rel=1e-5)
    assert found.g.shape == (1, 43) and found.feasible[0]


def test_the_tower_meets_its_limits_in_both_load_cases():
    found = evaluate("truss-72", np.ravel(STOREYS))
    assert found.f[0] == pytest.approx(379.62, abs=0.005) and found.g.shape == (1, 160)
    assert 25000 * (1 + found.g[0, 72:144].max()) == pytest.approx(24995, abs=1)
    assert found.g[0, 144:146] == pytest.approx(0, abs=1e-4)


def test_integer_variables_pick_from_the_catalogue():
    for name, picks, areas in [
        ("truss-25", (1, 3, 30, 1, 21, 10, 5, 27), (0.1, 0.3, 3.4, 0.1, 2.1, 1.0, 0.5, 2.8)),
        ("truss-10", (1, 2, 51, *[3] * 7), (0.6452, 5, 250, *[10] * 7)),
    ]:
        picked, direct = evaluate(f"{name}-integer", picks), evaluate(name, areas)
        assert picked.f == pytest.approx(direct.f) and picked.g == pytest.approx(direct.g)


def test_a_design_without_area_is_infeasible_and_harms_no_other():
    assert evaluate("truss-10", [np.zeros(10), TEN, [np.nan] * 10]).feasible.tolist() == [False, True, False]
    assert not evaluate("truss-25-integer", [[0] * 8, [31] * 8]).feasible.any()


def test_bars_are_drawn_by_area_and_stress():
    marks = optlab.get_problem("truss-10").info.draw(np.array(TEN)).marks
    bars = next(mark for mark in marks if mark.layer is BARS)
    assert bars.sizes[0] == 5 and bars.sizes[4] == pytest.approx(0.3, abs=0.02)
    # A cantilever's top chord is pulled and its bottom chord pressed.
    assert bars.shades[0] > 0 > bars.shades[2] and bars.shades[4] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("name", [name for name in optlab.list_problems() if name.startswith("truss")])
def test_any_design_can_be_drawn_in_the_plane(name):
    problem = optlab.get_problem(name)
    for design in problem.bounds.T:
        marks = problem.info.draw(design).marks
        assert len(marks) == 5
        assert all(mark.corners.shape[2] == 2 and np.isfinite(mark.corners).all() for mark in marks)
