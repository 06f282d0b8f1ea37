"""Two-body motion round the Sun, in units in which the astronomical unit and the Sun's μ are 1.

Each formula is written once and runs either on plain floats, which is far quicker for a few points,
or on arrays. A vector is a tuple of three such numbers, and `m` supplies the matching functions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Number = Any
Vector = tuple[Number, Number, Number]

#: Both solvers converge cubically, so the error left after a step this small is far smaller again.
_LAST_STEP = 1e-5
_MOST_STEPS = 30


@dataclass(frozen=True)
class Maths:
    sqrt: Callable[[Number], Number]
    sin: Callable[[Number], Number]
    cos: Callable[[Number], Number]
    log: Callable[[Number], Number]
    asinh: Callable[[Number], Number]
    atan2: Callable[[Number, Number], Number]
    where: Callable[[Number, Number, Number], Number]
    any: Callable[[Number], Number]
    #: (closed, angle) -> its sine and cosine where `closed`, and the hyperbolic ones elsewhere.
    sin_cos: Callable[[Number, Number], tuple[Number, Number]]


def _float_sin_cos(closed: bool, angle: float) -> tuple[float, float]:
    return (math.sin(angle), math.cos(angle)) if closed else (math.sinh(angle), math.cosh(angle))


def _array_sin_cos(closed: Number, angle: Number) -> tuple[Number, Number]:
    if np.all(closed):
        return np.sin(angle), np.cos(angle)
    return np.where(closed, np.sin(angle), np.sinh(angle)), np.where(closed, np.cos(angle), np.cosh(angle))


FLOATS = Maths(
    math.sqrt, math.sin, math.cos, math.log, math.asinh, math.atan2,
    lambda test, yes, no: yes if test else no, bool, _float_sin_cos,
)  # fmt: skip
ARRAYS = Maths(np.sqrt, np.sin, np.cos, np.log, np.arcsinh, np.arctan2, np.where, np.any, _array_sin_cos)


def dot(a: Vector, b: Vector) -> Number:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def mix(p: Number, a: Vector, q: Number, b: Vector) -> Vector:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


def length(a: Vector) -> Number:
    return dot(a, a) ** 0.5


def unit(a: Vector) -> Vector:
    size = length(a)
    return a[0] / size, a[1] / size, a[2] / size


def coast(m: Maths, place: Vector, velocity: Vector, time: Number) -> tuple[Vector, Vector]:
    """Kepler's problem on an ellipse or a hyperbola: the place and velocity after `time`."""
    start = length(place)
    inverse_axis = 2 / start - dot(velocity, velocity)
    closed = inverse_axis > 0
    sign = m.where(closed, 1.0, -1.0)
    root = m.sqrt(abs(inverse_axis))
    rate = root * root * root
    # The eccentricity times the cosine and the sine of the anomaly at the start.
    e_cos, e_sin = 1 - start * inverse_axis, dot(place, velocity) * root
    mean = rate * time

    swept = mean
    if m.any(inverse_axis < 0):
        swept = m.where(closed, mean, _hyperbolic_guess(m, e_cos, e_sin, mean))
    for _ in range(_MOST_STEPS):
        # Laguerre's method as B. A. Conway (1986) uses it, which converges from a poor guess.
        sin, cos = m.sin_cos(closed, swept)
        error = sign * (swept - e_cos * sin + e_sin * (1 - cos)) - mean
        slope, bend = sign * (1 - e_cos * cos) + e_sin * sin, e_cos * sin + e_sin * cos
        step = 5 * error / (slope + m.sqrt(abs(16 * slope * slope - 20 * error * bend)))
        swept = swept - step
        if not m.any(abs(step) > _LAST_STEP * abs(swept)):
            break

    sin, cos = m.sin_cos(closed, swept)
    drop = (1 - cos) / inverse_axis
    there = mix(1 - drop / start, place, time - sign * (swept - sin) / rate, velocity)
    end = length(there)
    return there, mix(-sin / (root * start * end), place, 1 - drop / end, velocity)


def _hyperbolic_guess(m: Maths, e_cos: Number, e_sin: Number, mean: Number) -> Number:
    eccentricity = m.sqrt(1 + abs(e_cos * e_cos - e_sin * e_sin - 1))
    first = m.asinh(e_sin / eccentricity)
    last_mean = e_sin - first + mean
    return m.asinh((last_mean + m.asinh(last_mean / eccentricity)) / eccentricity) - first


def transfer(m: Maths, start: Vector, end: Vector, time: Number) -> tuple[Vector, Vector]:
    """Lambert's problem after D. Izzo (2015): both velocities of the prograde arc of under one turn."""
    r1, r2, chord = length(start), length(end), length(minus(end, start))
    half = (r1 + r2 + chord) / 2
    normal = unit(cross(start, end))
    way = m.where(normal[2] > 0, 1.0, -1.0)
    lam = way * m.sqrt(abs(1 - chord / half))
    x = _izzo_x(m, lam, time * m.sqrt(2 / half) / half)
    y = m.sqrt(1 - lam * lam * (1 - x * x))

    scale, rho = m.sqrt(half / 2), (r1 - r2) / chord
    less, more = scale * (lam * y - x), scale * (lam * y + x)
    turning = way * scale * m.sqrt(abs(1 - rho * rho)) * (y + lam * x)
    return (
        mix((less - rho * more) / (r1 * r1), start, turning / (r1 * r1), cross(normal, start)),
        mix(-(less + rho * more) / (r2 * r2), end, turning / (r2 * r2), cross(normal, end)),
    )


def _izzo_x(m: Maths, lam: Number, time: Number) -> Number:
    """The x at which the scaled time of flight is `time`: below 1 on an ellipse, above on a hyperbola."""
    lam2 = lam * lam
    lam3, rest = lam2 * lam, m.sqrt(1 - lam2)
    slowest, parabolic = m.atan2(rest, lam) + lam * rest, 2 / 3 * (1 - lam3)
    tangent = 1 + 2.5 * parabolic * (parabolic - time) / (time * (1 - lam2 * lam3))
    power = m.where(time > slowest, 2 / 3, math.log(2) / m.log(slowest / parabolic))
    x = m.where(time < parabolic, tangent, (slowest / time) ** power - 1)
    # Next to a parabola the formulas below are 0/0, but there the tangent is already exact.
    parabola = abs(tangent - 1) < 3e-5
    x = m.where(parabola, 0.5, x)
    for _ in range(_MOST_STEPS):
        gap = 1 - x * x
        y, root = m.sqrt(1 - lam2 * gap), m.sqrt(abs(gap))
        sine = (y - x * lam) * root
        angle = m.where(gap > 0, m.atan2(sine, x * y + lam * gap), m.asinh(sine))
        flight = (angle / root - x + lam * y) / gap
        slope = (3 * flight * x - 2 + 2 * lam3 * x / y) / gap
        bend = (3 * flight + 5 * x * slope + 2 * (1 - lam2) * lam3 / (y * y * y)) / gap
        # Halley's step, or Newton's where that would be wild; never more than half-way to x = -1.
        newton = m.where(parabola, 0.0, (flight - time) / slope)
        damping = 1 - newton * bend / (2 * slope)
        step = m.where(damping > 0.5, newton / damping, newton)
        x = m.where(step < (x + 1) / 2, x - step, (x - 1) / 2)
        if not m.any(abs(step) > _LAST_STEP * (x + 1)):
            break
    return m.where(parabola, tangent, x)
