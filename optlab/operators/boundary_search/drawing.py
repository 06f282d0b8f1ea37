"""The frames of a boundary operator: its pairs or starting points, each cut or step, and the jump."""

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.core.trace import Approach, Section
from optlab.operators.boundary_search.bisection import Cut
from optlab.operators.boundary_search.gradient_projection import GradientStep
from optlab.operators.boundary_search.target import Target
from optlab.operators.narration import counted, dwell
from optlab.operators.repair import Outcome, Repairs

PAIRS = Layer("pairs", "ink", size=0.7, dashed=True)
BRACKET = Layer("bracket", "ink", size=2.0)
INSIDE = Layer("inside end, a", "green", "square", size=1.3)
OUTSIDE = Layer("outside end, b", "red", "triangle", size=1.5)
CUTS = Layer("earlier cuts", "ink", "circle", size=0.6)
LABELS = Layer("bracket", "ink", size=1.3)
LATEST = Layer("newest cut", "yellow", "diamond", size=1.4)
STEPS = Layer("gradient steps", "ink", size=1.5)
STARTS = Layer("starting points", "red", "triangle", size=1.5)
FOUND = Layer("boundary points", "pink", "diamond", size=1.5)
JUMPS = Layer("jumps", "pink", dashed=True)
#: A label is left out where it would be nearer to another than this share of the pair's length.
_LABEL_GAP = 0.06


class BoundaryFrames:
    """Draws one call of an operator. The captions and the section follow the first pair or point."""

    def __init__(self, search: Search, target: Target) -> None:
        self._search, self._sketch, self._target = search, search.sketch, target
        self._found: list[Array] = []
        self._numbered: list[tuple[str, Array]] = []
        self._legs: list[Array] = []
        self._approach: Approach | None = None

    def pairs(self, a: Population, b: Population) -> None:
        inside, outside = a.x, b.x
        self._begin(Population.join(a[0], b[0]))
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
        if cut.rows[0]:
            return self._others(f"Cut {cut.number}", "pair", cut)
        self._number(cut)
        self._follow(cut)

        value, ratio = cut.values[0], cut.ratios[0]
        point = "the midpoint" if ratio == 0.5 else f"the point {ratio:.2g} of the way from b"
        reading = self._target.reading(value)
        if cut.arrived[0]:
            verdict = f"is on the boundary ({reading}), so this pair is done"
        else:
            verdict = (
                f"is {self._target.side(value)} ({reading}), so it replaces {'a' if value <= 0 else 'b'}"
            )
        return self._close(f"Cut {cut.number}: {point} {verdict}.", cut.number)

    def starts(self, points: Population) -> None:
        self._begin(points[0])
        self._sketch.points(STARTS, points.x)
        self._close(f"Gradient steps start from {counted(len(points), 'point')} not yet on {self._edge}.")

    def gradient_step(self, step: GradientStep) -> None:
        self._legs.extend(np.stack([step.starts, step.points.x], axis=1))
        legs = np.array(self._legs)
        self._sketch.arrows(STEPS, legs[:, 0], legs[:, 1])
        self._found.extend(step.points.x[step.arrived])
        if step.rows[0]:
            return self._others(f"Step {step.number}", "point", step)
        self._follow(step)
        return self._close(
            f"Step {step.number}: the point moves to where a straight boundary would be "
            f"({self._target.reading(step.values[0])}){', and is done' if step.arrived[0] else ''}.",
            step.number,
        )

    def jump(self, population: Population, rows: Indices, origins: Array, repairs: Repairs) -> None:
        self._found, self._approach = list(repairs.points.x), None
        self._sketch.arrows(JUMPS, origins, repairs.points.x)
        self._sketch.jumped(rows)
        failed = [outcome for outcome in map(Outcome, repairs.outcomes) if not outcome.succeeded]
        who = "The worst member jumps" if len(rows) == 1 else f"The {len(rows)} worst members jump"
        where = f"to what was found; one point {failed[0].words}" if failed else f"to {self._edge}"
        self._close(f"{who} {where}. It cost {counted(repairs.costs.sum(), 'evaluation')}.", 0, population)

    @property
    def _edge(self) -> str:
        return f"the boundary of {self._target.name}"

    def _begin(self, given: Population) -> None:
        values = self._target.values(given).tolist()
        self._approach = Approach(self._target.constraint, list(given.x), values, bracketed=len(given) == 2)

    def _follow(self, step: Cut | GradientStep) -> None:
        assert self._approach is not None
        self._approach.points.append(step.points.x[0])
        self._approach.values.append(float(step.values[0]))
        self._approach.arrived = bool(step.arrived[0])

    def _others(self, which: str, noun: str, step: Cut | GradientStep) -> None:
        others = counted(len(step.rows), f"other {noun}")
        self._close(
            f"{which}: the first {noun} has ended, and the search goes on with {others}.", step.number
        )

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
        if self._approach:
            self._sketch.section = Section(self._approach, self._approach.steps)
        self._sketch.step(caption, population, dwell(self._search, number))
