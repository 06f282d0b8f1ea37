"""Where `auto` looks and at what scale, when the box is open or far wider than the problem."""

import copy
import math

import numpy as np

from optlab.core.arrays import Array, Mask
from optlab.core.evaluator import StageEvaluator
from optlab.core.gradients import all_values
from optlab.core.population import Population
from optlab.core.search import Findings, Search

_WIDE = 1e4  # a side this long may be a way of saying "no bound"
_USUAL_SCALE = 10.0
_HORIZON = 1e15  # times the stated box
_FAINT, _MOST_WIDENINGS = 1e-3, 8
SIZE = 4.0  # a variable's scale is at least this many times its value


class Region:
    """`box` is the search within the box that is sampled, and `space` within the problem's own limits."""

    def __init__(self, search: Search) -> None:
        self.box, self.space = copy.copy(search), copy.copy(search)
        walls = np.array(search.evaluate.walls)
        self.lower, self.upper = np.where(np.abs(walls) < 1e300, walls, search.evaluate.limits)
        if isinstance(search.evaluate, StageEvaluator):
            self.box.findings = Findings()  # what holds in one stage's box says nothing of the whole
        self.space.lower, self.space.upper, self.space.width = self.lower, self.upper, self.upper - self.lower
        self.open = np.isinf(self.space.width)
        self.is_open = bool(self.open.any())
        self.wide = (search.width > _WIDE) | self.open
        self._any_wide = bool(self.wide.any())
        self.anchor = np.clip(0.0, self.lower, self.upper) if search.start is None else search.start.x[0]
        self._floor = self._sides = search.width
        #: The scale of a wide variable whose value is 0, and so says nothing.
        self._at_zero = np.full(search.dim, _USUAL_SCALE)
        if search.start is not None:
            sizes = np.abs(self.anchor)
            self._at_zero = np.where(sizes > 0, 10 * sizes, _USUAL_SCALE)
            self._floor = np.where(self.open, np.minimum(self._sides, 2 * self._at_zero), self._sides)
        self._horizon = np.where(self.open, _HORIZON * (search.width + np.abs(self.anchor)), np.inf)
        self._draws = 0
        #: Variables whose bounds themselves are undefined, as 0 is for a logarithm.
        self.undefined_at_bound = np.zeros(search.dim, dtype=bool)

    def scale(self, x: Array) -> Array:
        """The length over which each variable matters near `x`: in an ordinary box, its side."""
        if not self._any_wide:
            return self._floor
        return np.minimum(np.maximum(self._floor, SIZE * np.abs(x)), self.space.width)

    def inward(self, x: Array) -> Array:
        """The scale at `x`, signed to point away from the nearer bound or, if there is none, from 0."""
        below, above = x - self.lower, self.upper - x
        return self.scale(x) * np.where(np.where(below == above, x >= 0, below < above), 1, -1)

    def any_size(self, shape: int, k: int | slice = slice(None)) -> Array:
        """Values of wide variables, as likely at one order of magnitude as at another."""
        rng, usual = self.box.rng, self._at_zero[k]
        signs = np.where(rng.random(shape) < 0.75, 1, -1) * np.where(self.anchor[k] < 0, -1, 1)
        return np.asarray(signs * usual * 10 ** rng.uniform(-7, 5, shape))

    def learn_scale(self, x: Array) -> None:
        """Where a side is far longer than the best point's value, that value is the better guide."""
        if not self._any_wide:
            return
        sizes = np.abs(x)
        guess = np.where(sizes > 1e-6 * self._at_zero, 10 * sizes, self._at_zero)
        self._floor = np.where(self.wide & (self._sides > 10 * guess), guess, self._sides)

    def felt_scale(self, point: Population) -> Array:
        """Each wide variable's own size, widened until some function feels it as it does the others.

        A start of 1 says nothing of a variable in pascals or in farads, and its value may not either.
        """
        x, evaluate = point.x[0], self.box.evaluate
        usual = self.scale(x)
        waiting = self.wide.copy()
        waiting[evaluate.integers] = False
        if not waiting.any() or len(x) < 2:
            return usual
        scale = np.where(waiting & (x != 0), np.minimum(SIZE * np.abs(x), usual), usual)
        shares = 0.01 * np.sign(self.inward(x))

        def changes(rows: Mask) -> Array:
            values = all_values(evaluate(x + np.diag(shares * scale)[rows]))
            return np.nan_to_num(np.abs(values - all_values(point)), posinf=0.0)

        felt = changes(np.ones(len(x), dtype=bool))
        second, most = np.sort(felt, axis=0)[-2:]
        by_others = np.where(felt == most, second, most)
        for _ in range(_MOST_WIDENINGS):
            waiting &= ~((by_others > 0) & (felt > _FAINT * by_others)).any(axis=1)
            growing = waiting & (scale < self.space.width)
            if not growing.any():
                break
            scale[growing] = np.minimum(scale / _FAINT, self.space.width)[growing]
            felt[growing] = changes(growing)
        return np.where(waiting, usual, scale)

    def span(self, x: Array) -> Array:
        """How far to look for other basins: anything from the scale at `x` to the whole box."""
        scale = self.scale(x)
        if not self._any_wide:
            return scale
        return scale * np.fmax(self._sides / scale, 1.0) ** (self.box.rng.random() ** 2)

    def random_point(self) -> Array:
        """Even in an ordinary box. Else two in three are nearer the anchor, or ever farther from it."""
        box = self.box
        x = box.uniform(1)[0]
        self._draws += 1
        if not self._any_wide or not self._draws % 3:
            return x
        # Until the next `learn_scale`, a best point that is far out must not blur a search nearer in.
        self._floor = np.where(self.wide, np.minimum(self._floor, self._at_zero), self._floor)
        if self._draws % 6 == 2:
            return np.where(self.wide & (box.rng.random(box.dim) < 0.5), self.any_size(box.dim), x)
        nearest = np.where(self.wide, np.minimum(self._at_zero / box.width, 1), 1)
        farthest = np.where(self.open, 1 + self._draws / 4, 1.0)
        outward = box.rng.random() if self._draws % 3 == 2 else 0.0
        return self.anchor + (x - self.anchor) * nearest * (farthest / nearest) ** outward

    def cover(self, x: Array) -> None:
        """Open sides move out until `x` is well inside."""
        box, beyond = self.box, x + 0.5 * (x - self.anchor)
        box.lower = np.where(np.isinf(self.lower), np.minimum(box.lower, beyond), box.lower)
        box.upper = np.where(np.isinf(self.upper), np.maximum(box.upper, beyond), box.upper)
        box.width = box.upper - box.lower

    def escaped(self, x: Array) -> bool:
        return self.is_open and bool((np.abs(x) > self._horizon).any())


def log_uniform(search: Search, low: float, high: float) -> float:
    """Nothing says how far apart basins are, so every scale is equally likely."""
    return low * math.pow(high / low, search.rng.random())
