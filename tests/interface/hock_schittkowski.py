"""Problems from W. Hock and K. Schittkowski (1981), Test Examples for Nonlinear Programming Codes.

Each has its published start and least value. Inequalities are >= 0, and a, b, ... stand for x1, x2, ...
"""

from collections.abc import Callable
from typing import NamedTuple

from numpy import cos, log, pi, sin, sqrt

FREE, POSITIVE = (None, None), (0, None)


class Example(NamedTuple):
    best: float
    x0: list
    f: Callable
    ineq: Callable | None = None
    eq: Callable | None = None
    bounds: list | None = None

    def arguments(self):
        """For `scipy.optimize.minimize`."""
        kinds = {"ineq": self.ineq, "eq": self.eq}
        constraints = [{"type": kind, "fun": lambda x, c=c: c(*x)} for kind, c in kinds.items() if c]
        return {"fun": lambda x: self.f(*x), "x0": self.x0, "bounds": self.bounds, "constraints": constraints}


def banana(a, b):
    return 100 * (b - a**2) ** 2 + (1 - a) ** 2


# fmt: off
EXAMPLES = {
    1: Example(0, [-2, 1], banana, bounds=[FREE, (-1.5, None)]),
    2: Example(0.0504261879, [-2, 1], banana, bounds=[FREE, (1.5, None)]),
    3: Example(0, [10, 1], lambda a, b: b + 1e-5 * (b - a)**2, bounds=[FREE, POSITIVE]),
    4: Example(8 / 3, [1.125, 0.125], lambda a, b: (a + 1)**3 / 3 + b, bounds=[(1, None), POSITIVE]),
    5: Example(-sqrt(3) / 2 - pi / 3, [0, 0], lambda a, b: sin(a + b) + (a - b)**2 - 1.5*a + 2.5*b + 1,
               bounds=[(-1.5, 4), (-3, 3)]),
    6: Example(0, [-1.2, 1], lambda a, b: (1 - a)**2, eq=lambda a, b: 10 * (b - a**2)),
    7: Example(-sqrt(3), [2, 2], lambda a, b: log(1 + a**2) - b, eq=lambda a, b: (1 + a**2)**2 + b**2 - 4),
    8: Example(-1, [2, 1], lambda a, b: -1, eq=lambda a, b: [a**2 + b**2 - 25, a*b - 9]),
    9: Example(-0.5, [0, 0], lambda a, b: sin(pi * a / 12) * cos(pi * b / 16), eq=lambda a, b: 4*a - 3*b),
    10: Example(-1, [-10, 10], lambda a, b: a - b, lambda a, b: -3*a**2 + 2*a*b - b**2 + 1),
    11: Example(-8.498464223, [4.9, 0.1], lambda a, b: (a - 5)**2 + b**2 - 25, lambda a, b: b - a**2),
    12: Example(-30, [0, 0], lambda a, b: a**2 / 2 + b**2 - a*b - 7*a - 7*b, lambda a, b: 25 - 4*a**2 - b**2),
    14: Example(9 - 2.875 * sqrt(7), [2, 2], lambda a, b: (a - 2)**2 + (b - 1)**2,
                lambda a, b: 1 - a**2 / 4 - b**2, lambda a, b: a - 2*b + 1),
    15: Example(306.5, [-2, 1], banana, lambda a, b: [a*b - 1, a + b**2], bounds=[(None, 0.5), FREE]),
    18: Example(5, [2, 2], lambda a, b: 0.01*a**2 + b**2, lambda a, b: [a*b - 25, a**2 + b**2 - 25],
                bounds=[(2, 50), (0, 50)]),
    21: Example(-99.96, [-1, -1], lambda a, b: 0.01*a**2 + b**2 - 100, lambda a, b: 10*a - b - 10,
                bounds=[(2, 50), (-50, 50)]),
    22: Example(1, [2, 2], lambda a, b: (a - 2)**2 + (b - 1)**2, lambda a, b: [2 - a - b, b - a**2]),
    23: Example(2, [3, 1], lambda a, b: a**2 + b**2,
                lambda a, b: [a + b - 1, a**2 + b**2 - 1, 9*a**2 + b**2 - 9, a**2 - b, b**2 - a],
                bounds=[(-50, 50)] * 2),
    24: Example(-1, [1, 0.5], lambda a, b: ((a - 3)**2 - 9) * b**3 / (27 * sqrt(3)),
                lambda a, b: [a / sqrt(3) - b, a + sqrt(3)*b, 6 - a - sqrt(3)*b], bounds=[POSITIVE] * 2),
    26: Example(0, [-2.6, 2, 2], lambda a, b, c: (a - b)**2 + (b - c)**4,
                eq=lambda a, b, c: (1 + b**2) * a + c**4 - 3),
    27: Example(0.04, [2, 2, 2], lambda a, b, c: 0.01 * (a - 1)**2 + (b - a**2)**2,
                eq=lambda a, b, c: a + c**2 + 1),
    28: Example(0, [-4, 1, 1], lambda a, b, c: (a + b)**2 + (b + c)**2, eq=lambda a, b, c: a + 2*b + 3*c - 1),
    29: Example(-16 * sqrt(2), [1, 1, 1], lambda a, b, c: -a*b*c,
                lambda a, b, c: 48 - a**2 - 2*b**2 - 4*c**2),
    32: Example(1, [0.1, 0.7, 0.2], lambda a, b, c: (a + 3*b + c)**2 + 4 * (a - b)**2,
                lambda a, b, c: 6*b + 4*c - a**3 - 3, lambda a, b, c: 1 - a - b - c, [POSITIVE] * 3),
    35: Example(1 / 9, [0.5] * 3,
                lambda a, b, c: 9 - 8*a - 6*b - 4*c + 2*a**2 + 2*b**2 + c**2 + 2*a*b + 2*a*c,
                lambda a, b, c: 3 - a - b - 2*c, bounds=[POSITIVE] * 3),
    36: Example(-3300, [10] * 3, lambda a, b, c: -a*b*c, lambda a, b, c: 72 - a - 2*b - 2*c,
                bounds=[(0, 20), (0, 11), (0, 42)]),
    38: Example(0, [-3, -1, -3, -1],
                lambda a, b, c, d: banana(a, b) + 90 * (d - c**2)**2 + (1 - c)**2
                + 10.1 * ((b - 1)**2 + (d - 1)**2) + 19.8 * (b - 1) * (d - 1), bounds=[(-10, 10)] * 4),
    39: Example(-1, [2] * 4, lambda a, b, c, d: -a, eq=lambda a, b, c, d: [b - a**3 - c**2, a**2 - b - d**2]),
    40: Example(-0.25, [0.8] * 4, lambda a, b, c, d: -a*b*c*d,
                eq=lambda a, b, c, d: [a**3 + b**2 - 1, a**2 * d - c, d**2 - b]),
    43: Example(-44, [0] * 4, lambda a, b, c, d: a**2 + b**2 + 2*c**2 + d**2 - 5*a - 5*b - 21*c + 7*d,
                lambda a, b, c, d: [8 - a**2 - b**2 - c**2 - d**2 - a + b - c + d,
                                    10 - a**2 - 2*b**2 - c**2 - 2*d**2 + a + d,
                                    5 - 2*a**2 - b**2 - c**2 - 2*a + b + d]),
    48: Example(0, [3, 5, -3, 2, -2], lambda a, b, c, d, e: (a - 1)**2 + (b - c)**2 + (d - e)**2,
                eq=lambda a, b, c, d, e: [a + b + c + d + e - 5, c - 2 * (d + e) + 3]),
    63: Example(961.7151721, [2] * 3, lambda a, b, c: 1000 - a**2 - 2*b**2 - c**2 - a*b - a*c,
                eq=lambda a, b, c: [8*a + 14*b + 7*c - 56, a**2 + b**2 + c**2 - 25], bounds=[POSITIVE] * 3),
    64: Example(6299.842428, [1] * 3,
                lambda a, b, c: 5*a + 50000 / a + 20*b + 72000 / b + 10*c + 144000 / c,
                lambda a, b, c: 1 - 4 / a - 32 / b - 120 / c, bounds=[(1e-5, None)] * 3),
    65: Example(0.9535288567, [-5, 5, 0], lambda a, b, c: (a - b)**2 + (a + b - 10)**2 / 9 + (c - 5)**2,
                lambda a, b, c: 48 - a**2 - b**2 - c**2, bounds=[(-4.5, 4.5), (-4.5, 4.5), (-5, 5)]),
    71: Example(17.0140173, [1, 5, 5, 1], lambda a, b, c, d: a * d * (a + b + c) + c,
                lambda a, b, c, d: a*b*c*d - 25, lambda a, b, c, d: a**2 + b**2 + c**2 + d**2 - 40,
                [(1, 5)] * 4),
    78: Example(-2.91970041, [-2, 1.5, 2, -1, -1], lambda a, b, c, d, e: a*b*c*d*e,
                eq=lambda a, b, c, d, e: [a**2 + b**2 + c**2 + d**2 + e**2 - 10, b*c - 5*d*e,
                                          a**3 + b**3 + 1]),
    100: Example(680.6300573, [1, 2, 0, 4, 0, 1, 1],
                 lambda a, b, c, d, e, f, g: (a - 10)**2 + 5 * (b - 12)**2 + c**4 + 3 * (d - 11)**2
                 + 10*e**6 + 7*f**2 + g**4 - 4*f*g - 10*f - 8*g,
                 lambda a, b, c, d, e, f, g: [127 - 2*a**2 - 3*b**4 - c - 4*d**2 - 5*e,
                                              282 - 7*a - 3*b - 10*c**2 - d + e,
                                              196 - 23*a - b**2 - 6*f**2 + 8*g,
                                              -4*a**2 - b**2 + 3*a*b - 2*c**2 - 5*f + 11*g]),
    106: Example(7049.248021, [5000, 5000, 5000, 200, 350, 150, 225, 425],  # the book prints 7049.330923
                 lambda a, b, c, d, e, f, g, h: a + b + c,
                 lambda a, b, c, d, e, f, g, h: [1 - 0.0025 * (d + f), 1 - 0.0025 * (e + g - d),
                                                 1 - 0.01 * (h - e), a*f - 833.33252*d - 100*a + 83333.333,
                                                 b*g - 1250*e - b*d + 1250*d, c*h - 1250000 - c*e + 2500*e],
                 bounds=[(100, 10000), (1000, 10000), (1000, 10000), *[(10, 1000)] * 5]),
}
# fmt: on
