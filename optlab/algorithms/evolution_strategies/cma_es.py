"""CMA-ES. The numbers in brackets are the equations of Hansen's tutorial (2016, arXiv:1604.00772)."""

import math
from collections import deque

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.arrays import NO_ROWS, Array, Indices
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search, Steps

ELLIPSE = Layer("distribution", "green", size=1.5, filled=True)
MEAN = Layer("distribution", "green", "plus", size=1.3)
OLD_ELLIPSE = Layer("previous distribution", "grey", dashed=True)
CHOSEN = Layer("chosen samples", "orange", "ring", size=1.7)
PATH = Layer("evolution path", "red", size=1.5)
_MOST_SAMPLES = 2000
_WIDEST = 0.5  # of the box; beyond it the mirrored samples are even, and nothing holds σ back


def usual_samples(dim: int) -> int:
    return 4 + int(3 * math.log(dim))  # (48)


class Gaussian:
    """The distribution N(mean, σ²C) and what it has learnt, from one start until it has settled.

    Lengths are in `unit`, by default the sides of the box. A sample outside is mirrored at the wall.
    """

    def __init__(
        self, search: Search, mean: Array, sigma: float, samples: int, unit: Array | None = None
    ) -> None:
        self._search, self.samples, n = search, samples, search.dim
        self.mean, self.sigma = mean.copy(), sigma
        self.unit = np.where(search.width > 0, search.width if unit is None else unit, 0.0)
        self.C, self._B, self._D = np.eye(n), np.eye(n), np.ones(n)
        self.p_sigma, self.p_c = np.zeros(n), np.zeros(n)
        self.age = 0
        self._records: deque[tuple[float, float]] = deque(maxlen=10 + 30 * n // samples)

        self.mu = mu = samples // 2
        w = math.log((samples + 1) / 2) - np.log(np.arange(1, samples + 1))  # (49)
        good, bad = w[:mu], w[mu:]
        self.mu_eff = mu_eff = float(good.sum() ** 2 / (good @ good))
        self.c_sigma = (mu_eff + 2) / (n + mu_eff + 5)  # (55)
        self.d_sigma = 1 + 2 * max(0.0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + self.c_sigma
        self.c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)  # (56)
        self.c_1 = 2 / ((n + 1.3) ** 2 + mu_eff)  # (57)
        self.c_mu = min(1 - self.c_1, 2 * (mu_eff - 1.75 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))  # (58)
        push = min(  # (50) to (52)
            1 + self.c_1 / self.c_mu,
            1 + 2 * bad.sum() ** 2 / (bad @ bad) / (mu_eff + 2),
            (1 - self.c_1 - self.c_mu) / (n * self.c_mu),
        )
        self.weights = np.concatenate([good / good.sum(), -push * bad / bad.sum()])  # (53)
        self._usual_length = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))
        self._decompose_every = max(1, int(0.1 / (n * (self.c_1 + self.c_mu))))

    @property
    def deviations(self) -> Array:
        return self.sigma * self.unit * np.sqrt(self.C.diagonal())

    def reshape(self, axes: Array, lengths: Array) -> None:
        """Start from an ellipse with these axes, as columns, and their rising lengths."""
        self.C, self._B, self._D = (axes * lengths**2) @ axes.T, axes, lengths

    def sample(self) -> Array:
        z = self._search.rng.standard_normal((self.samples, len(self.mean)))
        self._y = (z * self._D) @ self._B.T  # (39)
        return self._mirrored(self.mean + self.sigma * self.unit * self._y)[0]  # (40)

    def update(self, points: Population, order: Indices, replaced: Indices = NO_ROWS) -> None:
        """Learn from the evaluated samples. `order` runs from best to worst."""
        n, w, mu = len(self.mean), self.weights.copy(), self.mu
        if replaced.size:
            self._y[replaced] = self._steps_to(points.x[replaced])
            w[mu:][np.isin(order[mu:], replaced)] = 0.0  # chance did not put them there
        y = self._y[order]
        whitened = (y @ self._B) / self._D

        # The mean moves to the weighted centre of the better half.
        y_w = w[:mu] @ y[:mu]  # (41)
        self.mean = self.mean + self.sigma * self.unit * y_w  # (42)
        self.age += 1

        # σ grows if recent steps add up to more than random ones would.
        c = self.c_sigma
        z_w = self._B @ (w[:mu] @ whitened[:mu])
        self.p_sigma = (1 - c) * self.p_sigma + math.sqrt(c * (2 - c) * self.mu_eff) * z_w  # (43)
        length = math.sqrt(self.p_sigma @ self.p_sigma) / self._usual_length
        self.sigma *= math.exp(min(1.0, c / self.d_sigma * (length - 1)))  # (44)

        # C stretches along the evolution path and the good steps, and shrinks along the bad ones.
        steady = length / math.sqrt(1 - (1 - c) ** (2 * self.age)) < 1.4 + 2 / (n + 1)
        c = self.c_c
        self.p_c = (1 - c) * self.p_c + steady * math.sqrt(c * (2 - c) * self.mu_eff) * y_w  # (45)
        kept = 1 + self.c_1 * (not steady) * c * (2 - c) - self.c_1 - self.c_mu * w.sum()
        w[mu:] *= n / (np.square(whitened[mu:]).sum(axis=1) + 1e-300)  # (46)
        self.C = kept * self.C + self.c_1 * self.p_c[:, None] * self.p_c + self.c_mu * (y.T * w) @ y  # (47)

        if self.age % self._decompose_every == 0:
            squares, self._B = np.linalg.eigh(self.C)
            self._D = np.sqrt(np.maximum(squares, 1e-20 * squares[-1]))
        self._keep_to_the_box()
        self._records.append((float(points.violation[order[0]]), float(points.f[order[0]])))

    def why_over(self, precision: float = 1e-13) -> str | None:
        """What the samples have done, if there is no more to learn from them."""
        if self.age % 4:
            return None
        if self.sigma * self._D[-1] < precision or self._D[-1] > 1e8 * self._D[0]:
            return "gathered in one place"
        if len(self._records) == self._records.maxlen:
            low, high = np.min(self._records, axis=0), np.max(self._records, axis=0)
            if not (high - low > precision * np.abs(low)).any():
                return "stopped improving"
        return None

    def draw(self, points: Population, order: Indices, before: tuple[Array, Array]) -> None:
        """The generation just learnt from; `before` is the `ellipse` that it was drawn from."""
        sketch = self._search.sketch
        sketch.ellipses(OLD_ELLIPSE, *before)
        sketch.points(CHOSEN, points.x[order[: self.mu]])
        sketch.ellipses(ELLIPSE, *self.ellipse())
        sketch.points(MEAN, self.mean)
        sketch.arrows(PATH, self.mean, self.mean + self.sigma * self.unit * self.p_c)

    def ellipse(self) -> tuple[Array, Array]:
        """The mean, and the covariance in the problem's units."""
        lengths = self.sigma * self.unit
        return self.mean, (self.C * lengths * lengths[:, None])[None]

    @property
    def elongation(self) -> float:
        return float(self._D[-1] / self._D[0])

    def _steps_to(self, x: Array) -> Array:
        """Steps for points that an operator has moved, cut to a likely length (Hansen, 2011)."""
        n = len(self.mean)
        y = (x - self.mean) / np.where(self.unit > 0, self.sigma * self.unit, 1.0)
        lengths = np.linalg.norm((y @ self._B) / self._D, axis=1, keepdims=True)
        return np.asarray(y / np.maximum(1.0, lengths / (math.sqrt(n) + 2 * n / (n + 2))))

    def _mirrored(self, x: Array) -> tuple[Array, Array | None]:
        """The points folded into the box and, if any was outside, -1 where a coordinate was turned."""
        lower, upper, width = self._search.lower, self._search.upper, self._search.width
        outside = (x < lower) | (x > upper)
        if not outside.any():
            return x, None
        wall = np.where(x < lower, lower, upper)
        inward = np.where(x < lower, 1.0, -1.0)
        depth = np.abs(x - wall) % (2 * width)
        turned = outside & (depth < width)
        folded = wall + inward * np.where(turned, depth, 2 * width - depth)
        return np.where(outside, folded, x), np.where(turned, -1.0, 1.0)

    def _keep_to_the_box(self) -> None:
        self.mean, signs = self._mirrored(self.mean)
        if signs is not None:
            self.C, self._B = self.C * signs * signs[:, None], self._B * signs[:, None]
            self.p_c, self.p_sigma = self.p_c * signs, self.p_sigma * signs
        deviations = self.deviations
        allowed = np.minimum(deviations, _WIDEST * self._search.width)
        if (whole := self._search.evaluate.integers).size:
            # An integer variable must now and then still reach its neighbours.
            allowed[whole] = np.maximum(allowed[whole], min(0.2, self.mu_eff / len(allowed)))
        self.unit = self.unit * np.divide(
            allowed, deviations, out=np.ones_like(allowed), where=deviations > 0
        )


@ALGORITHMS.register
class CmaEs(Algorithm):
    name = "cma-es"
    title = "Covariance matrix adaptation (CMA-ES)"
    family = "Evolution strategies"
    about = (
        "Samples are drawn from one ellipse. Its centre moves to the better half of them, and its shape "
        "stretches along the steps that paid, so it learns a slanting valley without any slope. The "
        "**evolution path** sums the centre's recent steps: when they line up the ellipse grows, and when "
        "they cancel it shrinks. Once it has settled, it starts afresh with more samples."
    )
    citation = (
        "N. Hansen and A. Ostermeier (2001), Completely derandomized self-adaptation in evolution "
        "strategies; N. Hansen (2016), The CMA evolution strategy: a tutorial; restarts of A. Auger and "
        "N. Hansen (2005)."
    )
    cast = "samples"
    classroom = {"population": 12, "sigma": 0.1}
    classroom_budget = 600

    population: int = param(
        0,
        0,
        100_000,
        slider=(0, 100),
        main=True,
        label="Samples, λ",
        help="More see past ripples but cost more. 0 takes 4 + 3 ln(variables); 1 to 3 count as 4.",
    )
    sigma: float = param(
        0.2,
        1e-12,
        _WIDEST,
        slider=(1e-3, _WIDEST),
        log=True,
        main=True,
        label="First step size, σ",
        help="As a share of each side of the box. Higher explores more at first; one too small soon grows.",
    )
    growth: float = param(
        2.0,
        1,
        10,
        slider=(1, 4),
        label="Growth of λ at a restart",
        help="Higher multiplies the samples more, which sees past ripples sooner but leaves fewer restarts.",
    )

    def run(self, search: Search) -> Steps:
        sketch = search.sketch
        samples = max(4, self.population or usual_samples(search.dim))
        opening = "The search starts"
        given, region = search.start, search.start_region
        while True:
            unit = (
                None if region is None else np.clip(region[1] - region[0], 1e-3 * search.width, search.width)
            )
            gaussian = Gaussian(search, search.uniform(1)[0], self.sigma, samples, unit)
            x, placed = gaussian.sample(), np.arange(0 if given is None else min(len(given), samples))
            if given is not None:
                x[placed] = given.x[placed]
            points, given, region = search.evaluate(x), None, None
            if sketch:
                sketch.ellipses(ELLIPSE, *gaussian.ellipse())
                sketch.say(f"{opening} with {samples} samples from a round distribution.")
            while not (reason := gaussian.why_over()):
                replaced = yield points
                if placed.size:
                    replaced, placed = np.union1d(replaced, placed), NO_ROWS
                order, before = search.handler.rank(points), gaussian.ellipse() if sketch else None
                gaussian.update(points, order, replaced)
                if before:
                    gaussian.draw(points, order, before)
                    sketch.step(f"The best {gaussian.mu} pull the centre and reshape the ellipse.", points)
                points = search.evaluate(gaussian.sample())
                if sketch:
                    _narrate(search, gaussian)
            samples = max(samples, min(round(self.growth * samples), _MOST_SAMPLES))
            opening = f"The samples have {reason}, so it starts afresh"


def _narrate(search: Search, gaussian: Gaussian) -> None:
    sketch = search.sketch
    sketch.ellipses(ELLIPSE, *gaussian.ellipse())
    sketch.points(MEAN, gaussian.mean)
    sketch.series("step size σ", float(gaussian.deviations.mean()))
    sketch.say(
        f"{gaussian.samples} samples come from an ellipse {gaussian.elongation:,.1f} times as long as wide."
    )
