from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.arrays import Array, Mask
from optlab.core.marks import Layer
from optlab.core.parameters import Value, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps
from optlab.core.sketch import Sketch

REACH = Layer("usual step, σ", "grey", dashed=True, size=0.7)
DOWNHILL = Layer("better, so taken", "green")
UPHILL = Layer("worse, but taken", "red", size=1.7)
REFUSED = Layer("worse, and refused", "ink", "cross", size=0.8)
REFUSED_WAY = Layer(REFUSED.name, "ink", size=0.5, dashed=True)
CHANCES = Layer("chance of a worse step")
_SAMPLE = 30
#: A step that is taken lengthens the next and one that is refused shortens it, which balances at this share.
_SHARE_TAKEN, _ADAPTATION = 0.3, 0.2


@ALGORITHMS.register
class SimulatedAnnealing(Algorithm):
    name = "sa"
    title = "Simulated annealing (SA)"
    family = "Local search"
    about = (
        "A walker tries a random step. It takes a better point always, and one that is worse by Δ with the "
        "chance exp(−Δ/T). While the temperature T is high it climbs out of any well; as T falls it is held "
        "in ever deeper ones. The slower the cooling, the likelier it is to end in the deepest."
    )
    citation = (
        "S. Kirkpatrick, C. D. Gelatt and M. P. Vecchi (1983), Optimization by simulated annealing; the step "
        "adapts after A. Corana, M. Marchesi, C. Martini and S. Ridella (1987)."
    )
    cast = "walkers"
    glides = True
    classroom: ClassVar[Mapping[str, Value]] = {"population": 4}
    classroom_budget = 1200

    population: int = param(
        1,
        1,
        10_000,
        slider=(1, 30),
        main=True,
        label="Walkers, n",
        help="More share the budget, so each cools faster.",
    )
    temperature: float = param(
        1.0,
        0,
        slider=(1e-4, 100),
        log=True,
        main=True,
        label="First temperature, T₀",
        help="In units of the usual difference in f across the box. Higher takes more uphill steps.",
    )
    cooling: float = param(
        1e-6,
        1e-30,
        1,
        slider=(1e-10, 1),
        log=True,
        main=True,
        label="Last temperature, as a share of T₀",
        help="Higher cools more slowly, but ends less settled.",
    )
    step: float = param(
        0.2,
        1e-9,
        1,
        slider=(0.005, 1),
        log=True,
        label="First step, σ",
        help="A share of the box. Higher jumps farther.",
    )
    adaptive: bool = param(
        True,
        label="Adapt the step",
        help="Keeps about three steps in ten accepted, so they shorten as it cools.",
    )

    def default_budget(self, dim: int) -> int:
        return 5000 * dim

    def run(self, search: Search) -> Steps:
        handler, rng, sketch = search.handler, search.rng, search.sketch
        walkers = search.evaluate(search.uniform(self.population))
        sigma = np.full((len(walkers), 1), self.step)
        if sketch:
            starting = "Each walker starts" if len(walkers) > 1 else "The walker starts"
            sketch.say(f"{starting} hot. {_SAMPLE} random points measure how much f varies, which sets T.")
        yield walkers
        hottest = self.temperature * _usual_difference(search.evaluate(search.uniform(_SAMPLE)).f)
        while True:
            temperature = hottest * self.cooling**search.progress
            trials = search.evaluate(_neighbours(walkers.x, sigma, search))
            here, there = np.split(handler.scalar(Population.join(walkers, trials)), 2)
            rise = np.where(there == here, 0.0, there - here)
            chance = np.where(rise <= 0, 1.0, np.exp(-rise / temperature))  # Metropolis's rule
            taken = rng.random(len(chance)) < chance
            if sketch:
                sketch.ellipses(REACH, walkers.x, sigma * search.width)
                _draw_trials(sketch, walkers.x, trials.x, rise, chance, taken, temperature)
            walkers.accept(taken, trials)
            if self.adaptive:
                sigma = (sigma * np.exp(_ADAPTATION * (taken[:, None] - _SHARE_TAKEN))).clip(
                    1e-12, max(0.3, self.step)
                )
            yield walkers


def _usual_difference(f: Array) -> float:
    """The median distance from the median, which one huge value cannot sway."""
    f = f[np.isfinite(f)]
    if not f.size:
        return 1.0
    return float(np.median(np.abs(f - np.median(f))) or np.ptp(f) or 1.0)


def _neighbours(x: Array, sigma: Array, search: Search) -> Array:
    """A normal step from each point, mirrored at the walls so that none collects there."""
    reach, whole = sigma * search.width, search.evaluate.integers
    if whole.size:
        reach[:, whole] = np.maximum(reach[:, whole], 0.5 / np.sqrt(whole.size))  # or it would round back
    aim = x + reach * search.rng.standard_normal(x.shape)
    return search.upper - np.abs(search.width - np.abs(aim - search.lower))


def _draw_trials(
    sketch: Sketch, x: Array, trials: Array, rise: Array, chance: Array, taken: Mask, temperature: float
) -> None:
    worse = rise > 0
    climbed = worse & taken
    sketch.arrows(DOWNHILL, x[~worse], trials[~worse])
    sketch.arrows(UPHILL, x[climbed], trials[climbed])
    sketch.segments(REFUSED_WAY, x[~taken], trials[~taken])
    sketch.points(REFUSED, trials[~taken])
    sketch.series("temperature T", temperature)
    opening = f"At T = {temperature:.3g}, "
    if not worse.any():
        sketch.say(f"{opening}{'every' if len(x) > 1 else 'the'} step is no worse, and is taken.")
        return
    row = int(np.argmax(worse.astype(int) + climbed))
    odds = f"{chance[row]:.0%}" if chance[row] >= 0.01 else "under 1%"
    sketch.labels(CHANCES, trials[row], [odds])
    others = f" In all, {climbed.sum()} of {worse.sum()} worse steps are taken." if worse.sum() > 1 else ""
    verdict = "taken" if taken[row] else "refused"
    sketch.say(
        f"{opening}a step that is worse by {rise[row]:.3g} has a chance of {odds}, and is {verdict}.{others}"
    )
