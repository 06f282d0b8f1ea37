import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import optlab
from optlab.algorithms.local_search.simplex import Simplex
from tests.support import Recorded, make_search, vectorized

# The worst corner is (0, 2) and the centre of the others (1, 0).
CORNERS = {(0, 0): 1, (2, 0): 2, (0, 2): 3}
FLIP, FAR, OUTSIDE, INSIDE = (2, -2), (3, -4), (1.5, -1), (0.5, 1)
SHRUNK = [[0, 0], [1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("values", "corners", "evaluations"),
    [
        ({FLIP: 0, FAR: -1}, [[0, 0], [2, 0], [*FAR]], 2),
        ({FLIP: 0, FAR: 0}, [[0, 0], [2, 0], [*FLIP]], 2),
        ({FLIP: 1}, [[0, 0], [2, 0], [*FLIP]], 1),
        ({FLIP: 2, OUTSIDE: 2}, [[0, 0], [2, 0], [*OUTSIDE]], 2),
        ({FLIP: 2, OUTSIDE: 2.5}, SHRUNK, 4),
        ({FLIP: 3, INSIDE: 2.5}, [[0, 0], [2, 0], [*INSIDE]], 2),
        ({FLIP: 3, INSIDE: 3}, SHRUNK, 4),
    ],
)
def test_each_move_by_hand_with_its_ties(values, corners, evaluations):
    search = make_search(optlab.Problem(lambda x: (CORNERS | values).get(tuple(x), 9), [(-5, 5)] * 2))
    simplex = Simplex(search, np.array(list(CORNERS), dtype=float))
    simplex.step()
    assert simplex.corners.tolist() == simplex.vertices.x.tolist() == corners
    assert search.evaluate.spent == 3 + evaluations


@pytest.mark.parametrize("dim", [2, 3, 5])
@pytest.mark.parametrize("ripples", [0, 300])
def test_it_evaluates_the_same_points_as_scipy(dim, ripples):
    def function(x):
        return rosen(x.T) + ripples * np.sin(9 * x).sum(axis=1)

    ours, theirs, bounds = Recorded(function), Recorded(function), [(-2, 2)] * dim
    optlab.minimize(vectorized(ours, bounds), "nelder-mead", budget=70, seed=dim)
    options = {"initial_simplex": ours.batches[0], "maxfev": 70, "xatol": 0, "fatol": 0}
    minimize(
        lambda x: theirs(x[None])[0], np.zeros(dim), method="Nelder-Mead", bounds=bounds, options=options
    )
    assert ours.points == pytest.approx(theirs.points, abs=1e-9)


def test_it_starts_again_after_collapsing_or_says_why_it_stopped():
    again = optlab.minimize(vectorized(), "nelder-mead", budget=600, seed=1)
    assert again.nfev == 600 and again.counts["restarts"] >= 2
    once = optlab.minimize(vectorized(), "nelder-mead", options={"restart": False}, budget=600, seed=1)
    assert once.nfev < 300 and once.fun < 1e-15 and "collapsed" in once.message


def test_it_collapses_where_floats_are_coarser_than_the_tolerance():
    problem = vectorized(lambda x: ((x - 1e9 - 0.3) ** 2).sum(axis=1), [(1e9, 1e9 + 1)] * 2)
    assert "collapsed" in optlab.minimize(problem, "nelder-mead", options={"restart": False}, seed=1).message
