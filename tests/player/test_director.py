"""The camera, the pace and the length of the film, read from what the player is sent."""

import random

import numpy as np
import pytest

import optlab
from benchmarks.app.director import choices, classroom_link, reading, scene_for, views_of
from optlab.algorithms.base import ALGORITHMS
from optlab.player.packing import unpack
from optlab.player.scene import Staging
from optlab.result import scene_of
from optlab.ui.shared.classroom import classroom_sizes
from optlab.ui.shared.links import LinkReader


def sent(result):
    return unpack(scene_of([result]).pack(Staging()))


class Gathering(optlab.Algorithm):
    """Eight members in a ring round (70, 20), which shrinks by a tenth in each of 60 generations."""

    name = "gathering"
    glides = True
    population: int = optlab.param(120, 8, 200)

    def run(self, search):
        ring = np.exp(2j * np.pi * np.arange(8) / 8)
        for generation in range(10**6):
            yield search.evaluate([70, 20] + 18 * 0.9 ** min(generation, 60) * np.c_[ring.real, ring.imag])


def gathered():
    problem = optlab.Problem.from_text("(x - 70)^2 + (y - 20)^2", {"x": (0, 100), "y": (0, 40)})
    return sent(optlab.minimize(problem, Gathering(), budget=4000, trace=True))


def test_the_camera_opens_on_the_box_closes_in_calmly_and_loses_nobody():
    scene = gathered()
    views, members = views_of(scene), scene["panels"][0]["members"]
    widths, heights = np.diff(views)[:, ::2].T
    assert scene["camera"]["views"][0] == [0, 100, 0, 40] and widths[-1] < 1
    assert widths / heights == pytest.approx(2.5) and (np.diff(widths) < 1e-9).all()
    x, y = members["x"].reshape(-1, 8), members["y"].reshape(-1, 8)
    assert ((views[:, [0]] <= x) & (x <= views[:, [1]]) & (views[:, [2]] <= y) & (y <= views[:, [3]])).all()
    assert np.mean(np.diff(widths) == 0) > 0.3


def test_the_film_ends_soon_after_the_members_stop_but_shows_the_result():
    scene = gathered()
    generations = scene["panels"][0]["frames"]["generation"]
    assert 60 <= generations[-2] < 75 and generations[-1] == 499
    assert "skips to the end" in scene["footnote"]


def test_a_lull_in_which_the_members_are_one_dot_is_left_out():
    class Resting(optlab.Algorithm):
        name = "resting"

        def run(self, search):
            for generation in range(80):
                yield search.evaluate(np.ones((5, 2)) if 20 <= generation < 60 else search.uniform(5))

    scene = sent(optlab.minimize(optlab.get_problem("schwefel", 2), Resting(), seed=1, trace=True))
    assert set(range(80)) - set(scene["panels"][0]["frames"]["generation"]) == set(range(23, 60))
    assert "left out" in scene["footnote"]


def test_first_rounds_play_cut_by_cut_and_later_cuts_can_still_be_stepped_to():
    link = "problem=g24&algorithm=sgo&operators=bs&population=24&bs.pairs=3&budget=6000"
    scene, trace = scene_for(link), LinkReader(link).setup().run(trace=True).trace
    frames, seconds = scene["panels"][0]["frames"], scene["ticks"]["seconds"]
    inner = frames["inner"] > 0
    first, *_, last = np.unique(frames["generation"][inner])
    assert (seconds[inner & (frames["generation"] == first)] > 0.1).all()
    late = seconds[inner & (frames["generation"] == last)]
    assert len(late) == sum(frame.inner and frame.generation == last for frame in trace.frames) > 2
    assert not late[:-1].any()


def test_set_ups_drawn_from_the_lists_can_be_read_and_play_for_15_to_40_seconds():
    rng = random.Random(4)
    picks = rng.sample([each for each in choices(rng) if not each["problem"].startswith("c")], 12)
    readings = [reading(scene_for(classroom_link(picked))) for picked in picks]
    assert all(15 <= read.seconds <= 40 and read.time > 0.75 for read in readings)
    assert sum(read.frames >= 0.75 for read in readings) >= 11


@pytest.mark.parametrize("objective", ["0*x", "sqrt(-1 - x^2)", "1e300*x*y"])
@pytest.mark.parametrize("budget", [1, 35, 400])
def test_a_run_in_which_nothing_can_be_seen_still_has_a_film(objective, budget):
    problem = optlab.Problem.from_text(f"{objective} + 0*y", {"x": (-1, 1), "y": (2, 2)})
    scene = sent(optlab.minimize(problem, "pso", budget=budget, seed=1, trace=True))
    assert 0 < scene["ticks"]["seconds"].sum() <= 40 and np.isfinite(views_of(scene)).all()


def test_classroom_sizes_show_mbso_finishing_on_schwefel():
    values, budget = classroom_sizes(ALGORITHMS["mbso"], optlab.get_problem("schwefel", 2))
    for seed in range(1, 4):
        run = optlab.minimize(
            optlab.get_problem("schwefel", 2), "mbso", options=values, budget=budget, seed=seed
        )
        assert min(abs(run.fun - depth) for depth in (0, 118.4383, 236.8767)) < 1e-3


def test_classroom_sizes_thin_the_crowd_of_an_algorithm_that_declares_none():
    assert classroom_sizes(Gathering, optlab.get_problem("branin"))[0] == {"population": 30}


@pytest.mark.parametrize("name", ["pso", "sgo", "gsa", "cfo"])
def test_the_forces_on_a_member_add_up_to_its_move(name):
    scene = sent(optlab.minimize("branin", name, options={"population": 10}, budget=500, seed=1, trace=True))
    causes, members = (scene["panels"][0][key] for key in ("causes", "members"))
    start, corners, _ = causes["index"]["4"]
    chain, x = causes["x"][start:][: corners * 10].reshape(-1, 10), members["x"][:50].reshape(-1, 10)
    free = (np.abs(x[4] - 2.5) < 7.5) & (members["life"][30:40] == members["life"][40:50])
    assert free.sum() > 4 and chain[-1, free] == pytest.approx(0, abs=1e-6)
    assert chain[0, free] == pytest.approx((x[3] - x[4])[free], rel=0.005, abs=1e-5)


@pytest.mark.parametrize("name", ["de", "mbso", "es"])
def test_parents_are_members_of_the_generation_before(name):
    options = {"mbso": {"p_replace": 0}, "es": {"children": 60}}.get(name)
    before, now = optlab.minimize(
        "branin", name, options=options, budget=400, seed=1, trace=True
    ).trace.frames[:2]
    old, parents = before.members.population.x, now.members.causes.points
    new = ~(now.members.population.x[:, None] == old).all(axis=2).any(axis=1)
    assert new.any() and np.array_equal(np.isfinite(parents).all(axis=(0, 2)), new)
    assert (parents[:, new, None] == old).all(axis=3).any(axis=2).all()


@pytest.mark.parametrize("algorithm", list(ALGORITHMS), ids=lambda kind: kind.name)
def test_no_two_layers_of_a_frame_look_alike(algorithm):
    settings = {"options": algorithm.classroom, "budget": min(algorithm.classroom_budget, 600), "seed": 1}
    operators = [] if algorithm.why_no_operators else ["bs", "cc-rv"]
    for frame in optlab.minimize(
        "g24", algorithm.name, operators=operators, trace=True, **settings
    ).trace.frames:
        names = {}
        for mark in frame.marks:
            layer = mark.layer
            if mark.kind != "labels" and mark.groups is None and mark.shades is None:
                look = (
                    layer.plane,
                    mark.kind,
                    layer.colour,
                    layer.symbol if mark.kind == "points" else layer.dashed,
                )
                assert names.setdefault(look, layer.name) == layer.name
