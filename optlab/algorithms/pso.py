import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.search import Search, Steps

INERTIA = Layer("inertia", "grey")
OWN_PULL = Layer("pull to own best", "green")
SWARM_PULL = Layer("pull to swarm best", "red")
OWN_BESTS = Layer("own bests", "green", "plus", size=0.8)
_EXPLAINED = 3  # more particles with arrows would hide the swarm


@ALGORITHMS.register
class ParticleSwarm(Algorithm):
    name = "pso"
    title = "Particle swarm (PSO)"
    family = "Swarm"
    about = (
        "Each particle keeps part of its velocity and is pulled, by random amounts, towards the best point "
        "it has visited and towards the best point of the whole swarm. The three arrows add up to its move."
    )
    citation = (
        "J. Kennedy and R. Eberhart (1995), Particle swarm optimization; "
        "coefficients of M. Clerc and J. Kennedy (2002)."
    )
    cast = "particles"
    glides = True

    population: int = param(
        30, 1, 100_000, slider=(1, 200), main=True, label="Particles, n", help="More cover more ground."
    )
    inertia: float = param(
        0.7298, 0, 1.2, main=True, label="Inertia, w", help="Higher keeps particles flying past their goals."
    )
    c1: float = param(
        1.49618, 0, 4, main=True, label="Pull to own best, c₁", help="Higher keeps particles independent."
    )
    c2: float = param(
        1.49618, 0, 4, main=True, label="Pull to swarm best, c₂", help="Higher gathers the swarm sooner."
    )

    def run(self, search: Search) -> Steps:
        handler, sketch = search.handler, search.sketch
        swarm = search.evaluate(search.uniform(self.population))
        own_best = swarm.copy()
        velocity = np.zeros_like(swarm.x)
        if sketch:
            sketch.say(f"{len(swarm)} particles start at random places, at rest.")
        while True:
            replaced = yield swarm
            if replaced.size:
                velocity[replaced] = 0
                own_best.put(replaced, swarm[replaced])

            x = swarm.x
            r1, r2 = search.rng.random((2, *x.shape))
            kept = self.inertia * velocity
            to_own = self.c1 * r1 * (own_best.x - x)
            to_leader = self.c2 * r2 * (own_best.x[handler.best(own_best)] - x)
            velocity = kept + to_own + to_leader
            aim = x + velocity
            swarm = search.evaluate(aim)
            velocity[(aim < search.lower) | (aim > search.upper)] = 0

            improved = handler.better(swarm, own_best)
            own_best.accept(improved, swarm)
            if sketch:
                sketch.forces(x, {INERTIA: kept, OWN_PULL: to_own, SWARM_PULL: to_leader})
                path = np.cumsum([x, kept, to_own, to_leader], axis=0)[:, :_EXPLAINED]
                for leg, layer in enumerate([INERTIA, OWN_PULL, SWARM_PULL]):
                    sketch.arrows(layer, path[leg], path[leg + 1])
                sketch.points(OWN_BESTS, own_best.x)
                sketch.say(
                    f"Inertia and two pulls move each particle; {improved.sum()} of {len(swarm)} "
                    "land on a new best of their own."
                )
