"""The frames of a boundary operator: its pairs or starting points, each cut or step, and the jump."""

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.operators.boundary_search.bisection import Cut
from optlab.operators.boundary_search.gradient_projection import GradientStep
from optlab.operators.boundary_search.target import Target
from optlab.operators.narration import counted, dwell
from optlab.operators.repair import Outcome, Repairs

PAIRS = Layer("pairs", "ink", size=0.7, dashed=True)
BRACKET = Layer("bracket", "ink", size=2.0)
INSIDE = Layer("bracket", "green", "square", size=1.3)
OUTSIDE = Layer("bracket", "red", "triangle", size=1.5)
CUTS = Layer("cuts", "ink", "circle", size=0.6)
LABELS = Layer("bracket", "ink", size=1.3)
LATEST = Layer("cuts", "yellow", "diamond", size=1.4)
STEPS = Layer("gradient steps", "ink", size=1.5)
STARTS = Layer("gradient steps", "red", "triangle", size=1.5)
FOUND = Layer("boundary points", "pink", "diamond", size=1.5)
JUMPS = Layer("boundary points", "pink", dashed=True)
#: A label is left out where it would be nearer to another than this share of the pair's length.
_LABEL_GAP = 0.06


class BoundaryFrames:
    """Draws one call of an operator. The captions follow the first pair or point that is still going."""

    def __init__(self, search: Search, target: Target) -> None:
        self._search, self._sketch, self._target = search, search.sketch, target
        self._found: list[Array] = []
        self._numbered: list[tuple[str, Array]] = []
        self._legs: list[Array] = []

    def pairs(self, inside: Array, outside: Array) -> None:
        self._pairs = np.stack([inside, outside], axis=1)
        self._sketch.lines(PAIRS, self._pairs)
        self._ends(inside, outside)
        self._sketch.labels(LABELS, self._pairs[0], ["a", "b"])
        name = self._target.name
        sides = f"a has {name} ≤ 0 and b has {name} > 0"
        sides = sides if self._target.equality else f"a is inside {name} and b is outside"
        self._close(
            f"Boundary search picks {counted(len(inside), 'pair')}: {sides}, so the edge lies between."
        )

    def cut(self, cut: Cut) -> None:
        sketch, within = self._sketch, (cut.values <= 0)[:, None]
        a, b = np.where(within, cut.points.x, cut.a), np.where(within, cut.b, cut.points.x)
        sketch.lines(PAIRS, self._pairs)
        sketch.segments(BRACKET, a, b)
        self._ends(cut.a, cut.b)
        sketch.points(LATEST, cut.points.x)
        self._found.extend(cut.points.x[cut.arrived])
        if cut.rows[0] == 0:
            self._number(cut)

        value, ratio = cut.values[0], cut.ratios[0]
        which = f"Cut {cut.number}" + (f" of pair {cut.rows[0] + 1}" if cut.rows[0] else "")
        point = "the midpoint" if ratio == 0.5 else f"the point {ratio:.2g} of the way from b"
        reading = self._target.reading(value)
        if cut.arrived[0]:
            verdict = f"is on the boundary ({reading}), so this pair is done"
        else:
            verdict = (
                f"is {self._target.side(value)} ({reading}), so it replaces {'a' if value <= 0 else 'b'}"
            )
        self._close(f"{which}: {point} {verdict}.", cut.number)

    def starts(self, x: Array) -> None:
        self._sketch.points(STARTS, x)
        self._close(f"Gradient steps start from {counted(len(x), 'point')} not yet on {self._edge}.")

    def gradient_step(self, step: GradientStep) -> None:
        self._legs.extend(np.stack([step.starts, step.points.x], axis=1))
        legs = np.array(self._legs)
        self._sketch.arrows(STEPS, legs[:, 0], legs[:, 1])
        self._found.extend(step.points.x[step.arrived])
        which = f"Step {step.number}" + (f" of point {step.rows[0] + 1}" if step.rows[0] else "")
        self._close(
            f"{which}: the point moves to where a straight boundary would be "
            f"({self._target.reading(step.values[0])}){', and is done' if step.arrived[0] else ''}.",
            step.number,
        )

    def jump(self, population: Population, rows: Indices, origins: Array, repairs: Repairs) -> None:
        self._found = list(repairs.points.x)
        self._sketch.arrows(JUMPS, origins, repairs.points.x)
        self._sketch.jumped(rows)
        failed = [outcome for outcome in map(Outcome, repairs.outcomes) if not outcome.succeeded]
        who = "The worst member jumps" if len(rows) == 1 else f"The {len(rows)} worst members jump"
        where = f"to what was found; one point {failed[0].words}" if failed else f"to {self._edge}"
        self._close(f"{who} {where}. It cost {counted(repairs.costs.sum(), 'evaluation')}.", 0, population)

    @property
    def _edge(self) -> str:
        return f"the boundary of {self._target.name}"

    def _ends(self, a: Array, b: Array) -> None:
        self._sketch.points(INSIDE, a)
        self._sketch.points(OUTSIDE, b)

    def _number(self, cut: Cut) -> None:
        """Label the lead pair's newest cut, then its two ends and its earlier cuts where there is room."""
        gap = _LABEL_GAP * np.abs(self._pairs[0, 0] - self._pairs[0, 1]).max()
        wanted = [(str(cut.number), cut.points.x[0]), ("a", cut.a[0]), ("b", cut.b[0]), *self._numbered]
        places = np.array([x for _, x in wanted])
        crowded = (np.abs(places[:, None] - places).max(axis=2) < gap).argmax(axis=1) < np.arange(len(wanted))
        shown = [label for label, hidden in zip(wanted, crowded, strict=True) if not hidden]
        self._sketch.points(CUTS, places[3:])
        self._sketch.labels(LABELS, places[~crowded], [text for text, _ in shown])
        if not crowded[1:3].all():
            self._numbered.append(wanted[0])

    def _close(self, caption: str, number: int = 0, population: Population | None = None) -> None:
        if self._found:
            self._sketch.points(FOUND, self._found)
        if self._target.constraint is not None:
            self._sketch.target(self._target.constraint)
        self._sketch.step(caption, population, dwell(self._search, number))
