"""Bounds, starting points and whole-number variables, and the box that stands in for open bounds."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from optlab.core.arrays import Array, Indices
from optlab.core.errors import OptlabError, warn

#: An open end is put this far from the start, times the start's own size if that is above 1.
_REACH = 10.0
_PAIRS = "bounds must hold a (low, high) pair per variable, such as [(-5, 5), (0, None)]."
_ZIP = "For a list of lows and a list of highs, write bounds=list(zip(lows, highs))."


def read_starts(x0: Any) -> Array | None:
    """One point or several, as (k, dim)."""
    if x0 is None:
        return None
    try:
        starts = np.array(x0, dtype=float, ndmin=2) if not np.iscomplexobj(x0) else np.empty(0)
    except (TypeError, ValueError):
        starts = np.empty(0)
    if starts.ndim != 2 or not starts.size or not np.isfinite(starts).all():
        raise OptlabError(
            f"x0 must be a point of finite numbers, such as [1, 1], or a list of such points, not {x0!r:.60}."
        )
    return starts


def read_limits(bounds: Any, names: Sequence[str] = (), dim: int | None = None) -> Array:
    """(dim, 2), with infinity for an open end. If `dim` is known, one pair serves for every variable."""
    if bounds is None and dim:
        return np.tile([-np.inf, np.inf], (dim, 1))
    if bounds is None:
        raise OptlabError("Give a starting point x0, or bounds with a (low, high) pair per variable.")
    box = _table(bounds, dim)
    if dim and len(box) == 1:
        box = box.repeat(dim, axis=0)
    for i, (low, high) in enumerate(box.tolist()):
        name, pair = names[i] if names else f"x{i + 1}", f"({low:g}, {high:g})"
        if low > high:
            raise OptlabError(f"The bounds of {name} are reversed, {pair}; put the lower first.")
        if math.isnan(high - low) or (math.isinf(high - low) and math.isfinite(low) and math.isfinite(high)):
            raise OptlabError(
                f"The bounds of {name} are {pair}; give two finite numbers, or None for an open end."
            )
    return box


def _table(bounds: Any, dim: int | None) -> Array:
    try:
        if hasattr(bounds, "lb"):
            ends = np.column_stack(np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)))
        else:
            listed = list(bounds) if isinstance(bounds, Iterable) and not hasattr(bounds, "shape") else bounds
            ends = np.array(listed, dtype=object, ndmin=2 if dim else 0)
        if (
            ends.ndim == 2
            and ends.shape[1] == 2
            and len(ends)
            and not isinstance(bounds, str | Mapping | set)
        ):
            return np.array(
                [(-np.inf if a is None else a, np.inf if b is None else b) for a, b in ends], dtype=float
            )
    except (TypeError, ValueError, OverflowError):
        raise OptlabError(_PAIRS) from None
    raise OptlabError(_PAIRS)


def check_pairs(bounds: Any) -> None:
    """With two variables, (lows, highs) has the shape of two pairs. Object where that is the likelier."""
    try:
        lows, highs = np.array(bounds, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return
    lows = np.where(np.isnan(lows).all(), -np.inf, lows)
    highs = np.where(np.isnan(highs).all(), np.inf, highs)
    if lows.ndim != 1 or not (lows < highs).all():
        return
    if len(lows) != 2:
        raise OptlabError(f"{_PAIRS} {_ZIP}")
    (a, b), (c, d) = lows.tolist(), highs.tolist()
    if a > b or c > d:
        name, low, high = ("x1", a, b) if a > b else ("x2", c, d)
        raise OptlabError(
            f"The bounds of {name} are reversed, ({low:g}, {high:g}); put the lower first. {_ZIP}"
        )
    fixed = a == b and c == d and math.isfinite(a + c)
    as_least_squares = isinstance(bounds, tuple) and not any(isinstance(each, tuple) for each in bounds)
    reading = f"The bounds are read as a (low, high) pair per variable: [{a:g}, {b:g}] and [{c:g}, {d:g}]"
    if fixed and as_least_squares:
        raise OptlabError(f"{reading}, which leaves one point. {_ZIP}")
    if fixed or as_least_squares:
        warn(f"{reading}. {_ZIP}")


def fitted_starts(starts: Array, limits: Array, names: Sequence[str]) -> Array:
    """Points outside the bounds are moved onto them, as SciPy does."""
    if len(limits) == 1 and starts.shape[0] == 1 and starts.shape[1] > 1:
        raise OptlabError("There is one variable; write several starting points as [[1], [2]].")
    if starts.shape[1] != len(limits):
        shown = ", ".join(names[:6]) + ", …" * (len(names) > 6)
        raise OptlabError(
            f"x0 has {starts.shape[1]} numbers to a point, but there are {len(limits)} variables ({shown})."
        )
    return np.clip(starts, limits[:, 0], limits[:, 1])


def stated_box(limits: Array, starts: Array | None, suggested: Array | None = None) -> Array:
    """`limits` with each open end closed: as `suggested`, or else well clear of the starts, or of 0."""
    lower, upper = limits.T
    around = np.clip(0.0, lower, upper)[None] if starts is None else starts
    reach = _REACH * np.maximum(1.0, np.abs(around).max(axis=0))
    made_up = np.column_stack([around.min(axis=0) - reach, around.max(axis=0) + reach])
    if suggested is not None:
        box = np.where(np.isnan(suggested), made_up, suggested)
        usable = box[:, 0] < box[:, 1]
        if starts is not None:
            usable &= ((starts > box[:, 0]) & (starts < box[:, 1])).all(axis=0)
        wider = np.column_stack([np.minimum(box, made_up)[:, 0], np.maximum(box, made_up)[:, 1]])
        made_up = np.where(usable[:, None], box, wider)
    return np.where(np.isfinite(limits), limits, made_up)


def whole_ends(box: Array, integers: Indices) -> tuple[Array, Array]:
    """The lower and upper ends, whole for `integers`. An end such as 0.3 / 0.1 counts as the 3 it means."""
    ends = box.T.copy()
    if integers.size:
        given = ends[:, integers]
        given = np.where(np.isclose(given, np.rint(given), rtol=1e-15, atol=0), np.rint(given), given)
        ends[:, integers] = np.ceil(given[0]), np.floor(given[1])
    return ends[0], ends[1]


def read_integers(integers: Any, limits: Array, names: Sequence[str]) -> Indices:
    """Positions, from a list of them or from a mask with an entry for each variable."""
    dim = len(limits)
    if integers is None or isinstance(integers, bool | np.bool_):
        integers = range(dim) if integers else ()
    listed = list(integers) if isinstance(integers, Iterable) else [integers]
    if _is_mask(listed, dim):
        listed = [i for i, whole in enumerate(listed) if whole]
    elif dim == 2 and listed == [1, 0]:
        warn("integers=[1, 0] is read as positions, so both are whole; for a mask write [True, False].")
    for i in listed:
        if isinstance(i, bool) or not isinstance(i, int | np.integer) or not 0 <= i < dim:
            raise OptlabError(
                f"integers must list positions from 0 to {dim - 1}, or True or False for each of the "
                f"{dim} variables, not {i!r}."
            )
    positions = np.array(sorted(set(listed)), dtype=np.intp)
    lower, upper = whole_ends(limits, positions)
    for i in np.flatnonzero(lower > upper).tolist():
        raise OptlabError(f"{names[i]} is an integer, but its bounds hold none; widen them.")
    return positions


def _is_mask(listed: list[Any], dim: int) -> bool:
    if len(listed) != dim or not all(np.isscalar(each) and each in (0, 1) for each in listed):
        return False
    could_be_positions = all(type(each) is int or isinstance(each, np.integer) for each in listed)
    return not (could_be_positions and sorted(listed) == list(range(dim)))
