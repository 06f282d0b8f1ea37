"""The record of a run, frame by frame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.marks import Layer, Mark
from optlab.core.population import Population

if TYPE_CHECKING:
    import pandas as pd


class Table(NamedTuple):
    """A few rows of text beside the picture. `groups` colours cells as it does marks; -1 is plain."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    groups: Sequence[Sequence[int]] | None = None


class Felt(NamedTuple):
    """The landscape as a handler makes it feel: f where the excess is tolerated, and elsewhere
    `weight` times the excess on top of f or, if there is a `floor`, on top of that."""

    tolerance: float = 0.0
    weight: float = 1.0
    floor: float | None = None


class FeltWalls(Felt):
    """Each constraint c adds a wall of its own to f: steepness * ((c + shift)² − shift²),
    which is zero on the boundary. An inequality's wall is level where c + shift is below zero."""

    #: A row (steepness, shift) for each constraint.
    walls: Array


class Causes(NamedTuple):
    """What put each member where it is, shown when that member is picked out.

    `points` is (k, members, dim), NaN where there is nothing to tell. With `layers` they are the corners
    of a chain of forces; without, they are the member's parents.
    """

    points: Array
    layers: tuple[Layer, ...] = ()


@dataclass(eq=False)
class Approach:
    """One search for a boundary, which its frames share. The player draws a plane that holds it."""

    #: Whose boundary is sought; None is that of the whole feasible region.
    constraint: int | None
    #: The inside and the outside end of a pair, or the one start of gradient steps; then each point tried.
    points: list[Array]
    values: list[float]
    bracketed: bool = True
    arrived: bool = False

    @property
    def steps(self) -> int:
        return len(self.points) - (2 if self.bracketed else 1)


class Section(NamedTuple):
    """A frame shows `approach` after this many of its steps."""

    approach: Approach
    steps: int


@dataclass(frozen=True, eq=False)
class Members:
    """The population as one or more frames show it."""

    population: Population
    #: A member moved from one frame to another only if its number here is the same in both.
    lives: Indices
    groups: Array | None = None
    sizes: Array | None = None
    causes: Causes | None = None

    @property
    def nbytes(self) -> int:
        p = self.population
        return 1500 + p.x.nbytes + p.g.nbytes + p.h.nbytes + 5 * p.f.nbytes


@dataclass(eq=False, slots=True)
class Frame:
    generation: int
    evaluations: int
    members: Members
    best: Population
    caption: str
    marks: Sequence[Mark] = ()
    #: Chart title -> line name -> value.
    series: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    #: The constraint that an operator is working on.
    target: int | None = None
    felt: Felt | None = None
    #: A step inside a generation, such as one cut of a boundary search.
    inner: bool = False
    #: How long it stays on screen, relative to a generation.
    dwell: float = 1.0
    section: Section | None = None


def every_nth_generation(frames: Sequence[Frame], stride: int) -> list[Frame]:
    """Whole generations, so that no operator step loses its start or end; and the last frame."""
    return [frame for frame in frames[:-1] if frame.generation % stride == 0] + list(frames[-1:])


@dataclass(frozen=True, eq=False)
class Trace:
    """What the player draws. In a long run only every `stride`-th generation is kept."""

    frames: Sequence[Frame]
    stride: int = 1
    #: What the members are called.
    cast: str = "points"
    #: Whether they travel from generation to generation, or are replaced.
    glides: bool = False
    #: False for steps that were drawn outside a run, which the player shows as they are.
    whole_run: bool = False

    def __len__(self) -> int:
        return len(self.frames)

    def to_frame(self) -> "pd.DataFrame":
        """A row per frame and member: frame, evaluations, member, x1..xn, f, violation."""
        import pandas as pd

        shown = [frame.members.population for frame in self.frames]
        counts = [len(population) for population in shown]
        everyone = Population.join(*shown)
        columns = {
            "frame": np.repeat(np.arange(len(shown)), counts),
            "evaluations": np.repeat([frame.evaluations for frame in self.frames], counts),
            "member": np.concatenate([np.arange(count) for count in counts]),
            **{f"x{i + 1}": column for i, column in enumerate(everyone.x.T)},
            "f": everyone.f,
            "violation": everyone.violation,
        }
        return pd.DataFrame(columns)
