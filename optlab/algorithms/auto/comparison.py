"""Comparing single points by the feasibility rules, cheaply."""

from optlab.core.population import Population
from optlab.core.search import Search

#: (violation, f); lower is better.
Standing = tuple[float, float]


def standing(point: Population) -> Standing:
    return point.violation.item(), point.f.item()


def best_so_far(search: Search) -> Population:
    assert search.evaluate.best is not None
    return search.evaluate.best


def gained(new: Standing, old: Standing, share: float = 1e-7) -> bool:
    """Whether `new` is better by more than a `share` of f, or a thousandth of the violation."""
    if old[0] > 0:
        return new[0] < old[0] * (1 - 1e-3)
    return new[0] == 0 and old[1] - new[1] > share * abs(old[1]) + 1e-12
