import numpy as np
import pytest

import optlab
from optlab.operators.constraint_consensus.drawing import component_table
from optlab.operators.constraint_consensus.iteration import seek_consensus
from optlab.operators.repair import Outcome
from tests.support import make_search, sphere, vectorized

NAMES = [name for name in optlab.list_operators() if name.startswith("cc-")]
#: Table 6.1 of the thesis.
VECTORS = np.array([[-2, 2, 2, 4], [2, 1, -5, 3], [-3, -1, 2, -1], [0, 5, -3, -4]], dtype=float)
DBAVG, DBMAX = [-2.5, 8 / 3, -1, 0.5], [-3, 5, -1.5, 0]
DISC = vectorized(inequalities=lambda x: sphere(x) - 1)


def seek(name, problem, x, **settings):
    evaluate, steps = make_search(problem).evaluate, []
    starts = evaluate(np.array(x, dtype=float))
    variant = optlab.get_operator(name).variant
    repairs = seek_consensus(evaluate, starts, variant, watch=steps.append, **settings)
    assert evaluate.spent == len(starts) + repairs.costs.sum()
    return repairs, steps


def planes(equalities=0):
    """Planes whose feasibility vectors at the origin are `VECTORS`; the first may be equalities."""

    def values(x):
        return (VECTORS**2).sum(axis=1) - x @ VECTORS.T

    return vectorized(
        bounds=[(-9, 9)] * 4,
        inequalities=lambda x: values(x)[:, equalities:],
        equalities=lambda x: -values(x)[:, :equalities],
    )


@pytest.mark.parametrize(
    ("name", "equalities", "move"),
    [
        ("cc-dbavg", 0, DBAVG),
        ("cc-dbmax", 0, DBMAX),
        # The rest follow from the rules by hand.
        ("cc-basic", 0, [-1, 1.75, -1, 0.5]),
        ("cc-augmented", 0, [-1, 1.75, -1, 0.5]),
        ("cc-sum", 0, [-3, 7, -4, 2]),
        ("cc-fdnear", 0, [-3, -1, 2, -1]),
        ("cc-fdfar", 0, [-1, 5, -3, -4]),
        ("cc-dbbnd", 0, DBMAX),
        ("cc-dbbnd", 4, DBAVG),
        ("cc-dbbnd", 1, [-2.5, 3.5, -1 / 3, 1]),
        ("cc-rv", 0, [0, 5, -3, -4]),
    ],
)
def test_table_6_1(name, equalities, move):
    repairs, _ = seek(name, planes(equalities), np.zeros(4), most=1)
    assert repairs.points.x[0] == pytest.approx(move, abs=1e-6)
    assert repairs.gradients == (1 if name == "cc-rv" else 4) and repairs.costs[0] == 5


def test_a_constraint_that_is_met_is_not_the_nearest():
    # From the origin the vectors are (1, 0) and (3, 3), and the first constraint has none.
    problem = vectorized(inequalities=lambda x: x @ [[1, -1, -1], [0, 0, -1]] + [-4, 1, 6])
    repairs, _ = seek("cc-fdnear", problem, [0, 0], most=1)
    assert repairs.points.x[0] == pytest.approx([1, 3], abs=1e-6)


def test_the_table_of_votes_brackets_those_not_counted():
    _, (step,) = seek("cc-dbavg", planes(), np.zeros(4), most=1)
    assert step.vectors[0] == pytest.approx(VECTORS, abs=1e-6)
    _, rows = component_table(step, 0)
    assert [row[1] for row in rows] == ["-2", "(+2)", "-3", "·", "-2.5"]


def test_the_augmented_second_step_is_a_secant_for_one_evaluation():
    repairs, (first, second) = seek("cc-augmented", DISC, [2, 0], most=2)
    stretch = 0.5625 / (3 - 0.5625)
    assert first.stretches is None and second.stretches[0] == pytest.approx(stretch, abs=1e-4)
    assert repairs.points.x[0, 0] == pytest.approx(1.25 - 0.75 * stretch, abs=1e-4)
    assert repairs.costs[0] == 3 + 1


def test_rv_goes_by_violation_and_fdfar_by_distance():
    problem = vectorized(inequalities=lambda x: np.column_stack([100 * (x[:, 0] - 1), x.sum(axis=1) + 2]))
    assert seek("cc-rv", problem, [2, 2], most=1)[0].points.x[0] == pytest.approx([1, 2])
    assert seek("cc-fdfar", problem, [2, 2], most=1)[0].points.x[0] == pytest.approx([-1, -1])


@pytest.mark.parametrize(
    ("inequalities", "outcome"),
    [
        (lambda x: x[:, 0] - 1, Outcome.ARRIVED),
        (lambda x: x[:, 0] + 1e-8, Outcome.NEAR),
        (lambda x: np.ones(len(x)), Outcome.NO_GRADIENT),
        (lambda x: np.full(len(x), np.nan), Outcome.NO_GRADIENT),
        (lambda x: np.column_stack([1 - x[:, 0], 1 + x[:, 0]]), Outcome.TOO_SHORT),
        (lambda x: 9 - x[:, 0], Outcome.STUCK),
        (lambda x: np.exp(-9 * x[:, 0]), Outcome.OUT_OF_STEPS),
    ],
)
def test_each_way_to_end(inequalities, outcome):
    repairs, _ = seek("cc-basic", vectorized(inequalities=inequalities), [0, 0])
    assert repairs.outcomes[0] == outcome and np.isfinite(repairs.points.x).all() and outcome.words


@pytest.mark.parametrize("name", NAMES)
def test_a_flat_constraint_gives_no_vector_and_the_others_still_do(name):
    problem = vectorized(inequalities=lambda x: np.column_stack([np.full(len(x), 50), x[:, 0] - 1]))
    assert seek(name, problem, [3, 2])[0].points.x[0] == pytest.approx([1, 2])


@pytest.mark.parametrize("name", NAMES)
def test_a_batch_does_what_its_points_do_alone(name):
    problem = optlab.get_problem("g24")
    x = np.random.default_rng(0).uniform([0, 0], [3, 4], (12, 2))
    together, _ = seek(name, problem, x)
    for row, start in enumerate(x):
        alone, _ = seek(name, problem, start)
        assert together.points.x[row] == pytest.approx(alone.points.x[0])
        assert (together.outcomes[row], together.costs[row]) == (alone.outcomes[0], alone.costs[0])


def test_each_result_overwrites_its_own_start():
    search = make_search(DISC)
    population = search.evaluate(np.array([[0, 3], [0.5, 0], [-2, 0]]))
    rows = optlab.get_operator("cc-rv").apply(population, search)
    assert sorted(rows) == [0, 2] and search.counts["constraint gradients"] >= 8
    assert population.x == pytest.approx(np.array([[0, 1], [0.5, 0], [-1, 0]]), abs=1e-4)


def test_the_published_schedule_is_every_35_generations_in_the_first_15_percent():
    never = vectorized(inequalities=lambda x: sphere(x) + 1)
    options = {"population": 5}
    result = optlab.minimize(
        never, "de", operators="cc-rv", options=options, generations=500, seed=1, trace=True
    )
    assert {frame.generation for frame in result.trace.frames if frame.inner} == {1, 36, 71}


def test_a_constraint_that_is_met_has_no_say():
    problem = vectorized(inequalities=lambda x: np.column_stack([x.sum(axis=1) - 2, x[:, 0] - 4.5]))
    for name in NAMES:
        assert seek(name, problem, [4, 4], most=1)[0].points.x[0] == pytest.approx([1, 1])


def test_the_secant_is_the_mean_over_the_constraints_still_violated():
    # From 5 the vectors are -1, -1, -4 and -6. At their mean, 2, two constraints are left, which need
    # 1/3 and 1 more of that move.
    problem = vectorized(bounds=[(-9, 9)], inequalities=lambda x: x - [4, 4, 1, -1])
    assert seek("cc-augmented", problem, [5], most=2)[0].points.x[0, 0] == pytest.approx(0, abs=1e-6)


def test_a_short_stretch_does_not_end_the_repair():
    repairs, _ = seek("cc-augmented", DISC, [2, 0], most=2, beta=0.5)
    assert repairs.steps[0] == 2


def test_the_operator_keeps_to_its_number_of_members_and_of_steps():
    search = make_search(DISC)
    population = search.evaluate(np.array([[2.0, 0]] * 3))
    optlab.get_operator("cc-basic", points=2, steps=1).apply(population, search)
    assert sorted(population.x[:, 0]) == pytest.approx([1.25, 1.25, 2], abs=1e-4)


def test_members_that_cannot_move_are_not_reported_and_undefined_ones_not_tried():
    search = make_search(vectorized(inequalities=lambda x: np.where(x[:, 0] > 0, 1, np.nan)))
    population = search.evaluate(np.array([[2.0, 0], [-2, 0]]))
    assert not optlab.get_operator("cc-basic").apply(population, search).size
    assert search.evaluate.spent == 2 + 2


def test_the_table_of_votes_shows_the_variables_that_move():
    problem = optlab.Problem(lambda x: x[0], [(-5, 5)] * 7, lambda x: [2 - x[5], 1 - x[6]])
    _, (step,) = seek("cc-basic", problem, np.zeros(7), most=1)
    columns, rows = component_table(step, 0)
    assert columns[-2:] == ["x6", "x7"] and rows[-1][-2:] == ["+2", "+1"]
