"""Three plane problems on which the consensus variants part ways.

They differ only where three constraints are violated at once and pull against each other, which no
published problem in two variables offers.
"""

import math

from optlab.core.arrays import Array
from optlab.core.population import EQUALITY_TOLERANCE
from optlab.core.problem import ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import add_fixed

CITATION = "Made for optlab, to show how the variants of constraint consensus differ."


def wedge(x: Array) -> Values:
    x1, x2 = x.T
    return values(x1 * x1 + x2 * x2, [2 * x2 - x1, -x1 - 3 * x2, 5 - 3 * x1 - x2, x1 + x2 - 6])


def three_discs(x: Array) -> Values:
    x1, x2 = x.T
    return values(x1 * x1 + (x2 + 3) ** 2, [square - 9 for square in _squared_distances(x)])


def blocked_line(x: Array) -> Values:
    x1, x2 = x.T
    return values((x1 - 1) ** 2 + x2 * x2, [10 - square for square in _squared_distances(x)], [x2])


def _squared_distances(x: Array) -> list[Array]:
    return [(x[:, 0] - a) ** 2 + (x[:, 1] - b) ** 2 for a, b in [(-2, -1), (2, -1), (0, 2)]]


_WEDGE = ProblemInfo(
    "wedge",
    "Wedge",
    (
        r"f = x_1^2 + x_2^2",
        r"g_1 = 2x_2 - x_1 \le 0",
        r"g_2 = -x_1 - 3x_2 \le 0",
        r"g_3 = 5 - 3x_1 - x_2 \le 0",
        r"g_4 = x_1 + x_2 - 6 \le 0",
    ),
    "All four constraints are straight, so every feasibility vector is exact and can be checked by hand. "
    "Left of the wedge three are violated at once, and they disagree about up and down.",
    CITATION,
    best_f=2.5,
    optima=[(1.5, 0.5)],
)
_THREE_DISCS = ProblemInfo(
    "three-discs",
    "Three discs",
    (
        r"f = x_1^2 + (x_2 + 3)^2",
        r"g_1 = (x_1 + 2)^2 + (x_2 + 1)^2 - 9 \le 0",
        r"g_2 = (x_1 - 2)^2 + (x_2 + 1)^2 - 9 \le 0",
        r"g_3 = x_1^2 + (x_2 - 2)^2 - 9 \le 0",
    ),
    "Only the small patch that three discs share is feasible. "
    "Each disc pulls a point towards its own centre, so a step that serves one can undo another.",
    CITATION,
    best_f=4.0,
    optima=[(0, -1)],
)
# The line leaves the second disc soonest at the upper edge of the equality's tolerance.
_EXIT = 2 + math.sqrt(10 - (1 + EQUALITY_TOLERANCE) ** 2), EQUALITY_TOLERANCE
_BLOCKED_LINE = ProblemInfo(
    "blocked-line",
    "Blocked line",
    (
        r"f = (x_1 - 1)^2 + x_2^2",
        r"g_1 = 10 - (x_1 + 2)^2 - (x_2 + 1)^2 \le 0",
        r"g_2 = 10 - (x_1 - 2)^2 - (x_2 + 1)^2 \le 0",
        r"g_3 = 10 - x_1^2 - (x_2 - 2)^2 \le 0",
        r"h_1 = x_2 = 0",
    ),
    "A point must lie on a line and outside three overlapping discs. "
    "Between the discs their pushes cancel, which traps some repairs and not others.",
    CITATION,
    best_f=(_EXIT[0] - 1) ** 2 + _EXIT[1] ** 2,
    optima=[_EXIT],
)

for problem in (
    batch_problem(wedge, [(-6, 7), (-6, 6)], _WEDGE),
    batch_problem(three_discs, [(-7, 7), (-6, 7)], _THREE_DISCS),
    batch_problem(blocked_line, [(-7, 7), (-6, 7)], _BLOCKED_LINE),
):
    add_fixed(problem, "Small constrained")
