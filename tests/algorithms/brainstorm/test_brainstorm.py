import numpy as np
import pytest
from scipy.cluster.vq import kmeans2
from scipy.spatial.distance import cdist
from scipy.special import expit

import optlab
from optlab.algorithms.brainstorm.base import Recipe
from optlab.algorithms.brainstorm.clustering import cell_walls, k_means, nearest
from optlab.core.arrays import NO_ROWS
from tests.support import Recorded, half_plane, make_search, vectorized

# Two clusters: rows 0 and 1 on the left, whose centre is row 1; rows 2 and 3 on the right, led by row 2.
IDEAS = np.array([[-4.0, 0], [-3, 1], [2, 0], [4, 2]])
RECIPE = Recipe(
    seeds=np.array([0, 3]),
    clusters=np.array([[0, 1, 0, 1], [1, 0, 1, 0]]),
    places=np.array([[0, 0.9, 0, 0.9], [0, 0, 0, 0.9]]),
    blend=np.array([[0], [0], [0.5], [0.25]]),
    partners=np.array([[1, 2, 3, 0], [0, 3, 2, 1]]),
)
BASES = np.array([[-3, 1], [4, 2], [-0.5, 0.5], [2, 1.5]])


class Halves:
    """In place of a generator: every uniform number is 0.5, and every normal one is 1."""

    def random(self, shape=()):
        return np.full(shape, 0.5)

    def standard_normal(self, shape):
        return np.ones(shape)

    def integers(self, limit):
        return 0


def one_generation(name, handler="feasibility", **values):
    """The batches evaluated after the start, and the survivors."""
    objective = Recorded()
    search = make_search(vectorized(objective), handler)
    algorithm = type(optlab.get_algorithm(name))(population=4, clusters=2, **values)
    algorithm._recipes = lambda rng: iter([RECIPE, RECIPE])
    search.rng = Halves()
    steps = algorithm.run(search)
    next(steps).put(np.arange(4), search.evaluate(IDEAS))
    survivors = steps.send(NO_ROWS)
    return objective.batches[2:], survivors.x


def test_one_mbso_generation_by_hand():
    (new,), survivors = one_generation("mbso")
    assert new.tolist() == [[-2.5, 1.5], [3, 1], [0.5, 1.5], [1.5, 1]]
    # The second new idea only ties with the old one, at f = 10.
    assert survivors.tolist() == [[-2.5, 1.5], [-3, 1], [0.5, 1.5], [1.5, 1]]


def test_a_replaced_centre_is_evaluated_and_stays_the_centre():
    (stranger, new), _ = one_generation("mbso", p_replace=1)
    assert stranger.tolist() == [[0, 0]]
    assert new[0].tolist() == [0 + 0.5 * (0 + 4), 0]


def test_a_wild_coordinate_comes_from_the_whole_box():
    (new,), _ = one_generation("mbso", p_reset=1)
    assert not new.any()


@pytest.mark.parametrize(("values", "size"), [({"noise": 0.02}, 0.2), ({"units": "raw"}, 1.0)])
def test_one_bso_generation_by_hand(values, size):
    (new,), _ = one_generation("bso", slope=0.5, **values)
    assert new == pytest.approx(BASES + expit((0.5 - 8 / 100_000) / 0.5) * size * 0.5)


def test_stochastic_ranking_keeps_the_best_of_old_and_new_together():
    _, survivors = one_generation("mbso", "stochastic")
    assert survivors.tolist() == [[0.5, 1.5], [1.5, 1], [2, 0], [-2.5, 1.5]]


def draw_recipes(name):
    recipes = optlab.get_algorithm(name)._recipes(np.random.default_rng(0))
    return Recipe(*map(np.array, zip(*(next(recipes) for _ in range(300)), strict=True)))


def test_choices_have_the_published_chances():
    drawn = draw_recipes("mbso")
    two, centre = drawn.blend[..., 0] > 0, drawn.places[:, 0] == 0
    assert [two.mean(), centre[~two].mean(), centre[two].mean()] == pytest.approx([0.2, 0.4, 0.5], abs=0.02)
    for pair, limit in [(drawn.clusters, 5), (drawn.partners, 100)]:
        assert (pair[:, 0] != pair[:, 1]).all() and set(pair[:, 1].ravel()) == set(range(limit))
    assert all(len(set(seeds)) == 5 for seeds in drawn.seeds)


def test_smbso_neither_blends_nor_replaces():
    drawn = draw_recipes("smbso")
    assert not drawn.blend.any() and (drawn.places[:, 0] == 0).mean() == pytest.approx(0.4, abs=0.02)
    assert optlab.minimize(half_plane(), "smbso", generations=30, seed=1).nfev == 3100


@pytest.mark.parametrize("scale", [1, 1e-9])
def test_nearest_agrees_with_scipy_also_when_converged(scale):
    x = 1000 + scale * np.random.default_rng(1).normal(size=(60, 3))
    assert nearest(x, x[:5]).tolist() == cdist(x, x[:5]).argmin(axis=1).tolist()


def test_k_means_agrees_with_scipy():
    x = np.random.default_rng(2).normal(size=(80, 2))
    assert k_means(x, x[:4]) == pytest.approx(kmeans2(x, x[:4].copy(), iter=10, minit="matrix")[0])


@pytest.mark.parametrize("seed", range(5))
def test_a_cell_wall_is_equally_near_the_two_nearest_anchors(seed):
    anchors = np.random.default_rng(seed).random((5, 2))
    ends = cell_walls(anchors, np.zeros(2), np.ones(2)).reshape(-1, 2)
    distances = np.sort(cdist(ends, anchors), axis=1)
    assert len(ends) >= 8 and distances[:, 0] == pytest.approx(distances[:, 1])
    on_the_box = np.isclose(np.abs(ends - 0.5), 0.5).any(axis=1)
    assert (on_the_box | np.isclose(distances[:, 0], distances[:, 2])).all()


@pytest.mark.parametrize("name", ["bso", "mbso", "smbso"])
def test_more_clusters_than_ideas_run_and_colour_the_ideas(name):
    options = {"population": 4, "clusters": 9}
    frames = optlab.minimize(half_plane(), name, options=options, budget=200, seed=1, trace=True).trace.frames
    assert all(set(frame.members.groups) <= {0, 1, 2, 3} for frame in frames[1:])


def test_bso_suits_any_box():
    def scaled(size):
        problem = vectorized(lambda x: ((x / size - 0.3) ** 2).sum(axis=1), [(-size, size)] * 2)
        return optlab.minimize(problem, "bso", budget=3000, seed=1).x / size

    assert scaled(2.0**20).tolist() == scaled(2.0**-20).tolist() == pytest.approx([0.3, 0.3], abs=0.01)
