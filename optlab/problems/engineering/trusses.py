"""The lightest trusses of 10, 25 and 72 bars that keep within limits on stress and movement."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optlab.core.arrays import Array
from optlab.core.problem import ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import add_fixed
from optlab.problems.engineering.truss_model import Truss

# In kilograms and centimetres.
TEN_BARS = Truss(
    nodes=[(x, y) for x in (1828.8, 914.4, 0) for y in (914.4, 0)],
    pinned=(5, 6),
    groups=[
        [bar] for bar in ((5, 3), (3, 1), (6, 4), (4, 2), (3, 4), (1, 2), (5, 4), (6, 3), (3, 2), (4, 1))
    ],
    loads=[{2: (0, -45454), 4: (0, -45454)}],
    young=7.3e5,
    density=7.4239e-3,
    stress_limit=1742.11,
    move_limit=5.08,
)

_CLOCKWISE = ((-1, 1), (1, 1), (1, -1), (-1, -1))

# In pounds and inches. A density of 1 makes f the volume.
TWENTY_FIVE_BARS = Truss(
    nodes=[
        (-37.5, 0, 200),
        (37.5, 0, 200),
        *((half * x, half * y, z) for half, z in ((37.5, 100), (100, 0)) for x, y in _CLOCKWISE),
    ],
    pinned=(7, 8, 9, 10),
    groups=[
        [(1, 2)],
        [(1, 4), (2, 3), (1, 5), (2, 6)],
        [(2, 5), (2, 4), (1, 3), (1, 6)],
        [(3, 6), (4, 5)],
        [(3, 4), (5, 6)],
        [(3, 10), (6, 7), (4, 9), (5, 8)],
        [(3, 8), (4, 7), (6, 9), (5, 10)],
        [(3, 7), (4, 8), (5, 9), (6, 10)],
    ],
    loads=[{1: (1000, -10000, -10000), 2: (0, -10000, -10000), 3: (500, 0, 0), 6: (600, 0, 0)}],
    young=1e7,
    density=1,
    stress_limit=40000,
    move_limit=0.35,
)


def _storey(first: int) -> list[list[tuple[int, int]]]:
    """The columns, face diagonals, top edges and top diagonals over the level that starts at node `first`."""
    sides = [(first + i, first + (i + 1) % 4) for i in range(4)]
    return [
        [(a, a + 4) for a, _ in sides],
        [bar for a, b in sides for bar in ((a, b + 4), (b, a + 4))],
        [(a + 4, b + 4) for a, b in sides],
        [(first + 4, first + 6), (first + 5, first + 7)],
    ]


_ROOF = (17, 18, 19, 20)

# In pounds and inches.
SEVENTY_TWO_BARS = Truss(
    nodes=[(x, y, 60 * level) for level in range(5) for x, y in ((0, 0), (120, 0), (120, 120), (0, 120))],
    pinned=(1, 2, 3, 4),
    groups=[group for first in (1, 5, 9, 13) for group in _storey(first)],
    loads=[{17: (5000, 5000, -5000)}, dict.fromkeys(_ROOF, (0, 0, -5000))],
    young=1e7,
    density=0.1,
    stress_limit=25000,
    move_limit=0.25,
    watched=[(node, axis) for node in _ROOF for axis in (0, 1)],
)


def _add_truss(
    truss: Truss,
    info: ProblemInfo,
    limits: tuple[float, float] | None = None,
    catalogue: Sequence[float] = (),
    tip: int | None = None,
) -> None:
    """List a truss whose variables are areas within `limits`, or else places in a `catalogue` from 1.

    The movement in y of the node `tip` is a second objective.
    """
    sections = np.array(catalogue)
    tip_freedom = truss.freedoms.index((tip, 1)) if tip else None

    def areas_of(x: Array) -> Array:
        if limits:
            return x
        return np.interp(np.rint(x), np.arange(len(sections)) + 1, sections, np.nan, np.nan)

    def batch(x: Array) -> Values:
        areas = areas_of(x)
        f, moves = truss.weight(areas), truss.movements(areas)
        if tip_freedom is not None:
            f = np.column_stack([f, np.abs(moves[:, tip_freedom, 0])])
        return values(f, truss.constraints(moves))

    density = "" if truss.density == 1 else rf"{truss.density:g}\,"
    second = rf",\quad f_2 = |u_{{{tip},y}}|" if tip else ""
    dim = len(truss.groups)
    described = replace(
        info,
        formula=(
            rf"f{'_1' if tip else ''} = {density}\sum_e A_e L_e{second}",
            rf"|\sigma_e| / {truss.stress_limit:g} - 1 \le 0 \quad\text{{for the stress in each bar}}",
            rf"|u_j| / {truss.move_limit:g} - 1 \le 0 \quad\text{{for the movements, where }} K(A)\,u = P",
        ),
        variables=tuple(f"{'A' if limits else 'k'}{i + 1}" for i in range(dim)),
        draw=lambda x: truss.draw(areas_of(np.asarray(x, dtype=float))),
        drawing_title="Truss",
        costly=truss is SEVENTY_TWO_BARS,
    )
    bounds = [limits or (1, len(sections))] * dim
    add_fixed(batch_problem(batch, bounds, described, () if limits else range(dim)), "Engineering")


_SOURCE = "As used by G. Lizárraga (2002), master's thesis, CIMAT."
_TRADE_OFF = "Stiffer means heavier, so the answer is a whole front of designs rather than one."

_add_truss(
    TEN_BARS,
    ProblemInfo(
        "truss-10",
        "10-bar truss",
        about="The lightest cantilever that carries two loads within limits on stress and sag. "
        "Every area changes the force in every bar, and the best design all but drops three bars.",
        citation=_SOURCE,
        best_f=5950.88648595,
        optima=[
            (
                *(190.000358106, 0.6452, 145.154841676, 94.5811328838, 0.6452),
                *(3.06355205162, 47.8456983411, 130.669742474, 133.757920098, 0.6452),
            )
        ],
        axes=(0, 2),
    ),
    limits=(0.6452, 999),
)
_add_truss(
    TWENTY_FIVE_BARS,
    ProblemInfo(
        "truss-25",
        "25-bar tower",
        about="The pylon of least volume whose joints move no more than 0.35 inches under load. "
        "Its bars share eight areas, three of which end at their lower bound.",
        citation=_SOURCE,
        best_f=4673.05761148,
        optima=[(0.1, 0.1, 3.59735855925, 0.1, 1.97304397784, 0.777102917498, 0.149847255671, 3.92236148025)],
        axes=(2, 7),
    ),
    limits=(0.1, 5),
)
_add_truss(
    SEVENTY_TWO_BARS,
    ProblemInfo(
        "truss-72",
        "72-bar tower",
        about="The lightest four-storey tower that bears both a push at one corner and a load on its roof. "
        "Sixteen areas must meet 160 constraints.",
        citation="R. L. Fox and L. A. Schmit (1966); the best design agrees with R. Sedaghati (2005).",
        best_f=379.614802455,
        optima=[
            (
                *(1.88619085839, 0.512307486088, 0.1, 0.1),
                *(1.26835334762, 0.511651450443, 0.1, 0.1),
                *(0.523679471014, 0.517103042453, 0.1, 0.1),
                *(0.156460100838, 0.545597433812, 0.410384355486, 0.569745838748),
            )
        ],
    ),
    limits=(0.1, 4),
)
_add_truss(
    TEN_BARS,
    ProblemInfo(
        "truss-10-integer",
        "10-bar truss, stock sizes",
        about="Each variable picks one of 51 areas: 0.6452, 5, 10, …, 250 cm². "
        "Rounding the best real-valued design does not give the best of these.",
        citation=f"{_SOURCE} The catalogue of areas is optlab's own, so no published result compares.",
        best_f=5972.11543921,
        # Bars of one length can trade area, so twelve designs tie.
        optima=[
            (k1, 1, k3, 87 - k1 - k3, 1, 2, 11, k8, 56 - k8, 1)
            for k1, k3, choices in (
                (39, 29, (27, 28, 29)),
                (39, 28, (27, 28)),
                (39, 27, (28,)),
                (38, 28, (28,)),
                (38, 29, (27, 28, 29)),
                (38, 30, (28,)),
                (40, 28, (28,)),
            )
            for k8 in choices
        ],
        axes=(0, 2),
    ),
    catalogue=[0.6452, *range(5, 251, 5)],
)
_add_truss(
    TWENTY_FIVE_BARS,
    ProblemInfo(
        "truss-25-integer",
        "25-bar tower, stock sizes",
        about="Each variable picks one of 30 areas: 0.1, 0.2, …, 2.6, 2.8, …, 3.4 square inches. "
        "Many designs come within a fraction of a per cent of the best.",
        citation=f"{_SOURCE} The catalogue of areas is the usual one for this tower.",
        best_f=4848.54179315,
        optima=[(1, 3, 30, 1, 21, 10, 5, 30)],
        axes=(2, 7),
    ),
    catalogue=[tenths / 10 for tenths in (*range(1, 27), 28, 30, 32, 34)],
)
_add_truss(
    TEN_BARS,
    ProblemInfo(
        "truss-10-two-objectives",
        "10-bar truss, weight against sag",
        about=f"The cantilever should be light and its tip should sag little. {_TRADE_OFF}",
        citation=_SOURCE,
        objectives=("weight (kg)", "sag of the tip (cm)"),
        axes=(0, 2),
    ),
    limits=(0.6452, 999),
    tip=2,
)
_add_truss(
    TWENTY_FIVE_BARS,
    ProblemInfo(
        "truss-25-two-objectives",
        "25-bar tower, volume against sway",
        about=f"The pylon should use little metal and its top should sway little. {_TRADE_OFF}",
        citation=_SOURCE,
        objectives=("volume (in³)", "sway of the top (in)"),
        axes=(2, 7),
    ),
    limits=(0.1, 5),
    tip=1,
)
