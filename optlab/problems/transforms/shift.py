"""Moving a test function's optimum."""

import hashlib
from dataclasses import replace
from itertools import count

import numpy as np

from optlab.core.arrays import Array
from optlab.core.problem import Problem, Values, batch_problem
from optlab.problems.functions.define import PlainInfo, Range


def shifted(problem: Problem, seed: int) -> Problem:
    """The same function in the same box, moved so that its first optimum lies at a place that `seed` picks.

    Unless the function is known to fall no lower outside its box, it wraps round: what leaves on one
    side comes back on the other. Either way the least value in the box stays the same.
    """
    info = problem.info
    low, high = problem.bounds.T
    width = high - low
    old = np.array(info.optima[0], dtype=float)
    new = low + width * _fractions(seed, problem.dim)
    reachable = info.reachable_optima if isinstance(info, PlainInfo) else ()
    wraps = not reachable

    def move(x: Array, start: Array, end: Array) -> Array:
        # In two steps, so that the optimum maps exactly.
        moved = (x - start) + end
        return moved - width * np.floor((moved - low) / width) if wraps else moved

    def batch(x: Array) -> Values:
        return problem.batch(move(x, new, old))

    optima = move(np.array(reachable or info.optima, dtype=float), old, new)
    moved_info = replace(
        info,
        title=f"{info.title}, shifted",
        formula=tuple(_formula(objective, new - old, wraps) for objective in info.formula),
        optima=optima[((low <= optima) & (optima <= high)).all(axis=1)].tolist(),
        view=info.view and _view(info.view, new - old, problem.bounds),
    )
    return batch_problem(batch, problem.bounds, moved_info)


def _fractions(seed: int, dim: int) -> Array:
    """A place in the unit box, a tenth or more from the walls and the centre, and off every diagonal.

    Links hold the seed, so this must never change: hence a hash and no random generator.
    """
    offsets: list[float] = []
    draws = count()
    while len(offsets) < dim:
        digest = hashlib.sha256(f"{seed}:{next(draws)}".encode()).digest()
        offset = 0.8 * int.from_bytes(digest[:6], "big") / 2**48 - 0.4
        if abs(offset) >= 0.1 and not (offsets and abs(abs(offset) - abs(offsets[-1])) < 0.05):
            offsets.append(offset)
    return 0.5 + np.array(offsets)


def _view(view: tuple[Range, Range], step: Array, bounds: Array) -> tuple[Range, Range]:
    """The view follows the optimum as far as the box lets it."""
    ranges = np.array(view, dtype=float)
    room = bounds[:2] - ranges
    (left, right), (bottom, top) = (ranges + np.clip(step[:2], *room.T)[:, None]).tolist()
    return (left, right), (bottom, top)


def _formula(objective: str, step: Array, wraps: bool) -> str:
    shown = [f"{each:.4g}" for each in step[:3]] + [r"\dots"] * (len(step) > 3)
    note = r"\text{, wrapped round the box}" if wraps else ""
    moved = rf"f(x) = f_0(x - s){note},\quad s \approx ({', '.join(shown)})"
    return rf"\begin{{gathered}} {moved} \\ {objective.replace('f(x)', 'f_0(x)', 1)} \end{{gathered}}"
