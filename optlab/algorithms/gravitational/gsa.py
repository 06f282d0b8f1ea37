import math
from collections.abc import Mapping
from functools import partial
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.gravitational.masses import attraction, distances, in_unit_box, merit
from optlab.core.arrays import Array
from optlab.core.marks import Layer
from optlab.core.parameters import Value, param
from optlab.core.search import Search, Steps

ATTRACTORS = Layer("attracting", "orange", "ring", size=1.15)
INERTIA = Layer("inertia", "grey")
FORCE = Layer("net pull", "red")
_EXPLAINED = 3
_SOFTENING = 1e-12


@ALGORITHMS.register
class GravitationalSearch(Algorithm):
    name = "gsa"
    title = "Gravitational search (GSA)"
    family = "Gravitational"
    about = (
        "Better agents are heavier, and the K heaviest pull on all the others by random amounts, however far "
        "away they are. Gravity fades and K falls as the run goes on, so the agents first swing widely and "
        "then gather. They gather near their centre of mass, which is not always the deepest well."
    )
    citation = (
        "E. Rashedi, H. Nezamabadi-pour and S. Saryazdi (2009), GSA: a gravitational search algorithm; "
        "here in a box scaled to sides of length 1."
    )
    cast = "agents"
    glides = True
    classroom: ClassVar[Mapping[str, Value]] = {"population": 15, "decay": 4.0}
    classroom_budget = 1200

    population: int = param(
        30, 2, 5000, slider=(2, 200), main=True, label="Agents, n", help="More cover more ground."
    )
    G: float = param(
        1.0,
        0,
        1e6,
        slider=(0.01, 10),
        log=True,
        main=True,
        label="First gravity, G₀",
        help="The strongest pull, in widths of the box. Higher scatters the agents for longer.",
    )
    decay: float = param(
        7.0,
        0,
        100,
        slider=(0, 25),
        main=True,
        label="Fading of gravity, γ",
        help="Gravity ends at G₀ exp(−γ). Higher freezes the agents sooner.",
    )
    attractors: float = param(
        0.02,
        0,
        1,
        main=True,
        label="Share attracting at the end, K/n",
        help="At first all agents attract, at the end this share. Higher keeps more wells in play.",
    )

    def default_budget(self, dim: int) -> int:
        return self.population * (1 + 100 * dim)

    def run(self, search: Search) -> Steps:
        rng, sketch, count = search.rng, search.sketch, self.population
        # Kept apart from the evaluated points, whose integer variables are rounded.
        places = in_unit_box(search, search.uniform(count))
        velocity = np.zeros_like(places)
        agents = search.evaluate(search.lower + search.width * places)
        if sketch:
            sketch.members(sizes=0.5 + merit(search, agents))
            sketch.say(f"{count} agents start at random places; the better ones are heavier.")
        while True:
            replaced = yield agents
            places[replaced], velocity[replaced] = in_unit_box(search, agents.x[replaced]), 0

            gravity = self.G * math.exp(-self.decay * search.progress)
            pulling = max(1, round(count * (1 - (1 - self.attractors) * search.progress)))
            masses = merit(search, agents)
            masses /= masses.sum()
            order = np.argsort(-masses, kind="stable")
            masses[order[pulling:]] = 0
            force = attraction(places, partial(_weights, places, masses, rng), rng)
            pull = np.zeros_like(places) if force is None else gravity * force
            velocity = rng.random((count, 1)) * velocity + pull
            places = places + velocity
            outside = (places < 0) | (places > 1)
            places[outside] = rng.random(np.count_nonzero(outside))
            start, agents = agents.x, search.evaluate(search.lower + search.width * places)

            if sketch:
                sizes = 0.5 + merit(search, agents)
                sketch.jumped(np.flatnonzero(outside.any(axis=1)))
                sketch.members(sizes=sizes)
                sketch.points(ATTRACTORS, agents.x[order[:pulling]], sizes=sizes[order[:pulling]])
                sketch.forces(start, {INERTIA: search.width * (velocity - pull), FORCE: search.width * pull})
                sketch.arrows(FORCE, start[:_EXPLAINED], (start + search.width * pull)[:_EXPLAINED])
                sketch.series("Agents attracting, K", pulling)
                sketch.say(f"The heaviest {pulling} of {count} pull on all, with gravity G = {gravity:.2g}.")


def _weights(places: Array, masses: Array, rng: np.random.Generator, rows: slice) -> Array:
    apart = distances(places[rows], places)
    weights: Array = rng.random(apart.shape) * masses * (apart > 0) / (apart + _SOFTENING)
    return weights
