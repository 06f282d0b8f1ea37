"""Three small engineering designs, and the suite of all engineering problems."""

import numpy as np
from numpy import pi

from optlab.core.arrays import Array
from optlab.core.problem import ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import add_fixed, add_suite

_SOURCE = "As used by G. Lizárraga (2002), master's thesis, CIMAT."


def _welded_beam(x: Array) -> Values:
    weld, seam, height, width = x.T
    load, overhang, young, shear = 6000, 14, 30e6, 12e6
    bar_cost = 0.04811 * height * width * (overhang + seam)
    reach_squared = (weld + height) ** 2 / 4
    radius = np.sqrt(seam * seam / 4 + reach_squared)
    throat = 2**0.5 * weld * seam
    direct = load / throat
    twisting = load * (overhang + seam / 2) * radius / (2 * throat * (seam * seam / 12 + reach_squared))
    buckling = 4.013 * young * height * width * width * width / (6 * overhang**2)
    buckling *= 1 - height / (2 * overhang) * (young / (4 * shear)) ** 0.5
    section = width * height * height
    return values(
        1.10471 * weld * weld * seam + bar_cost,
        [
            np.sqrt(direct * direct + direct * twisting * seam / radius + twisting * twisting) - 13600,
            6 * load * overhang / section - 30000,
            weld - width,
            0.10471 * weld * weld + bar_cost - 5,
            0.125 - weld,
            4 * load * overhang**3 / (young * section * height) - 0.25,
            load - buckling,
        ],
    )


def _pressure_vessel(x: Array) -> Values:
    shell, head, radius, length = x[:, 0] / 16, x[:, 1] / 16, x[:, 2], x[:, 3]
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius * radius
    return values(
        material + shell * shell * (3.1661 * length + 19.84 * radius),
        [
            0.0193 * radius - shell,
            0.00954 * radius - head,
            1296000 - pi * radius * radius * (length + 4 / 3 * radius),
            length - 240,
        ],
    )


def _spring(x: Array) -> Values:
    wire, coil, turns = x.T
    wire2, coil2 = wire * wire, coil * coil
    return values(
        (turns + 2) * coil * wire2,
        [
            1 - coil2 * coil * turns / (71785 * wire2 * wire2),
            (4 * coil2 - wire * coil) / (12566 * wire2 * wire * (coil - wire)) + 1 / (5108 * wire2) - 1,
            1 - 140.45 * wire / (coil2 * turns),
            (coil + wire) / 1.5 - 1,
        ],
    )


_WELDED_BEAM = ProblemInfo(
    "welded-beam",
    "Welded beam",
    (
        r"f = 1.10471\,h^2 l + 0.04811\,t b\,(14 + l)",
        r"\begin{gathered} g_1 = \sqrt{\tau_1^2 + \tau_1 \tau_2\,l / R + \tau_2^2} - 13600 \le 0 \\"
        r" \tau_1 = \frac{6000}{\sqrt{2}\,h l},\quad"
        r" \tau_2 = \frac{6\,\tau_1 R\,(14 + l/2)}{l^2 + 3 (h + t)^2},\quad"
        r" R = \frac{\sqrt{l^2 + (h + t)^2}}{2} \end{gathered}",
        r"g_2 = \frac{504000}{b t^2} - 30000 \le 0",
        r"g_3 = h - b \le 0",
        r"g_4 = 0.10471\,h^2 + 0.04811\,t b\,(14 + l) - 5 \le 0",
        r"g_5 = 0.125 - h \le 0",
        r"g_6 = \frac{2.1952}{b t^3} - 0.25 \le 0",
        r"g_7 = 6000 - 102372.45\,t b^3 (1 - 0.0282346\,t) \le 0",
    ),
    "The cheapest beam and weld that carry a load without shearing, bending or buckling. "
    "Four limits meet at the best design, and their values differ in size by a factor of 100,000.",
    _SOURCE,
    best_f=1.72485230865,
    optima=[(0.205729639767, 3.4704886661, 9.03662391043, 0.205729639787)],
    variables=("h", "l", "t", "b"),
)
_PRESSURE_VESSEL = ProblemInfo(
    "pressure-vessel",
    "Pressure vessel",
    (
        r"f = 0.6224\,T_1 R L + 1.7781\,T_2 R^2 + 3.1661\,T_1^2 L + 19.84\,T_1^2 R,\quad T_i = k_i / 16",
        r"g_1 = 0.0193\,R - T_1 \le 0",
        r"g_2 = 0.00954\,R - T_2 \le 0",
        r"g_3 = 1296000 - \pi R^2 L - \tfrac{4}{3}\pi R^3 \le 0",
        r"g_4 = L - 240 \le 0",
    ),
    "The cheapest tank of a given volume, made of plate that comes in sixteenths of an inch. "
    "Each pair of thicknesses has a best design of its own, and so is a trap.",
    _SOURCE,
    best_f=6059.71433506,
    optima=[(13, 7, 42.0984455958, 176.6365958432)],
    variables=("k1", "k2", "R", "L"),
    axes=(2, 3),
)
_SPRING = ProblemInfo(
    "spring",
    "Coil spring",
    (
        r"f = (N + 2)\,D d^2",
        r"g_1 = 1 - \frac{D^3 N}{71785\,d^4} \le 0",
        r"g_2 = \frac{4 D^2 - d D}{12566\,(D d^3 - d^4)} + \frac{1}{5108\,d^2} - 1 \le 0",
        r"g_3 = 1 - \frac{140.45\,d}{D^2 N} \le 0",
        r"g_4 = \frac{D + d}{1.5} - 1 \le 0",
    ),
    "The lightest spring of wire d, coil diameter D and N turns that stretches far enough without failing. "
    "Under 1% of the box is feasible, and f hardly changes along the edge where the best design lies.",
    _SOURCE,
    best_f=0.012665232789,
    optima=[(0.0516890610835, 0.356717739809, 11.2889657516)],
    variables=("d", "D", "N"),
    view=((0.05, 0.1), (0.25, 1.3)),
)

add_fixed(
    batch_problem(_welded_beam, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)], _WELDED_BEAM), "Engineering"
)
add_fixed(
    batch_problem(_pressure_vessel, [(1, 99), (1, 99), (10, 200), (10, 200)], _PRESSURE_VESSEL, (0, 1)),
    "Engineering",
)
add_fixed(batch_problem(_spring, [(0.05, 2), (0.25, 1.3), (2, 15)], _SPRING), "Engineering")

# Only problems with one objective, so that every algorithm can run the whole suite.
_SUITE = "welded-beam pressure-vessel spring truss-10 truss-25 truss-72 truss-10-integer truss-25-integer"
add_suite("engineering", [(name, None) for name in [*_SUITE.split(), "cassini2"]])
