"""The stiffness method for pin-jointed trusses, and their picture."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.marks import Drawing, Layer

BARS = Layer("Bars: red pulled, blue pressed")
SUPPORTS = Layer("Supports", "ink", "triangle", size=1.6)
JOINTS = Layer("Joints", "ink", size=0.5)
LOADS = Layer("Loads", "orange", size=1.5)
BENT = Layer("Under load (exaggerated)", "grey", dashed=True, shown=False)

#: Where the x, y and z axes of a truss in space point on the page.
_OBLIQUE = np.array([(1, -0.1), (0.5, 0.3), (0, 1)])
#: Stiffness matrices are solved so many at a time, which bounds the memory of a large batch.
_CHUNK = 500


@dataclass(frozen=True, eq=False)
class Truss:
    """Nodes are counted from 1, as in the literature. Buckling is ignored."""

    nodes: Sequence[Sequence[float]]
    pinned: Sequence[int]
    #: The bars, as pairs of nodes, in groups that share one area.
    groups: Sequence[Sequence[tuple[int, int]]]
    #: For each load case, the force at each loaded node.
    loads: Sequence[Mapping[int, Sequence[float]]]
    young: float
    density: float
    stress_limit: float
    move_limit: float
    #: The (node, axis) pairs whose movement is limited; by default every free one.
    watched: Sequence[tuple[int, int]] = ()

    @cached_property
    def places(self) -> Array:
        return np.array(self.nodes, dtype=float)

    @cached_property
    def freedoms(self) -> list[tuple[int, int]]:
        """The (node, axis) of each unknown."""
        return [
            (node + 1, axis) for node, axis in np.ndindex(self.places.shape) if node + 1 not in self.pinned
        ]

    @cached_property
    def _free(self) -> Indices:
        return np.array([(node - 1) * self.places.shape[1] + axis for node, axis in self.freedoms])

    @cached_property
    def _watched(self) -> Indices:
        return np.array([self.freedoms.index(pair) for pair in self.watched or self.freedoms])

    @cached_property
    def _ends(self) -> Indices:
        return np.concatenate([np.array(group) for group in self.groups]).T - 1

    @cached_property
    def _group_of(self) -> Indices:
        return np.repeat(np.arange(len(self.groups)), [len(group) for group in self.groups])

    @cached_property
    def _lengths(self) -> Array:
        return np.linalg.norm(self.places[self._ends[1]] - self.places[self._ends[0]], axis=1)

    @cached_property
    def _strains(self) -> Array:
        """(bars, unknowns): the strain of each bar per unit of each movement."""
        start, end = self._ends
        pull = (self.places[end] - self.places[start]) / self._lengths[:, None] ** 2
        rows = np.zeros((len(pull), *self.places.shape))
        rows[np.arange(len(pull)), start], rows[np.arange(len(pull)), end] = -pull, pull
        return rows.reshape(len(pull), -1)[:, self._free]

    @cached_property
    def _stiffnesses(self) -> Array:
        """(groups, unknowns²): what a unit of area in each group adds to the stiffness matrix."""
        each = np.einsum("e,ei,ej->eij", self.young * self._lengths, self._strains, self._strains)
        return np.array([each[self._group_of == i].sum(axis=0).ravel() for i in range(len(self.groups))])

    @cached_property
    def _forces(self) -> Array:
        """(unknowns, cases)"""
        return np.array(
            [
                [case[node][axis] if node in case else 0.0 for case in self.loads]
                for node, axis in self.freedoms
            ]
        )

    def weight(self, areas: Array) -> Array:
        return self.density * (areas[:, self._group_of] * self._lengths).sum(axis=1)

    def movements(self, areas: Array) -> Array:
        """(n, groups) -> (n, unknowns, cases); undefined where an area is not positive."""
        size = len(self.freedoms)
        moves = np.full((len(areas), *self._forces.shape), np.nan)
        sound = np.flatnonzero(((areas > 0) & (areas < np.inf)).all(axis=1))
        for start in range(0, len(sound), _CHUNK):
            rows = sound[start : start + _CHUNK]
            # A product per design, so that its last digits do not depend on the size of the batch.
            stiffness = (areas[rows, None] @ self._stiffnesses).reshape(-1, size, size)
            moves[rows] = np.linalg.solve(stiffness, self._forces[None])
        return moves

    def stresses(self, moves: Array) -> Array:
        """(n, bars, cases), positive in tension."""
        return self.young * (self._strains @ moves)

    def constraints(self, moves: Array) -> Array:
        """Each stress and then each watched movement over its limit, less 1; case by case."""
        shares = [self.stresses(moves) / self.stress_limit, moves[:, self._watched] / self.move_limit]
        return (
            np.concatenate([np.abs(s[:, :, i]) for s in shares for i in range(len(self.loads))], axis=1) - 1
        )

    def draw(self, areas: Array) -> Drawing:
        """Bars as wide as their areas, shaded by their worst stress over the limit."""
        moves = self.movements(areas[None])[0]
        stresses = self.stresses(moves)
        worst = stresses[np.arange(len(stresses)), np.abs(stresses).argmax(axis=1)]
        flatten = _OBLIQUE if self.places.shape[1] == 3 else np.eye(2)
        page = self.places @ flatten
        span = np.ptp(page, axis=0).max()
        # The first load case, with a movement at the limit drawn as a twentieth of the truss.
        shifts = np.zeros(self.places.size)
        shifts[self._free] = moves[:, 0] / max(self.move_limit, np.abs(moves[:, 0]).max()) * span / 20
        bent = page + shifts.reshape(self.places.shape) @ flatten

        drawing = Drawing()
        drawing.segments(BENT, *bent[self._ends])
        drawing.segments(
            BARS,
            *page[self._ends],
            sizes=0.3 + 4.7 * areas[self._group_of] / areas.max(),
            shades=np.clip(worst / self.stress_limit, -1, 1),
        )
        drawing.points(JOINTS, page)
        drawing.points(SUPPORTS, page[np.array(self.pinned) - 1])
        tails = page[[node - 1 for case in self.loads for node in case]]
        forces = np.array([force for case in self.loads for force in case.values()]) @ flatten
        sizes = np.linalg.norm(forces, axis=1, keepdims=True)
        # By the square root, so that the smallest load still shows.
        drawing.arrows(LOADS, tails, tails + forces / np.sqrt(sizes * sizes.max()) * span / 6)
        return drawing
