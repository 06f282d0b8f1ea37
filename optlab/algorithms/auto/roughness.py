"""How far the values, and the slopes that came with the problem, can be trusted."""

from typing import NamedTuple

import numpy as np

from optlab.algorithms.auto.region import Region
from optlab.core.gradients import all_values
from optlab.core.population import Population

_PLACES = np.array([0.0, 0.23, 0.41, 0.78, 1.0])  # uneven, so that rounding errors do not line up
_LINE = 1e-5  # as a share of the way to a random point
_PARABOLA = np.vander(_PLACES, 3)
_FIT = np.linalg.pinv(_PARABOLA)


class Roughness(NamedTuple):
    #: The length of a central probe that outreaches it, as a share of the scale; 0 if values are smooth.
    probe: float = 0.0
    #: The same point gives other values each time.
    noisy: bool = False
    wrong_jacobian: bool = False


def measure_roughness(region: Region, point: Population, sample: Population) -> Roughness:
    """What a parabola along a very short line leaves unexplained is noise or rounding (Moré and Wild)."""
    evaluate, x = region.box.evaluate, point.x[0]
    step = _LINE * (region.box.uniform(1)[0] - x)
    step[evaluate.integers] = 0.0
    values = all_values(Population.join(point, evaluate(x + _PLACES[1:, None] * step)))
    others = all_values(sample)[np.isfinite(sample.violation)]
    if not np.isfinite(values).all() or len(others) < 2:
        return Roughness()
    rises = values - values[0]
    fit = _FIT @ rises
    error, size = np.abs(rises - _PARABOLA @ fit).max(axis=0), np.abs(values).max(axis=0)
    spread = np.median(np.abs(others - values[0]), axis=0) + error

    wrong = False
    if evaluate.has_jacobian:
        terms = evaluate.jacobian(x + step / 2) * step
        doubt = 0.01 * np.abs(terms).sum(axis=1) + 30 * error + 1e-12 * size
        wrong = bool((np.abs(terms.sum(axis=1) - rises[-1]) > doubt).any())
    # Single precision can also hide so short a line altogether.
    single = (values.astype(np.float32) == values).all(axis=0) & (values[0] * 64 % 1 != 0)
    error = np.maximum(error, 3e-8 * size * single)
    rough = error > np.maximum(1e-14 * size, 1e-11 * spread)
    if not rough.any():
        return Roughness(wrong_jacobian=wrong)
    noisy = bool((np.abs(all_values(evaluate(x))[0] - values[0]) > 1e-12 * size).any())
    # The error of a central difference is least near the cube root of the relative noise. Rounding
    # shrinks with the values, so it needs a shorter probe than noise does.
    share = float((error[rough] / spread[rough]).max())
    if noisy:
        return Roughness(0.3 * share ** (1 / 3), True, wrong)
    return Roughness(min(0.02 * share ** (1 / 3), 1e-3), False, wrong)


def at_pole(region: Region, point: Population) -> bool:
    """Whether f falls as much again each time that `point` is a thousand times nearer, as log x does at 0."""
    x, box = point.x[0], region.box
    step = region.scale(x).copy()
    step[box.evaluate.integers] = 0.0
    places = x + np.multiply.outer(np.outer([1, -1], np.logspace(-4, -13, 4)).ravel(), step)
    falls = -np.diff(box.evaluate(places).f.reshape(2, -1))
    return bool(((falls[:, :1] > 0) & (falls[:, 1:] > 0.9 * falls[:, :-1])).all(axis=1).any())
