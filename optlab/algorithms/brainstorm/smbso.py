import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.brainstorm.mbso import ModifiedBrainstorm
from optlab.core.arrays import Array
from optlab.core.parameters import param


@ALGORITHMS.register
class SimplifiedBrainstorm(ModifiedBrainstorm):
    name = "smbso"
    title = "Simplified brainstorm (SMBSO)"
    about = (
        "MBSO with two steps left out: no centre is ever replaced, and every new idea starts from a single "
        "cluster. The chance that it starts from that cluster's centre is itself drawn anew for each idea."
    )
    citation = (
        "Z. Zhan, W. Chen, Y. Lin, Y. Gong, Y. Li and J. Zhang (2013), Parameter investigation in brain "
        "storm optimization; under constraints, the doctoral thesis of A. Cervantes-Castillo."
    )

    p_replace = 0.0
    p_one = 1.0
    p_two_centres = 0.0
    deviation: float = param(
        0.1,
        0,
        1,
        label="Deviation of the centre's chance, σ",
        help="Higher varies the chance to use a centre more from one idea to the next.",
    )

    def centre_chance(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        return rng.normal(self.p_one_centre, self.deviation, shape)
