"""Evaluated points, one to a row."""

from dataclasses import dataclass

import numpy as np

from optlab.core.arrays import Array, Indices, Mask

EQUALITY_TOLERANCE = 1e-4


def total_violation(g: Array, h: Array, bands: Array | float = EQUALITY_TOLERANCE) -> Array:
    """The sum of max(0, g) and max(0, |h| - band) for each row."""
    if not h.shape[1]:
        return np.add.reduce(np.maximum(g, 0.0), axis=1) if g.shape[1] else np.zeros(len(g))
    total = np.add.reduce(np.maximum(np.abs(h) - bands, 0.0), axis=1)
    return total + np.add.reduce(np.maximum(g, 0.0), axis=1) if g.shape[1] else total


@dataclass(slots=True, eq=False)
class Population:
    """Points with their values. It never holds NaN: an undefined point has infinite f and violation."""

    x: Array
    f: Array
    g: Array
    h: Array
    violation: Array
    #: (n, k) on a problem with several objectives, of which `f` is the first.
    objectives: Array | None = None

    def __len__(self) -> int:
        return len(self.f)

    @property
    def feasible(self) -> Mask:
        return self.violation == 0

    @property
    def constrained(self) -> bool:
        return bool(self.g.shape[1] or self.h.shape[1])

    @property
    def constraints(self) -> Array:
        """Signed values, inequalities first. Constraint `k` is a column of this everywhere."""
        return np.concatenate([self.g, self.h], axis=1)

    @property
    def violations(self) -> Array:
        """How far each constraint is from being met."""
        return np.maximum(np.concatenate([self.g, np.abs(self.h) - EQUALITY_TOLERANCE], axis=1), 0.0)

    def constraint_name(self, k: int) -> str:
        inequalities = self.g.shape[1]
        return f"g{k + 1}" if k < inequalities else f"h{k - inequalities + 1}"

    def _arrays(self) -> list[Array]:
        arrays = [self.x, self.f, self.g, self.h, self.violation]
        return arrays if self.objectives is None else [*arrays, self.objectives]

    def __getitem__(self, rows: int | np.integer | slice | Indices | Mask | list[int]) -> "Population":
        """A copy of some rows. One index gives a population of one."""
        if isinstance(rows, int | np.integer):
            rows = slice(rows, rows + 1 or None)
        if isinstance(rows, slice):
            return Population(*[array[rows].copy() for array in self._arrays()])
        return Population(*[array[rows] for array in self._arrays()])

    def copy(self) -> "Population":
        return self[:]

    def put(self, rows: int | np.integer | Indices | Mask | list[int], newcomers: "Population") -> None:
        """Overwrite `rows` with all of `newcomers`, in order."""
        if isinstance(rows, int | np.integer):
            rows = [int(rows)]
        for mine, theirs in zip(self._arrays(), newcomers._arrays(), strict=True):
            mine[rows] = theirs

    def accept(self, wins: Mask, rivals: "Population") -> None:
        """Row by row, take the rival where `wins` is true."""
        np.copyto(self.f, rivals.f, where=wins)
        np.copyto(self.violation, rivals.violation, where=wins)
        rows = wins[:, None]
        np.copyto(self.x, rivals.x, where=rows)
        if self.g.size:
            np.copyto(self.g, rivals.g, where=rows)
        if self.h.size:
            np.copyto(self.h, rivals.h, where=rows)
        if self.objectives is not None and rivals.objectives is not None:
            np.copyto(self.objectives, rivals.objectives, where=rows)

    @staticmethod
    def join(*parts: "Population") -> "Population":
        columns = zip(*(part._arrays() for part in parts), strict=True)
        return Population(*[np.concatenate(arrays) for arrays in columns])
