import numpy as np
import pytest

from optlab import Algorithm, OptlabError, Problem, get_problem, minimize
from optlab.algorithms.base import ALGORITHMS


def evaluated(name, budget, **options):
    seen = []

    def sphere(x):
        seen.append(x.copy())
        return float(x @ x)

    problem = Problem(sphere, [(-4, 6)] * 2)
    seen.clear()
    minimize(problem, name, options=options, budget=budget, seed=4)
    return np.array(seen)


@pytest.mark.parametrize("first", ["pso", "de"])
@pytest.mark.parametrize("hybrid", ["sgo-nm", "sgo-gradient", "sgo-wormhole", "vso"])
def test_the_first_stage_is_that_algorithm_point_for_point(hybrid, first):
    alone = evaluated(first, 40, population=8)
    assert np.array_equal(evaluated(hybrid, 1200, first=first, population=8)[:40], alone[:40])


def test_segmentation_keeps_the_first_stage_in_its_sub_box():
    points = evaluated("sgo-segmentation", 1500, first="pso", population=8, segments=5)
    assert points[:80].max() <= -2 < points[80:160].max() <= 0


@pytest.mark.parametrize("first", ALGORITHMS["vso"].parameters["first"].options)
def test_any_algorithm_can_go_first_under_constraints_and_operators(first):
    options = {"first": first, "population": 8, "runs": 3}
    result = minimize("g24", "sgo-wormhole", options=options, operators=["bs"], budget=700, seed=1)
    assert result.feasible and result.nfev <= 700 and result.fun < -4


def test_a_registered_algorithm_that_stops_by_itself_can_go_first():
    @ALGORITHMS.register
    class Once(Algorithm):
        name = "once"

        def run(self, search):
            yield search.evaluate(search.uniform(3))

    try:
        result = minimize(get_problem("sphere", 2), "sgo-gradient", options={"first": "once"}, seed=1)
    finally:
        ALGORITHMS.remove("once")
    assert result.fun < 1e-9 and result.nfev < 1000


def test_only_what_applies_is_offered_and_members_move_as_the_first_stage_does():
    hybrid = ALGORITHMS["sgo-wormhole"](first="de")
    assert not any(hybrid.parameters[name].applies(hybrid.values) for name in ("gravity", "push", "beta"))
    assert (hybrid.cast, hybrid.glides) == ("members", False)


@pytest.mark.parametrize(
    ("options", "advice"),
    [({"first": "vso"}, "one of .*pso"), ({"first": "de", "population": 2}, "de: population")],
)
def test_a_first_stage_that_cannot_run_is_refused(options, advice):
    with pytest.raises(OptlabError, match=advice):
        ALGORITHMS["sgo-wormhole"](**options)


def test_unit_start_velocities_ignore_the_size_of_the_box():
    options = {"gravity": "constant", "G": 0, "alpha": 0, "beta": 1, "launch": "unit", "population": 200}
    run = minimize(get_problem("schwefel", 2), "sgo", options=options, generations=1, seed=1, trace=True)
    moves = run.trace.frames[1].members.population.x - run.trace.frames[0].members.population.x
    assert -1 <= moves.min() < -0.9 and 0.9 < moves.max() <= 1
