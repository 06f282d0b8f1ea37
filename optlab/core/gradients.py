"""Slopes by finite differences, paid for in evaluations."""

from typing import NamedTuple

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.evaluator import Evaluator
from optlab.core.population import Population

#: The length of a probe, as a share of the box.
PROBE = 1e-6
_ROUNDING = 4 * np.finfo(float).eps


class Gradients(NamedTuple):
    """(n, dim) for f, and (n, constraints, dim). A slope that cannot be measured is 0."""

    f: Array
    constraints: Array


def gradient_cost(evaluate: Evaluator) -> int:
    """Evaluations per point: one for each variable that is not fixed."""
    return int(np.count_nonzero(evaluate.width))


def forward_differences(evaluate: Evaluator, points: Population, probe: float = PROBE) -> Gradients:
    """The gradients of f and of every constraint at `points`, from one batch of probes inside the box.

    A probe goes backwards where the upper bound is too near, and a whole unit along an integer variable.
    """
    slopes = np.zeros((*all_values(points).shape, points.x.shape[1]))
    free = np.flatnonzero(evaluate.width)
    if free.size and len(points):
        # Far from the origin, a probe must be long enough to survive rounding.
        length = np.minimum(np.maximum(probe * evaluate.width, 1e-10 * np.abs(points.x)), evaluate.width / 2)
        length[:, evaluate.integers] = 1.0
        length[points.x + length > evaluate.upper] *= -1
        slopes[..., free] = differences(evaluate, points, free, length[:, free])
    return Gradients(slopes[:, 0], slopes[:, 1:])


def differences(
    evaluate: Evaluator, points: Population, free: Indices, steps: Array, central: bool = False
) -> Array:
    """Slopes of f, g and h along the variables `free`, as (n, values, free), from one batch of probes.

    `steps` is (n, free) and signed. A probe that the box cuts short counts at its real length.
    """
    count, dim = points.x.shape
    each, sides = np.arange(len(free)), 2 if central else 1
    probes = np.empty((sides, count, len(free), dim))
    probes[:] = points.x[:, None]
    probes[0][:, each, free] += steps
    if central:
        probes[1][:, each, free] -= steps
    probed = evaluate(probes.reshape(-1, dim))

    places = probed.x.reshape(probes.shape)[:, :, each, free]
    values, here = all_values(probed).reshape(sides, count, len(free), -1), all_values(points)[:, None]
    with np.errstate(all="ignore"):
        rise = values[0] - (values[1] if central else here)
        measured = rise / (places[0] - (places[1] if central else points.x[:, free]))[..., None]
    real = np.isfinite(measured) & (np.abs(rise) > _ROUNDING * np.abs(here))
    return np.where(real, measured, 0.0).swapaxes(1, 2)


def all_values(points: Population) -> Array:
    """f, g and h side by side."""
    return np.concatenate([points.f[:, None], points.g, points.h], axis=1)
