"""Steepest descent, with which three of the hybrids polish their winners."""

from collections.abc import Generator

import numpy as np

from optlab.algorithms.gravitational.central_differences import downhill, lengths
from optlab.algorithms.gravitational.hybrids.base import Hybrid, offer, up_to
from optlab.core.arrays import Array, Indices, Mask
from optlab.core.marks import Layer
from optlab.core.parameters import choice
from optlab.core.population import Population
from optlab.core.search import Search

RAY = Layer("downhill ray", "orange", dashed=True)
REFUSED = Layer("downhill ray", "red", "cross")
STEP = Layer("downhill ray", "green", size=1.3)
_EXPLAINED = 3

_PUBLISHED_LENGTHS, _PUBLISHED_PROBE = (1, 1 / 100, 1 / 1000, 1 / 50_000), 1e-6
# Adaptive steps: factors on each point's own length, and then shares of the box.
_ADAPTIVE_FACTORS, _GROWTH = (1, 1 / 4, 1 / 16, 1 / 64), 3
_FIRST_LENGTH, _SHORTEST, _PROBE = 0.05, 1e-9, 1e-7


class Polishing(Hybrid):
    """A hybrid that ends by descending."""

    descent: str = choice(
        "adaptive",
        {"adaptive": "Adaptive", "fixed": "1, 1/100, 1/1000, 1/50,000"},
        label="Lengths of downhill steps",
        help="Adaptive lengths follow the last step that worked. The published ones are in units of x.",
    )

    def polish(self, search: Search, points: Population, opening: str) -> Generator[Population, Indices, str]:
        """Move all `points` downhill side by side, in place; give the reason for stopping."""
        descent = Descent(search, points, adaptive=self.descent == "adaptive")
        if search.sketch:
            search.sketch.say(opening)
        yield from offer(search, points)
        for done in up_to(self.iterations):
            descent.step()
            descent.wake((yield from offer(search, points)))
            if not descent.active.any():
                return f"No downhill step helped any more after {done:,} rounds of descent."
        return f"The descent took its {self.iterations:,} steps."


class Descent:
    """Each point tries four ever shorter steps down its slope and takes the first that improves it."""

    def __init__(self, search: Search, points: Population, adaptive: bool) -> None:
        self.search, self.points, self.adaptive = search, points, adaptive
        self.active: Mask = np.ones(len(points), dtype=bool)
        self._length = np.full(len(points), _FIRST_LENGTH if adaptive else 1.0)
        self._unit = search.width if adaptive else np.ones(search.dim)
        self._factors = _ADAPTIVE_FACTORS if adaptive else _PUBLISHED_LENGTHS
        self._probe = self._unit * (_PROBE if adaptive else _PUBLISHED_PROBE)

    def wake(self, rows: Indices) -> None:
        """These points were moved from outside, and start afresh."""
        self.active[rows] = True
        if self.adaptive:
            self._length[rows] = _FIRST_LENGTH

    def step(self) -> None:
        search, points = self.search, self.points
        rows = np.flatnonzero(self.active)
        drop, _ = downhill(search, points[rows], self._probe)
        steepness = lengths(drop)
        sloping = steepness > 0
        self.active[rows] = sloping
        rows = rows[sloping]
        start = points.x[rows]
        ray = drop[sloping] / steepness[sloping, None] * self._unit * self._length[rows, None]

        refusals = self._try(rows, start, ray)
        moved = refusals < len(self._factors)
        if self.adaptive:
            change = np.append(_GROWTH * np.array(self._factors), self._factors[-1] / 4)
            self._length[rows] = np.minimum(self._length[rows] * change[refusals], 1)
            self.active[rows] = self._length[rows] >= _SHORTEST
        else:
            self.active[rows] = moved
        if search.sketch:
            self._draw(rows, start, ray, refusals)

    def _try(self, rows: Indices, start: Array, ray: Array) -> Indices:
        """Move each point to its first better trial; give how many trials it refused."""
        refusals = np.zeros(len(rows), dtype=np.intp)
        waiting = np.arange(len(rows))
        for factor in self._factors:
            if not waiting.size:
                break
            trials = self.search.evaluate(start[waiting] + factor * ray[waiting])
            wins = self.search.handler.better(trials, self.points[rows[waiting]])
            self.points.put(rows[waiting[wins]], trials[wins])
            waiting = waiting[~wins]
            refusals[waiting] += 1
        return refusals

    def _draw(self, rows: Indices, start: Array, ray: Array, refusals: Indices) -> None:
        search, sketch = self.search, self.search.sketch
        moved = refusals < len(self._factors)
        tails, rays = start[:_EXPLAINED], ray[:_EXPLAINED]
        trials = np.clip(tails + np.multiply.outer(self._factors, rays), search.lower, search.upper)
        sketch.segments(RAY, tails, trials[0])
        sketch.points(REFUSED, trials[np.arange(len(trials))[:, None] < refusals[:_EXPLAINED]])
        shown = np.flatnonzero(moved[:_EXPLAINED])
        sketch.arrows(STEP, start[shown], self.points.x[rows[shown]])
        if not rows.size:
            sketch.say("The probes feel no slope, so the descent ends.")
        elif len(self.points) > 1:
            sketch.say(
                f"Each point tries ever shorter steps downhill; {moved.sum()} of {len(self.points)} "
                "find a better place."
            )
        elif moved[0] and np.isfinite(self.points.f[0]):
            place = ("first", "second", "third", "fourth")[refusals[0]]
            sketch.say(f"The {place} trial along the downhill ray is better: f = {self.points.f[0]:.8g}.")
        else:
            sketch.say("None of the four trials along the downhill ray is better.")
