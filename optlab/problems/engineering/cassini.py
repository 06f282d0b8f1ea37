"""Cassini 2: the cheapest way from Earth to Saturn past Venus, Venus, Earth and Jupiter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array
from optlab.core.marks import Drawing, Layer
from optlab.core.problem import ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import add_fixed
from optlab.problems.engineering.orbits import (
    ARRAYS,
    FLOATS,
    Maths,
    Number,
    Vector,
    coast,
    cross,
    length,
    minus,
    mix,
    transfer,
    unit,
)

AU = 149_597_870.66
#: The model's unit of speed in km/s, and a day in its unit of time.
SPEED = math.sqrt(1.32712428e11 / AU)
DAY = 86400 * SPEED / AU

#: Fewer points than this are quicker one by one, on plain floats.
_SMALL_BATCH = 24


@dataclass(frozen=True)
class Planet:
    """The elements are polynomials in centuries since 1900, lowest power first; angles are in degrees."""

    name: str
    axis: float
    eccentricity: Sequence[float]
    inclination: Sequence[float]
    node: Sequence[float]
    perihelion: Sequence[float]
    mean_anomaly: Sequence[float]
    #: Its μ over its radius, in (km/s)².
    pull: float = 0.0

    def state(self, m: Maths, date: Number) -> tuple[Vector, Vector]:
        """Its place and velocity, `date` days after 1 January 2000."""
        centuries = date / 36525 + 1
        e = _polynomial(self.eccentricity, centuries)
        tilt, node, perihelion, mean = (
            _polynomial(angle, centuries) * (math.pi / 180)
            for angle in (self.inclination, self.node, self.perihelion, self.mean_anomaly)
        )
        # From this guess, two of Newton's steps solve Kepler's equation to rounding for any e under 0.06.
        anomaly = mean + e * m.sin(mean)
        for _ in range(2):
            anomaly = anomaly - (anomaly - e * m.sin(anomaly) - mean) / (1 - e * m.cos(anomaly))
        sin, cos, minor = m.sin(anomaly), m.cos(anomaly), m.sqrt(1 - e * e)

        node_cos, node_sin, tilt_cos = m.cos(node), m.sin(node), m.cos(tilt)
        rising, highest = (node_cos, node_sin, 0.0), (-node_sin * tilt_cos, node_cos * tilt_cos, m.sin(tilt))
        turn_cos, turn_sin = m.cos(perihelion), m.sin(perihelion)
        nearest, onward = mix(turn_cos, rising, turn_sin, highest), mix(-turn_sin, rising, turn_cos, highest)
        speed = self.axis**-0.5 / (1 - e * cos)
        return (
            mix(self.axis * (cos - e), nearest, self.axis * minor * sin, onward),
            mix(-speed * sin, nearest, speed * minor * cos, onward),
        )


def _polynomial(coefficients: Sequence[float], t: Number) -> Number:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * t + coefficient
    return total


VENUS = Planet(
    "Venus",
    0.7233316,
    (0.00682069, -4.774e-5, 9.1e-8),
    (3.393630556, 1.005833e-3, -9.722e-7),
    (75.779647222, 0.89985, 4.1e-4),
    (54.384186111, 0.508186111, -1.386389e-3),
    (212.603219444, 58517.803875, 1.286056e-3),
    324860 / 6052,
)
EARTH = Planet(
    "Earth",
    1.00000023,
    (0.01675104, -4.18e-5, -1.26e-7),
    (0.0,),
    (0.0,),
    (101.220833333, 1.719175, 4.527778e-4, 3.333e-6),
    (358.475844444, 35999.04975, -1.502778e-4, -3.333e-6),
    398601.19 / 6378,
)
JUPITER = Planet(
    "Jupiter",
    5.202561,
    (0.04833475, 1.6418e-4, -4.676e-7, -1.7e-9),
    (1.308736111, -5.696111e-3, 3.889e-6),
    (99.443386111, 1.01053, 3.522222e-4, -8.511e-6),
    (273.277541667, 0.599431667, 7.0405e-4, 5.078e-6),
    (225.328327778, 3034.692023889, -7.215889e-4, 1.784e-6),
    1.267e8 / 71492,
)
SATURN = Planet(
    "Saturn",
    9.554747,
    (0.05589232, -3.455e-4, -7.28e-7, 7.4e-10),
    (2.492519444, -3.918889e-3, -1.5489e-5, 4.4e-8),
    (112.790388889, 0.873195139, -1.521806e-4, -5.306e-6),
    (338.307772222, 1.085220694, 9.785417e-4, 9.917e-6),
    (175.466216667, 1221.551467778, -5.018194e-4, -5.194e-6),
)
STOPS = (VENUS, VENUS, EARTH, JUPITER, SATURN)


class Arc(NamedTuple):
    """A stretch of flight with the engine off, and the change of speed in km/s with which it begins."""

    place: Vector
    velocity: Vector
    time: Number
    burn: Number


def fly(m: Maths, x: Sequence[Number]) -> tuple[Number, list[Arc]]:
    """The total change of speed, and two arcs for each leg."""
    date, total = x[0], x[1]
    place, planet_velocity = EARTH.state(m, date)
    velocity = _launch(m, place, planet_velocity, x[1] / SPEED, x[2], x[3])
    arcs = []
    for leg, planet in enumerate(STOPS):
        days, share = x[4 + leg], x[9 + leg]
        date = date + days
        before, after = DAY * days * share, DAY * days * (1 - share)
        target, planet_velocity = planet.state(m, date)
        middle, drifting = coast(m, place, velocity, before)
        aimed, arriving = transfer(m, middle, target, after)
        burn = SPEED * length(minus(aimed, drifting))
        arcs += [Arc(place, velocity, before, 0.0), Arc(middle, aimed, after, burn)]
        total = total + burn
        place, approach = target, minus(arriving, planet_velocity)
        if planet is not SATURN:
            velocity = _fly_by(m, approach, planet_velocity, planet.pull / x[14 + leg], x[18 + leg])
    return total + SPEED * length(approach), arcs


def _launch(m: Maths, place: Vector, earth: Vector, speed: Number, p: Number, q: Number) -> Vector:
    ahead, up = unit(earth), unit(cross(place, earth))
    level = mix(m.cos(2 * math.pi * p), ahead, m.sin(2 * math.pi * p), cross(up, ahead))
    return mix(1, earth, speed, mix(2 * m.sqrt(q * (1 - q)), level, 1 - 2 * q, up))


def _fly_by(m: Maths, approach: Vector, planet: Vector, pull: Number, plane: Number) -> Vector:
    """The planet turns the approach velocity and leaves its length alone."""
    speed = length(approach)
    half_sin = 1 / (1 + (SPEED * speed) ** 2 / pull)
    turn_cos, turn_sin = 1 - 2 * half_sin * half_sin, 2 * half_sin * m.sqrt(1 - half_sin * half_sin)
    side = unit(cross(approach, planet))
    outward = mix(speed * m.cos(plane), side, m.sin(plane), cross(approach, side))
    return mix(1, planet, 1, mix(turn_cos, approach, turn_sin, outward))


def _one_cost(x: list[float]) -> float:
    try:
        return fly(FLOATS, x)[0]
    except (ArithmeticError, ValueError):
        # Plain floats raise where arrays give NaN.
        return math.nan


def _batch(x: Array) -> Values:
    if len(x) < _SMALL_BATCH:
        return values(np.array([_one_cost(row) for row in x.tolist()]))
    with np.errstate(all="ignore"):
        return values(fly(ARRAYS, list(x.T.copy()))[0])


ORBITS = Layer("Planets' orbits", "grey", size=0.6)
SUN = Layer("Sun", "yellow", size=1.2)
PATH = Layer("Trajectory", "blue", size=1.3)
VISITS = Layer("Planets when met", "green")
BURNS = Layer("Burns, sized by cost", "red", "diamond")
NAMES = Layer("Names")

#: Beyond this many astronomical units a stray arc is cut off, so that it cannot shrink the picture.
_EDGE = 11


def _track(place: Vector, velocity: Vector, time: float) -> Array:
    """Points of an arc seen from the north, closer together near the Sun, where it bends most."""
    times = np.linspace(0, time, 400)
    points = np.column_stack(coast(ARRAYS, place, velocity, times)[0])
    progress = np.nancumsum(np.linalg.norm(points, axis=1) ** -1.5)
    chosen = np.interp(np.linspace(progress[0], progress[-1], 60), progress, times)
    return np.column_stack(coast(ARRAYS, place, velocity, chosen)[0][:2])


@cache
def _orbit(planet: Planet) -> Array:
    return np.column_stack(
        planet.state(ARRAYS, np.linspace(0, 2 * math.pi * planet.axis**1.5 / DAY, 91))[0][:2]
    )


def _draw(x: Array) -> Drawing:
    arcs = fly(FLOATS, np.asarray(x, dtype=float).tolist())[1]
    # An arc that dives straight through the Sun has undefined points, which break its line.
    with np.errstate(all="ignore"):
        tracks = np.array([_track(arc.place, arc.velocity, arc.time) for arc in arcs])
    arrival = SATURN.state(FLOATS, x[0] + sum(x[4:9]))[0]
    visits = np.array([*(arc.place for arc in arcs[::2]), arrival])[:, :2]
    burns = [arc for arc in arcs if arc.burn > 0.01 and math.hypot(*arc.place[:2]) <= _EDGE]
    tracks[np.hypot(*tracks.T).T > _EDGE] = np.nan

    drawing = Drawing()
    drawing.lines(ORBITS, [_orbit(planet) for planet in (VENUS, EARTH, JUPITER, SATURN)])
    drawing.points(SUN, (0, 0))
    drawing.lines(PATH, tracks)
    drawing.points(VISITS, visits)
    drawing.points(
        BURNS, [arc.place[:2] for arc in burns], sizes=[min(0.5 + 0.4 * arc.burn**0.5, 2.5) for arc in burns]
    )
    drawing.labels(NAMES, visits[[0, 4, 5]], [EARTH.name, JUPITER.name, SATURN.name])
    return drawing


_BOUNDS = {
    "t0": (-1000, 0),
    "V": (3, 5),
    "p": (0, 1),
    "q": (0, 1),
    **{
        f"T{k + 1}": days
        for k, days in enumerate([(100, 400), (100, 500), (30, 300), (400, 1600), (800, 2200)])
    },
    **{f"eta{k + 1}": (0.01, 0.9) for k in range(5)},
    **{f"R{k + 1}": radii for k, radii in enumerate([(1.05, 6), (1.05, 6), (1.15, 6.5), (1.7, 291)])},
    **{f"gamma{k + 1}": (-math.pi, math.pi) for k in range(4)},
}
_BEST = (
    *(-779.629801566988, 3.265804135361, 0.528440291493, 0.382390419772),
    *(167.937610148996, 424.032204472497, 53.304869390732, 589.767895836123, 2199.961911685212),
    *(0.772877728290, 0.531757418755, 0.010789195916, 0.167388829033, 0.010425709182),
    *(1.358596310427, 1.050001151443, 1.306852313623, 69.813404643644),
    *(-1.593310577644, -1.959572311812, -1.554796022348, -1.513432303179),
)
_INFO = ProblemInfo(
    "cassini2",
    "Cassini 2: Earth to Saturn",
    (r"f = V + \sum_{k=1}^{5} \lVert \Delta v_k \rVert + \lVert v_\text{arrival} - v_\text{Saturn} \rVert",),
    "The least change of speed, in km/s, that takes a probe to Saturn past Venus, Venus, Earth and Jupiter. "
    "The planets line up only in narrow windows, and a small error in one leg spoils all that follow.",
    "European Space Agency, GTOP collection; best point found with MIDACO (2009).",
    best_f=8.38323038,
    optima=[_BEST],
    variables=tuple(_BOUNDS),
    axes=(0, 4),
    draw=_draw,
    drawing_title="Trajectory",
    costly=True,
)

add_fixed(batch_problem(_batch, list(_BOUNDS.values()), _INFO), "Engineering")
