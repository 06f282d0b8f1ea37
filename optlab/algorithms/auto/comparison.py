"""Comparing single points by the feasibility rules, cheaply."""

from optlab.core.population import Population
from optlab.core.search import Search

#: (violation, f); lower is better.
Key = tuple[float, float]


def key(point: Population) -> Key:
    return point.violation.item(), point.f.item()


def best_so_far(search: Search) -> Population:
    assert search.evaluate.best is not None
    return search.evaluate.best


def gained(new: Key, old: Key, share: float = 1e-7, least: float = 0.0) -> bool:
    """Whether `new` is better by a `share` of f plus `least`, or by a thousandth of the violation."""
    if old[0] > 0:
        return new[0] < old[0] * (1 - 1e-3)
    return new[0] == 0 and old[1] - new[1] > share * abs(old[1]) + least
