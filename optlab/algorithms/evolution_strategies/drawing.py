"""How PAES and I-PAES show a step and a cut."""

import numpy as np

from optlab.algorithms.evolution_strategies.archive import Individuals
from optlab.core.arrays import Array, Indices, Mask
from optlab.core.marks import Layer
from optlab.core.sketch import Sketch

BOX = Layer("search box", "red", size=1.5)
OLD_BOX = Layer("cut", "grey", dashed=True)
SURVIVORS = Layer("cut", "green", "ring", size=1.7, dashed=True)
CHILDREN = Layer("children", "orange", size=0.65)
MUTATION = Layer("mutation", "green", size=1.2)
JUMPS = Layer("mutation", "green", dashed=True)
DROPPED = Layer("dropped", "grey", "cross")
GRID = Layer("grid", "grey", size=0.3, plane="objectives")
CELLS = Layer("grid", "sky", size=0.5, filled=True, plane="objectives")
MUTATION_IN_PLANE = Layer("mutation", "green", size=1.2, plane="objectives")
DROPPED_IN_PLANE = Layer("dropped", "grey", "cross", plane="objectives")
_MOST_DIVISIONS_RULED = 32
_ALONG = np.eye(2, dtype=bool)[:, None]


def draw_grid(sketch: Sketch, archive: Individuals) -> None:
    """The occupied cells, darker where crowded. Several constraints share one axis, so cells can overlap."""
    if len(archive) < 2:
        return
    grid = archive.grid
    step = grid.span / grid.divisions
    occupied = grid.counts.nonzero()[0]
    corners = grid.low + step * grid.bins[occupied]
    crowding = grid.counts[occupied] / max(grid.counts.max(), 3)
    sketch.boxes(CELLS, *_project(np.array([corners, corners + step]), archive), shades=crowding)
    if grid.divisions <= _MOST_DIVISIONS_RULED:
        ticks = _project(grid.low + step * np.arange(grid.divisions + 1)[:, None], archive)
        starts, ends = (np.where(_ALONG, end, ticks).reshape(-1, 2) for end in (ticks[0], ticks[-1]))
        sketch.segments(GRID, starts, ends)


def draw_step(sketch: Sketch, pool: Individuals, parents: Indices, kept: Indices, whole: bool) -> None:
    """`pool` is the old archive followed by a child of each of `parents`; `kept` is the new archive."""
    settled, x, plane = len(pool) - len(parents), pool.members.x, _project(pool.scores, pool)
    newcomers = kept[kept >= settled]
    dropped = _all_but(kept, len(pool))[:settled].nonzero()[0]
    child = newcomers[0] if newcomers.size else settled
    parent = parents[child - settled]
    sketch.points(CHILDREN, x[settled:])
    sketch.arrows(MUTATION, x[parent], x[child])
    if whole:
        sketch.boxes(JUMPS, x[parent] - pool.sigma[child], x[parent] + pool.sigma[child])
    if np.isfinite(pool.members.violation[child]):
        sketch.arrows(MUTATION_IN_PLANE, plane[parent], plane[child])
    sketch.points(DROPPED, x[dropped])
    sketch.points(DROPPED_IN_PLANE, plane[dropped])
    sketch.series("archive", {"members": len(kept), "feasible": int(pool.members.feasible[kept].sum())})
    sketch.say(
        f"{newcomers.size} of {len(parents)} children enter the archive and push out {dropped.size}; "
        f"it now holds {len(kept)}."
    )


def draw_cut(sketch: Sketch, archive: Individuals, survivors: Indices, old_box: tuple[Array, Array]) -> None:
    x, dropped = archive.members.x[survivors], _all_but(survivors, len(archive))
    sketch.boxes(OLD_BOX, *old_box)
    sketch.boxes(SURVIVORS, x.min(axis=0), x.max(axis=0))
    sketch.points(SURVIVORS, x)
    sketch.points(DROPPED, archive.members.x[dropped])
    sketch.points(DROPPED_IN_PLANE, _project(archive.scores[dropped], archive))


def _all_but(rows: Indices, count: int) -> Mask:
    return np.bincount(rows, minlength=count) == 0


def _project(scores: Array, like: Individuals) -> Array:
    """Score vectors in the objective plane: the first two objectives, or f and the violation."""
    if like.members.objectives is not None:
        return scores[..., :2]
    violation = np.maximum(scores[..., 1:], 0.0).sum(axis=-1, keepdims=True)
    return np.concatenate([scores[..., :1], violation], axis=-1)
