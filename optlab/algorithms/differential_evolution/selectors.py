"""How the hyper-heuristic picks each generation's variant of differential evolution."""

import numpy as np

from optlab.algorithms.differential_evolution.variation import VARIANTS
from optlab.core.arrays import Array, Indices

SELECTORS = {
    "random": "Random",
    "descent": "Random descent",
    "variable-r": "Variable R",
    "roulette-1": "Roulette R1, from the first slice",
    "roulette-2": "Roulette R2, from a random slice",
    "roulette-3": "Roulette R3, shuffled",
}
#: These begin with a stretch of random descent, and afterwards draw the crossover rate themselves.
LEARNING = ("variable-r", "roulette-1", "roulette-2", "roulette-3")
#: The variants with exponential crossover come first, then as many with binomial.
FAMILY_SIZE = len(VARIANTS) // 2


def spin(weights: Array, order: Indices, draw: float) -> int:
    """The slice on which a `draw` from [0, 1) lands when the weights are added up in this order."""
    sums = weights[order].cumsum()
    return int(order[sums.searchsorted(draw * sums[-1], side="right")])


class Selector:
    """One run's choices: `pick` before each generation, `learn` after it."""

    def __init__(self, kind: str, training: int, rate: float, rng: np.random.Generator) -> None:
        self.kind = kind
        #: One more than each variant's successes, so that none is ever shut out.
        self.weights = np.ones(len(VARIANTS))
        self.chosen = 0
        #: The crossover rate R to use with the chosen variant.
        self.rate = rate
        self._training_left = training if kind in LEARNING else 0
        self._succeeded = False
        self._rng = rng

    @property
    def training(self) -> bool:
        return self._training_left > 0

    @property
    def binomial_share(self) -> float:
        """Rsel, equation 5.10."""
        return float(self.weights[FAMILY_SIZE:].sum() / self.weights.sum())

    def pick(self) -> None:
        if self.kind in LEARNING and not self.training:
            self.rate = self._rng.random()
            first = 0 if self.rate > self.binomial_share else FAMILY_SIZE
            self.chosen = first + self._within_family(self.weights[first : first + FAMILY_SIZE])
        elif self.kind == "random" or not self._succeeded:
            self.chosen = int(self._rng.integers(len(VARIANTS)))

    def learn(self, succeeded: bool) -> None:
        self.weights[self.chosen] += succeeded
        self._succeeded = succeeded
        self._training_left -= self.training

    def _within_family(self, weights: Array) -> int:
        if self.kind == "variable-r":
            return int(self._rng.integers(FAMILY_SIZE))
        order = np.arange(FAMILY_SIZE)
        if self.kind == "roulette-2":
            order = (order + self._rng.integers(FAMILY_SIZE)) % FAMILY_SIZE
        elif self.kind == "roulette-3":
            self._rng.shuffle(order)
        return spin(weights, order, self._rng.random())
