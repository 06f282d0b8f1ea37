import numpy as np
import pytest

import optlab
from optlab.algorithms.base import ALGORITHMS
from optlab.problems.catalogue import PROBLEMS
from tests.support import Recorded, half_plane, sphere, vectorized


def test_names_ignore_case_and_separators_and_instances_take_options():
    settings = {"budget": 400, "seed": 2}
    by_name = optlab.minimize(
        "G_06", "De", handler="Static Penalty", options={"cr": 0.5, "static_penalty.power": 1}, **settings
    )
    handler = optlab.get_handler("static-penalty", power=1)
    by_instance = optlab.minimize(
        "g06", optlab.get_algorithm("de"), handler=handler, options={"CR": 0.5}, **settings
    )
    assert by_name.history == by_instance.history


def test_a_fresh_seed_is_given_back():
    first, second = (optlab.minimize("g06", "de", budget=200) for _ in range(2))
    assert first.seed != second.seed
    assert optlab.minimize("g06", "de", budget=200, seed=first.seed).history == first.history


def test_generations_are_counted_after_the_start():
    result = optlab.minimize(half_plane(), "de", generations=3, seed=1, trace=True)
    assert (result.nfev, result.generations) == (200, 3)
    table = result.trace.to_frame()
    assert list(table) == ["frame", "evaluations", "member", "x1", "x2", "f", "violation"]
    assert table.groupby("frame").evaluations.first().tolist() == [50, 100, 150, 200, 200]
    assert np.allclose(table.f, table.x1**2 + table.x2**2)


def test_the_history_names_the_evaluation_of_each_improvement():
    objective = Recorded()
    result = optlab.minimize(vectorized(objective), "pso", budget=600, seed=1)
    values = sphere(objective.points)
    assert all(
        values[entry.evaluations - 1] == entry.f == values[: entry.evaluations].min()
        for entry in result.history
    )


def test_a_long_trace_is_thinned_and_keeps_both_ends():
    result = optlab.minimize(
        vectorized(), "pso", options={"population": 2}, budget=14_000, seed=1, trace=True
    )
    frames = result.trace.frames
    assert result.trace.stride == 4 and 1500 < len(frames) <= 3001
    assert (frames[0].evaluations, frames[-1].evaluations) == (2, 14_000)


def test_a_replacement_is_a_jump_and_a_move_is_not():
    def lives(algorithm):
        frames = optlab.minimize(vectorized(), algorithm, generations=1, seed=1, trace=True).trace.frames
        before, after = frames[0].members, frames[1].members
        return before.lives != after.lives, (before.population.x != after.population.x).any(axis=1)

    jumped, moved = lives("de")
    assert moved.any() and (jumped == moved).all()
    jumped, moved = lives("pso")
    assert moved.any() and not jumped.any()


def test_what_is_registered_is_known_by_name():
    class Darts(optlab.Algorithm):
        name = "darts"
        population = optlab.param(7, 1, 50)

        def run(self, search):
            while True:
                yield search.evaluate(search.uniform(self.population))

    try:
        optlab.register(Darts)
        optlab.register(optlab.Problem(sum, [(0, 1)], name="slope"))
        assert optlab.minimize("slope", "darts", generations=2).nfev == 21
    finally:
        ALGORITHMS.remove("darts")
        PROBLEMS.remove("slope")
    with pytest.raises(optlab.OptlabError, match="taken"):
        optlab.register(optlab.Problem(sum, [(0, 1)], name="G06"))


def test_an_algorithm_that_evaluates_nothing_more_is_stopped():
    class Idle(optlab.Algorithm):
        def run(self, search):
            points = search.evaluate(search.uniform(3))
            while True:
                yield points

    assert "no longer evaluates" in optlab.minimize(half_plane(), Idle()).message


def test_the_message_of_a_run_with_two_objectives_speaks_of_its_front():
    result = optlab.minimize("bnh", "nsga2", budget=600, seed=1)
    assert result.message.endswith(f"The front has {len(result.front)} points.")
