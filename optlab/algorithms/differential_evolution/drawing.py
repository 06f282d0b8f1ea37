"""How a differential evolution shows the making of one trial."""

import numpy as np

from optlab.algorithms.differential_evolution.variation import Brood
from optlab.core.arrays import Array, Mask
from optlab.core.marks import Layer
from optlab.core.sketch import Sketch

DIFFERENCE = Layer("difference d", "grey", dashed=True)
STEP = Layer("step F·d", "red", size=1.3)
CROSSOVER = Layer("crossover", "green", "ring", size=1.6, dashed=True)
TRIAL = Layer("crossover", "green", "diamond", size=1.3)
TRIALS = Layer("all trials", "ink", "diamond", size=0.55)
NAMES = Layer("crossover", "green")
_WIDEST_STRIP = 30


def draw_brood(sketch: Sketch, brood: Brood, parents: Array, trials: Array, wins: Mask) -> None:
    """Every trial, and the making of one: a winner if there is any."""
    row = int(wins.argmax())
    heads, tails = brood.ends[0::2, row], brood.ends[1::2, row]
    bases = np.broadcast_to(brood.bases, parents.shape)
    sketch.parents([parents, bases, *brood.ends], wins)
    path = np.cumsum([bases[row], *(brood.scale * (heads - tails))], axis=0)
    sketch.points(TRIALS, trials)
    sketch.arrows(DIFFERENCE, tails, heads)
    sketch.arrows(STEP, path[:-1], path[1:])
    sketch.boxes(CROSSOVER, parents[row], path[-1])
    sketch.points(CROSSOVER, parents[row])
    sketch.points(TRIAL, trials[row])
    sketch.labels(NAMES, [parents[row], trials[row]], ["parent", "trial"])
    if 2 < parents.shape[1] <= _WIDEST_STRIP:
        strip = "".join("■" if taken else "□" for taken in brood.taken[row])
        sketch.table("Crossover of one trial", ["■ from the mutant, □ from the parent"], [[strip]])
