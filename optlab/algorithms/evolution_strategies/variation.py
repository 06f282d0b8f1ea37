"""Recombination, self-adaptation and rotation for the evolution strategies."""

import math
from functools import cache

import numpy as np

from optlab.core.arrays import Array, Indices

RECOMBINATIONS = {
    "none": "None",
    "local-discrete": "Discrete, one mate",
    "global-discrete": "Discrete, a mate per component",
    "local-intermediate": "Midpoint, one mate",
    "global-intermediate": "Midpoint, a mate per component",
    "local-generalised": "Random blend, one mate",
    "global-generalised": "Random blend, a mate per component",
}


def recombine(
    kind: str, values: Array, parents: Indices, mates: Indices, rng: np.random.Generator
) -> tuple[Array, Indices]:
    """A row of `values` for each child (equations 5 to 11), and the rows of the mates that it had.

    A local kind uses the child's entry in `mates`; a global kind draws a mate for each component.
    """
    own = values.take(parents, axis=0)
    if kind == "none":
        return own, parents[:, None]
    reach, _, blend = kind.partition("-")
    used = mates[:, None] if reach == "local" else rng.integers(len(values), size=own.shape)
    theirs = values[used, np.arange(values.shape[1])]
    if blend == "discrete":
        return np.where(rng.random(own.shape) < 0.5, own, theirs), used
    share = 0.5 if blend == "intermediate" else rng.random(used.shape)
    return own + share * (theirs - own), used


def mutate_steps(sigma: Array, learning_rate: float, rng: np.random.Generator) -> Array:
    """σ·exp(τ′·z + τ·zᵢ), with z drawn once per row and zᵢ per component."""
    count, dim = sigma.shape
    shared = learning_rate / math.sqrt(2 * dim) * rng.standard_normal((count, 1))
    own = learning_rate / math.sqrt(2 * math.sqrt(dim)) * rng.standard_normal((count, dim))
    return sigma * np.exp(shared + own)


def rotate(vectors: Array, angles: Array) -> Array:
    """Turn each row by its own angles, in the planes (1, 2), (1, 3), ... (n - 1, n) one after another."""
    turned, cos, sin = vectors.T.copy(), np.cos(angles.T), np.sin(angles.T)
    for planes, i, j in _waves(len(turned)):
        a, b = turned[i], turned[j]
        turned[i], turned[j] = a * cos[planes] - b * sin[planes], a * sin[planes] + b * cos[planes]
    return turned.T


@cache
def _waves(dim: int) -> list[tuple[Indices, Indices, Indices]]:
    """Planes with the same i + j share no axis, so they can turn at once without changing the outcome."""
    i, j = np.triu_indices(dim, 1)
    waves = (np.flatnonzero(i + j == total) for total in range(1, 2 * dim - 2))
    return [(planes, i[planes], j[planes]) for planes in waves]
