"""The box in which PAES and I-PAES make children, and how a cut moves its walls."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optlab.algorithms.evolution_strategies.variation import mutate_steps
from optlab.core.arrays import Array
from optlab.core.search import Search

_MOST_DRAWS = 10
_CHANCE_TO_GROW = 0.45


class CutRules(NamedTuple):
    #: The least share of its length that a real side keeps.
    beta: float
    margin: float
    #: The most that a whole wall moves in.
    wall_step: int


class SearchBox:
    """Real variables. It starts as the problem's own box, and never leaves that."""

    def __init__(self, search: Search, learning_rate: float) -> None:
        self.low, self.high = search.lower, search.upper
        self._search = search
        self._rng = search.rng
        self._learning_rate = learning_rate

    @property
    def cap(self) -> Array:
        """The largest step size in each variable."""
        return (self.high - self.low) / math.sqrt(len(self.low))

    @property
    def relative_side(self) -> float:
        """The mean of its sides, each as a share of the problem's."""
        free = self._search.width > 0
        return float(np.mean((self.high - self.low)[free] / self._search.width[free])) if free.any() else 1.0

    def scatter(self, count: int) -> tuple[Array, Array]:
        """Starting points and their step sizes."""
        x = self._search.uniform(count)
        return x, self.cap * np.minimum(1.0, np.abs(self._rng.standard_normal(x.shape)))

    def mutate(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        """A child of each row, and its step sizes."""
        sigma = np.minimum(mutate_steps(sigma, self._learning_rate, self._rng), self.cap)
        return self._step_inside(
            x, sigma, lambda sizes: sizes * self._rng.standard_normal(sizes.shape)
        ), sigma

    def cut(self, least: Array, greatest: Array, rules: CutRules) -> None:
        """Centre the box on the survivors' span, and slide it back into the problem's (4.26 to 4.30)."""
        lower, upper = self._search.lower, self._search.upper
        span = greatest - least
        delta = np.maximum(rules.margin * span, (rules.beta * (self.high - self.low) - span) / 2)
        low, high = least - delta, greatest + delta
        slide = np.maximum(lower - low, 0.0) - np.maximum(high - upper, 0.0)
        wide = high - low >= upper - lower
        self.low = np.where(wide, lower, np.maximum(low + slide, lower))
        self.high = np.where(wide, upper, np.minimum(high + slide, upper))

    def _step_inside(self, x: Array, sigma: Array, draw: Callable[[Array], Array]) -> Array:
        """A coordinate that leaves the box is drawn again, and in the end clipped."""
        moved = x + draw(sigma)
        for _ in range(_MOST_DRAWS - 1):
            outside = ((moved < self.low) | (moved > self.high)).nonzero()
            if not outside[0].size:
                return moved
            moved[outside] = x[outside] + draw(sigma[outside])
        return np.clip(moved, self.low, self.high)


class IntegerBox(SearchBox):
    """All variables whole: so are the step sizes, the steps and the walls."""

    def __init__(self, search: Search, sigma_step: int) -> None:
        super().__init__(search, 0.0)
        self._sigma_step = sigma_step

    @property
    def cap(self) -> Array:
        return np.maximum(1.0, np.rint(super().cap))

    def scatter(self, count: int) -> tuple[Array, Array]:
        x = self.low + np.floor((self.high - self.low + 1) * self._rng.random((count, len(self.low))))
        return x, np.tile(self.cap, (count, 1))

    def mutate(self, x: Array, sigma: Array) -> tuple[Array, Array]:
        change = np.where(self._rng.random(sigma.shape) < _CHANCE_TO_GROW, 1, -1) * self._sigma_step
        sigma = np.clip(sigma + change, 1, self.cap)
        return self._step_inside(x, sigma, self._jumps), sigma

    def cut(self, least: Array, greatest: Array, rules: CutRules) -> None:
        """Each wall moves in by a fixed step, but keeps clear of the survivors."""
        clear = np.maximum(1.0, np.rint(rules.margin * (self.high - self.low)))
        self.low = np.maximum(self._search.lower, np.minimum(self.low + rules.wall_step, least - clear))
        self.high = np.minimum(self._search.upper, np.maximum(self.high - rules.wall_step, greatest + clear))

    def _jumps(self, sizes: Array) -> Array:
        length, side = self._rng.random((2, *sizes.shape))
        return np.copysign(np.floor(length * (sizes + 1)), side - 0.5)
