from functools import partial

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.gravitational.masses import attraction, distances, in_unit_box, merit
from optlab.core.arrays import Array
from optlab.core.marks import Layer
from optlab.core.parameters import choice, param
from optlab.core.search import Search, Steps

PULLS = Layer("pulls of better probes", "orange")
MOVE = Layer("their sum", "red", size=1.5)
STILL = Layer("best probe", "green", "ring", size=1.8)
_MOST_PULLS_SHOWN = 12
_SAME_PLACE = 1e-12


@ALGORITHMS.register
class CentralForce(Algorithm):
    name = "cfo"
    title = "Central force (CFO)"
    family = "Gravitational"
    about = (
        "Each probe is pulled by every probe that is better than itself, the more so the larger the "
        "difference and the shorter the distance. The best probe stands still, and nothing is random after "
        "the start. The probes gather early, so it finds a well sooner than it finds the bottom."
    )
    citation = (
        "R. A. Formato (2007), Central force optimization: a new metaheuristic with applications in applied "
        "electromagnetics; here with f and the box scaled to the range 0 to 1."
    )
    cast = "probes"
    glides = True
    classroom_budget = 3600

    population: int = param(
        30, 2, 5000, slider=(2, 200), main=True, label="Probes, n", help="More cover more ground."
    )
    G: float = param(
        0.2,
        0,
        1e6,
        slider=(0.01, 10),
        log=True,
        main=True,
        label="Gravity, G",
        help="It is divided among the probes. Higher makes them overshoot each other.",
    )
    alpha: float = param(
        2.0, 0, 4, main=True, label="Power of the difference, α", help="Higher lets only the best ones pull."
    )
    beta: float = param(
        2.0, 0, 4, main=True, label="Power of the distance, β", help="Higher lets only neighbours pull."
    )
    start: str = choice(
        "uniform",
        {"uniform": "At random", "axes": "Along the axes"},
        label="Starting points",
        help="Evenly spaced on lines through the centre, as Formato does, leaves no chance in the run.",
    )

    def default_budget(self, dim: int) -> int:
        return self.population * (1 + 100 * dim)

    def run(self, search: Search) -> Steps:
        # Kept apart from the evaluated points, whose integer variables are rounded.
        places = self._first_places(search)
        probes = search.evaluate(search.lower + search.width * places)
        if search.sketch:
            where = "along the axes" if self.start == "axes" else "at random places"
            search.sketch.say(f"{len(probes)} probes start {where}.")
        while True:
            replaced = yield probes
            places[replaced] = in_unit_box(search, probes.x[replaced])

            masses = merit(search, probes)
            weigh = partial(self._weights, places, masses)
            if (force := attraction(places, weigh, search.rng)) is None:
                return "No probe has a better one in another place, so none is pulled."
            aim = places + self.G / len(probes) * force / 2
            start, before = probes.x, places
            places = np.where(aim > 1, (places + 1) / 2, np.where(aim >= 0, aim, places / 2))
            probes = search.evaluate(search.lower + search.width * places)
            if search.sketch:
                worst = next(row for row in masses.argsort(kind="stable") if weigh(slice(row, row + 1)).any())
                felt = weigh(slice(worst, worst + 1))[0] * distances(before[[worst]], before)[0]
                _draw(search, start, probes.x, masses, worst, felt, places - before)

    def _weights(self, places: Array, masses: Array, rows: slice) -> Array:
        apart = distances(places[rows], places)
        lead, weights = masses - masses[rows, None], np.zeros_like(apart)
        pulls = (lead > 0) & (apart > _SAME_PLACE)
        weights[pulls] = lead[pulls] ** self.alpha / apart[pulls] ** self.beta
        return weights

    def _first_places(self, search: Search) -> Array:
        if self.start == "uniform":
            return in_unit_box(search, search.uniform(self.population))
        places = np.full((self.population, search.dim), 0.5)
        for axis in range(search.dim):
            line = places[axis :: search.dim, axis]
            line[:] = np.linspace(0, 1, len(line))
        if search.start is not None or search.start_region is not None:
            return in_unit_box(search, search.first_points(search.lower + search.width * places))
        return places * (search.width > 0)


def _draw(
    search: Search, start: Array, end: Array, masses: Array, worst: int, felt: Array, moves: Array
) -> None:
    sketch = search.sketch
    strongest = np.argsort(-felt)[: min(_MOST_PULLS_SHOWN, np.count_nonzero(felt))]
    sketch.segments(PULLS, start[worst], start[strongest], sizes=0.3 + 1.7 * felt[strongest] / felt.max())
    sketch.forces(start, {MOVE: end - start})
    sketch.arrows(MOVE, start[worst], end[worst])
    sketch.points(STILL, start[masses.argmax()])
    sketch.say(
        f"The worst probe is pulled by {np.count_nonzero(felt)} better ones and moves "
        f"{min(float(np.linalg.norm(moves[worst])), 0.99) * 100:.2g}% of the box; the best stands still."
    )
