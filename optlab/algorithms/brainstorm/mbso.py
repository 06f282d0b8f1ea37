import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.brainstorm.base import REACH, Brainstorm
from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.search import Search

DIFFERENCE = Layer("one new idea", "red")
BORROWED = Layer("one new idea", "red", size=0.7, dashed=True)


@ALGORITHMS.register
class ModifiedBrainstorm(Brainstorm):
    name = "mbso"
    title = "Modified brainstorm (MBSO)"
    about = (
        "Ideas gather round a few random seeds, and the best of each cluster is its centre. A new idea "
        "starts from a base (a centre, a member, or a blend from two clusters) and adds a random part of "
        "the difference between two other ideas, so steps shrink as the ideas agree. It replaces an old idea "
        "if it is better."
    )
    citation = (
        "Z. Zhan, J. Zhang, Y. Shi and H. Liu (2012), A modified brain storm optimization; "
        "under constraints, the doctoral thesis of A. Cervantes-Castillo."
    )

    p_reset: float = param(
        0.005,
        0,
        1,
        slider=(0, 0.2),
        main=True,
        label="Chance of a wild coordinate, pr",
        help="Higher draws more coordinates of new ideas from the whole box.",
    )

    def perturb(self, bases: Array, x: Array, partners: Indices, search: Search) -> Array:
        draws, pair = search.rng.random((2, *x.shape)), x.take(partners, axis=0)
        new = bases + draws[0] * (pair[0] - pair[1])
        wild = draws[1] < self.p_reset
        return np.where(wild, search.lower + draws[0] * search.width, new) if np.count_nonzero(wild) else new

    def draw_reach(self, base: Array, partners: Array, search: Search) -> None:
        tip = base + partners[0] - partners[1]
        search.sketch.boxes(REACH, base, tip)
        search.sketch.arrows(BORROWED, partners[1], partners[0])
        search.sketch.arrows(DIFFERENCE, base, tip)
