from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.gravitational.central_differences import downhill, lengths
from optlab.core.arrays import Array, Mask
from optlab.core.marks import Layer
from optlab.core.parameters import Value, choice, param
from optlab.core.search import Search, Steps

PROBES = Layer("probes", "green", size=0.7)
INERTIA = Layer("inertia", "grey")
GRAVITY = Layer("gravity", "red")
RELAUNCHED = Layer("relaunched", "orange", "flash")
_EXPLAINED = 3  # more asteroids with arrows would hide the rest
_DEFAULT_MOVES = 300
_STRONGEST_PUSH = 3  # times the typical one
_SCALE_FREE = {"gravity": ("scale-free",)}
_CONSTANT = {"gravity": ("constant",)}

HSIAO = (
    "Y.-T. Hsiao, C.-L. Chuang, J.-A. Jiang and C.-C. Chien (2005), "
    "A novel optimization algorithm: space gravitational optimization"
)
THESIS = "M. J. Zapatero Moreno (2015), doctoral thesis, University of Burgos"


@ALGORITHMS.register
class SpaceGravitational(Algorithm):
    name = "sgo"
    title = "Space gravitational (SGO)"
    family = "Gravitational"
    about = (
        "Asteroids roll over the landscape. Each probes both sides of itself along every axis, is pushed "
        "downhill, and keeps part of its velocity; none follows a leader. With scale-free gravity the probes "
        "start wide, which steps over ripples, and both probes and pushes shrink as the run goes on. With "
        "constant gravity, the published form, G has to be tuned to each function."
    )
    citation = f"{HSIAO}; as given by {THESIS}."
    cast = "asteroids"
    glides = True
    classroom: ClassVar[Mapping[str, Value]] = {"population": 24}
    classroom_budget = 20_000

    population: int = param(
        30, 1, 100_000, slider=(1, 200), main=True, label="Asteroids, n", help="More fall into more wells."
    )
    gravity: str = choice(
        "scale-free",
        {"scale-free": "Scale-free", "constant": "Constant G"},
        main=True,
        label="Kind of gravity",
        help="Scale-free suits any function as it is. A constant G multiplies the raw difference of f.",
    )
    push: float = param(
        0.01,
        1e-12,
        1,
        slider=(1e-4, 0.3),
        log=True,
        main=True,
        when=_SCALE_FREE,
        label="First push, κ₀",
        help="The typical push at the start, as a share of the box. Higher throws asteroids further.",
    )
    G: float = param(
        1000.0,
        0,
        slider=(1, 1e7),
        log=True,
        main=True,
        when=_CONSTANT,
        label="Gravity, G",
        help="Higher pushes harder: too low and asteroids drift, too high and they fly out of the box.",
    )
    beta: float = param(
        0.9,
        0,
        2,
        slider=(0, 1.05),
        main=True,
        label="Velocity kept, β",
        help="Higher keeps asteroids in orbit for longer; from 1 on they never settle.",
    )
    wall: str = choice(
        "stop",
        {"stop": "Stop", "relaunch": "Relaunch"},
        label="At a wall",
        help="Relaunching at random is the published rule, but it cannot find a minimum on the wall.",
    )
    last_push: float = param(
        1e-5,
        1e-15,
        1,
        slider=(1e-9, 0.01),
        log=True,
        when=_SCALE_FREE,
        label="Last push, κ₁",
        help="The typical push at the end. Higher travels for longer but settles less finely.",
    )
    reach: float = param(
        0.3,
        1e-15,
        1,
        slider=(1e-7, 1),
        log=True,
        when=_SCALE_FREE,
        label="First probe distance, ρ₀",
        help="As a share of the box. Higher steps over wider ripples.",
    )
    last_reach: float = param(
        1e-7,
        1e-15,
        1,
        slider=(1e-10, 0.1),
        log=True,
        when=_SCALE_FREE,
        label="Last probe distance, ρ₁",
        help="As a share of the box. Higher misses fine detail at the end.",
    )
    radius: float = param(
        1e-6,
        1e-300,
        slider=(1e-8, 10),
        log=True,
        when=_CONSTANT,
        label="Probe distance, r",
        help="In the problem's own units. Higher pushes harder, just as a higher G does.",
    )
    alpha: float = param(
        0.005,
        0,
        slider=(0, 1),
        when=_CONSTANT,
        label="Drift, α",
        help="Higher pushes the asteroids nearest the swarm's middle further away from the origin.",
    )
    launch: str = choice(
        "share",
        {"share": "A share of the box", "bounds": "Between the bounds", "unit": "Between −1 and 1"},
        label="Start velocity",
        help="The thesis's listing draws velocities between the bounds, so most asteroids fly straight out. "
        "Its counts of such exits fit velocities between −1 and 1.",
    )
    start_speed: float = param(
        0.02,
        0,
        1,
        slider=(0, 0.5),
        when={"launch": ("share",)},
        label="Start speed, v₀",
        help="The most along an axis, as a share of the box. Higher carries asteroids further at first.",
    )

    def cost(self, moves: int, dim: int) -> int:
        """Evaluations for the start and so many moves, probes included."""
        return self.population * (1 + moves * (2 * dim + 1))

    def default_budget(self, dim: int) -> int:
        return self.cost(_DEFAULT_MOVES, dim)

    def run(self, search: Search) -> Steps:
        sketch = search.sketch
        # Kept apart from the evaluated points, whose integer variables are rounded.
        position = search.uniform(self.population)
        velocity = self.launch_velocity(search, self.population)
        asteroids = search.evaluate(position)
        if sketch:
            sketch.say(f"{len(asteroids)} asteroids are launched from random places.")
        while True:
            replaced = yield asteroids
            if replaced.size:
                position[replaced], velocity[replaced] = asteroids.x[replaced], 0

            progress, start = search.progress, asteroids.x
            drop, probes = downhill(search, asteroids, self._probe_distance(search, progress))
            kept = self.beta * velocity
            pull = self._pull(search, position, drop, progress)
            velocity = kept + pull
            position = position + velocity
            lost = self._meet_walls(search, position, velocity) | np.isinf(asteroids.violation)
            if relaunches := int(np.count_nonzero(lost)):
                position[lost] = search.uniform(relaunches)
                velocity[lost] = self.launch_velocity(search, relaunches)
                search.counts["relaunches"] += relaunches
            asteroids = search.evaluate(position)

            if sketch:
                _draw_move(search, start, kept, pull, probes, lost)
                if relaunches:
                    sketch.jumped(lost)
                    sketch.points(RELAUNCHED, asteroids.x[lost])

    def launch_velocity(self, search: Search, count: int) -> Array:
        if self.launch == "bounds":
            return search.uniform(count) * (search.width > 0)
        fastest = search.width > 0 if self.launch == "unit" else self.start_speed * search.width
        return fastest * search.rng.uniform(-1, 1, (count, search.dim))

    def _probe_distance(self, search: Search, progress: float) -> Array:
        if self.gravity == "constant":
            return np.full(search.dim, self.radius)
        return _between(self.reach, self.last_reach, progress) * search.width

    def _pull(self, search: Search, position: Array, drop: Array, progress: float) -> Array:
        if self.gravity == "constant":
            centre = position.mean(axis=0)
            distance = lengths(position - centre)[:, None]
            drift = self.alpha / np.where(distance > 0, distance, np.inf) * centre * (search.width > 0)
            return self.G * drop + drift
        steepness = lengths(drop)
        ordered, count = np.sort(steepness), len(steepness)
        median = (ordered[count // 2] + ordered[(count - 1) // 2]) / 2
        scale = np.maximum(median, steepness / _STRONGEST_PUSH)
        scale[scale == 0] = 1
        pull: Array = drop / scale[:, None] * (_between(self.push, self.last_push, progress) * search.width)
        return pull

    def _meet_walls(self, search: Search, position: Array, velocity: Array) -> Mask:
        """Stop at the walls, in place; or give the asteroids that have left the box."""
        outside = ~((position >= search.lower) & (position <= search.upper))
        if self.wall == "stop" and outside.any():
            np.fmin(np.fmax(position, search.lower), search.upper, out=position)
            velocity[outside] = 0
            outside[:] = False
        return np.asarray(outside.any(axis=1))


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)


def _draw_move(search: Search, start: Array, kept: Array, pull: Array, probes: Array, lost: Mask) -> None:
    sketch = search.sketch
    shown = np.flatnonzero(~lost[:_EXPLAINED])
    tail = start[shown]
    knee = tail + kept[shown]
    sketch.segments(PROBES, *probes[:, :1].reshape(2, -1, search.dim))
    sketch.forces(np.where(lost[:, None], np.nan, start), {INERTIA: kept, GRAVITY: pull})
    sketch.arrows(INERTIA, tail, knee)
    sketch.arrows(GRAVITY, knee, knee + pull[shown])

    moves = np.sort(lengths((kept + pull) / np.where(search.width > 0, search.width, np.inf)))
    typical = 100 * float(np.fmin(moves[len(moves) // 2], 1))
    distance = f"{typical:.2g}% of the box" if typical < 99.5 else "right across the box"
    relaunched = f"; {lost.sum()} of {len(lost)} relaunched" if lost.any() else ""
    sketch.say(f"Inertia and the slope between its probes move a typical asteroid {distance}{relaunched}.")
