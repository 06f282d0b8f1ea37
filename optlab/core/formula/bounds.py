"""The variables of a typed problem: their names and ranges."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from optlab.core.errors import OptlabError
from optlab.core.formula.statements import heading_names, read_constant
from optlab.core.formula.syntax.names import check_names, composed, lettered, numbered
from optlab.core.formula.syntax.scanner import tidy
from optlab.core.formula.syntax.source import MOST_VARIABLES, Source

Bounds = dict[str, tuple[float, float]]
_INFINITY = re.compile(r"\s*([-+]?)\s*(?:∞|\\infty|(?:np\.|math\.)?inf(?:inity)?)\s*", re.IGNORECASE)


def named_bounds(bounds: Any, formulas: Sequence[str] = ("",)) -> Bounds:
    """Checked ranges by name. A plain list of pairs takes its names from the formulas, objective first."""
    listed = isinstance(bounds, Sequence | np.ndarray) and not isinstance(bounds, str)
    if not (listed or isinstance(bounds, Mapping)) or getattr(bounds, "ndim", 1) == 0 or not len(bounds):
        raise OptlabError("bounds must hold a (low, high) pair per variable, such as [(-5, 5), (0, 1)].")
    if len(bounds) > MOST_VARIABLES:
        raise OptlabError(f"There are {len(bounds)} variables; the limit is {MOST_VARIABLES}.")
    names = _usual_names(len(bounds), formulas) if listed else [composed(name) for name in bounds]
    check_names(names)
    pairs = bounds if listed else bounds.values()
    return {name: read_pair(name, pair) for name, pair in zip(names, pairs, strict=True)}


def _usual_names(count: int, formulas: Sequence[str]) -> Sequence[str]:
    if len(names := heading_names(formulas[0])) == count and names != ["x"]:
        return names
    subscripts = re.search(
        r"[xX](?:_?\{?\d|\[\s*\d+\s*\]|[_\[][{(]?[ijk]|ᵢ)", tidy(re.sub("(?i)max", "", " ".join(formulas)))
    )
    return numbered(count) if subscripts else lettered(count)


def read_pair(name: str, pair: object) -> tuple[float, float]:
    pair = (None, None) if pair is None or (isinstance(pair, list | tuple) and not pair) else pair
    ends = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str | Mapping) else []
    if len(ends) != 2:
        comma = " A comma separates numbers, so write 0,5 as 0.5." if len(ends) > 2 else ""
        raise OptlabError(f"The bounds of {name} must be a pair [low, high], not {pair!r:.40}.{comma}")
    low = read_end(f"Lower bound of {name}", ends[0], -math.inf)
    high = read_end(f"Upper bound of {name}", ends[1], math.inf)
    if low > high:
        raise OptlabError(f"The bounds of {name} are reversed, ({low:g}, {high:g}); put the lower first.")
    if math.isnan(high - low):
        raise OptlabError(f"The bounds of {name} are ({low:g}, {high:g}); no number lies between them.")
    return low, high


def read_end(label: str, end: object, missing: float) -> float:
    if end is None or (isinstance(end, str) and end.strip().lower() in ("", "none")):
        return missing
    if isinstance(end, str):
        if endless := _INFINITY.fullmatch(tidy(end)):
            return -math.inf if endless[1] == "-" else math.inf
        return read_constant(Source(label, end))
    if isinstance(end, bool) or not isinstance(end, Real):
        raise OptlabError(f"{label} is {end!r:.40}; give a number, or a formula such as '2pi'.")
    try:
        return float(end)
    except OverflowError:
        return math.inf
