"""Where algorithms and operators put what they want shown, and where frames are made of it."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import NO_ROWS, Array, Indices, Mask
from optlab.core.evaluator import Evaluator
from optlab.core.marks import Drawing, Layer
from optlab.core.population import Population
from optlab.core.trace import Causes, Felt, Frame, Members, Section, Table, Trace, every_nth_generation

_MOST_FRAMES = 3000
_MOST_BYTES = 40_000_000
_MOST_INNER_STEPS = 250


class Sketch(Drawing):
    """False when the run is not traced, so put all drawing under `if sketch:`.

    What is drawn or said goes on the next frame: the one of the next `yield`, or of the next `step`.
    If members `glide`, each is taken to have moved from frame to frame unless it `jumped`.
    """

    def __init__(self, evaluator: Evaluator, on: bool = True, glide: bool = False) -> None:
        super().__init__()
        self.glide = glide
        self.felt: Felt | None = None
        #: While this is set, methods are told not to draw; `end_generation` still keeps the members.
        self.muted = False
        self._evaluator = evaluator
        self._on = on
        self._frames: list[Frame] = []
        self._bytes = 0
        self._stride = 1
        self._generation = 0
        self._inner_steps = 0
        self._members: Members | None = None
        self._lives: Indices = NO_ROWS
        self._room_for_causes = _MOST_BYTES // 4
        self._asides: list[str] = []
        self._series: dict[str, Mapping[str, float]] = {}
        self._clear()

    def __bool__(self) -> bool:
        return self._on and not self.muted

    def _clear(self) -> None:
        self.marks = []
        self._sentence = ""
        self._tables: list[Table] = []
        self._target: int | None = None
        self.section: Section | None = None
        self._groups: Array | None = None
        self._sizes: Array | None = None
        self._causes: Causes | None = None

    def say(self, sentence: str) -> None:
        """What just happened, in one plain sentence with this frame's numbers."""
        self._sentence = sentence

    def aside(self, sentence: str) -> None:
        """A remark after the generation's own sentence, such as why an operator did nothing."""
        self._asides.append(sentence)

    def series(self, title: str, value: float | Mapping[str, float]) -> None:
        """This generation's value on a small chart; a mapping gives the chart several lines."""
        self._series[title] = dict(value) if isinstance(value, Mapping) else {title: float(value)}

    def table(
        self,
        title: str,
        columns: Sequence[str],
        rows: Sequence[Sequence[str]],
        groups: Sequence[Sequence[int]] | None = None,
    ) -> None:
        self._tables.append(Table(title, columns, rows, groups))

    def target(self, constraint: int) -> None:
        """Highlight the constraint being worked on."""
        self._target = int(constraint)

    def members(self, groups: ArrayLike | None = None, sizes: ArrayLike | None = None) -> None:
        """Colour the members by group (0, 1, ...), or scale them (1 is usual)."""
        self._groups = None if groups is None else np.array(groups, dtype=float)
        self._sizes = None if sizes is None else np.array(sizes, dtype=float)

    def forces(self, starts: ArrayLike, forces: Mapping[Layer, ArrayLike]) -> None:
        """The vectors, each (members, dim), that moved every member; drawn for the one that is picked out."""
        self._causes = Causes(np.array([starts, *forces.values()], dtype=float).cumsum(axis=0), tuple(forces))

    def parents(self, parents: ArrayLike, born: Mask | None = None) -> None:
        """The points, (k, members, dim), that made the members who were `born` (by default all)."""
        points = np.array(parents, dtype=float)
        self._causes = Causes(points if born is None else np.where(born[:, None], points, np.nan))

    def jumped(self, rows: Indices | Mask | None = None) -> None:
        """These members (by default all) were relaunched or replaced: no trail leads to their new place."""
        if rows is None or (rows.dtype == bool and len(rows) != len(self._lives)):
            self._lives = self._lives + 1
        elif self._lives.size:
            self._lives[rows] += 1

    def step(self, sentence: str, population: Population | None = None, dwell: float = 1.0) -> None:
        """Close a frame inside a generation. It shows `population`, or else the members last shown."""
        self._inner_steps += 1
        if population is not None and self._groups is None and self._sizes is None:
            self._keep_looks(population)
        if self._inner_steps <= _MOST_INNER_STEPS:
            self._close(sentence, population, inner=True, dwell=dwell)
        self._clear()

    def end_generation(self, population: Population) -> None:
        """Called by the run at each `yield`."""
        sentence = self._sentence or (
            f"{len(population)} points {'have been updated' if self._generation else 'start the search'}."
        )
        self._close(" ".join([sentence, *self._asides]), population)
        self._clear()
        self._asides, self._series, self._inner_steps = [], {}, 0
        self._generation += 1
        while (len(self._frames) > _MOST_FRAMES or self._bytes > _MOST_BYTES) and (
            self._stride < self._generation
        ):
            self._stride *= 2
            self._frames = [frame for frame in self._frames if frame.generation % self._stride == 0]
            self._bytes = sum(map(_size, self._frames))

    def finish(self, sentence: str, population: Population, cast: str = "points") -> Trace:
        """Add the last frame and give the trace."""
        self._clear()
        self._series = {}
        self._keep_looks(population)
        self._generation = max(0, self._generation - 1)
        last = self._frame(sentence, population, inner=False, dwell=1.0)
        return Trace(
            every_nth_generation([*self._frames, last], self._stride), self._stride, cast, self.glide, True
        )

    def trace(self, cast: str = "points") -> Trace:
        """The frames so far, for steps that are drawn outside a run."""
        return Trace(list(self._frames), self._stride, cast, self.glide)

    def _keep_looks(self, population: Population) -> None:
        if self._members is not None and len(self._members.population) == len(population):
            self._groups, self._sizes = self._members.groups, self._members.sizes

    def _close(
        self, caption: str, population: Population | None, inner: bool = False, dwell: float = 1.0
    ) -> None:
        if self._on and (population is not None or self._members is not None):
            frame = self._frame(caption, population, inner, dwell)
            if self._generation % self._stride == 0:
                self._frames.append(frame)
                self._bytes += _size(frame)

    def _frame(self, caption: str, population: Population | None, inner: bool, dwell: float) -> Frame:
        if population is not None:
            looks = self._groups, self._sizes, self._causes_of(population)
            self._members = Members(population.copy(), self._track(population), *looks)
        assert self._members is not None and self._evaluator.best is not None
        return Frame(
            self._generation,
            self._evaluator.meter.evaluations,
            self._members,
            self._evaluator.best,
            caption,
            self.marks,
            {} if inner else self._series,
            self._tables,
            self._target,
            self.felt,
            inner,
            dwell,
            self.section,
        )

    def _causes_of(self, population: Population) -> Causes | None:
        """They have room of their own, so that they never cost the trace a frame."""
        if not self._causes or self._causes.points.shape[1:] != population.x.shape:
            return None
        self._room_for_causes -= self._causes.points.nbytes
        return self._causes if self._room_for_causes >= 0 else None

    def _track(self, population: Population) -> Indices:
        if len(self._lives) != len(population):
            self._lives = np.full(len(population), self._lives.max(initial=0) + 1)
        elif not self.glide and self._members is not None:
            self._lives += (self._members.population.x != population.x).any(axis=1)
        return self._lives.copy()


def _size(frame: Frame) -> int:
    return 1000 + frame.members.nbytes + sum(mark.nbytes for mark in frame.marks)
