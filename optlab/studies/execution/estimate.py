"""How long a plan will take, from the first moments of a few of its runs."""

import sys
import time
from contextlib import suppress

from optlab.core.population import Population
from optlab.core.search import Search
from optlab.studies.plan import Plan

_PROBES = 8
_PROBE_SECONDS = 0.012
_START_SECONDS = 1.0
_SECONDS_PER_TRIP = 0.001


class _Enough(BaseException):
    """Ends a probe. Not an Exception, so that no algorithm swallows it."""


def work_seconds(plan: Plan) -> float:
    """Processor time for the whole plan. Runs that stop early make it an overestimate."""
    problems, methods = len(plan.problems), len(plan.methods)
    if problems * methods <= _PROBES:
        pairs = [divmod(pair, methods) for pair in range(problems * methods)]
    else:
        # Evenly through the problems, and through the methods in strides that line up with no grid.
        pairs = [(i * problems // _PROBES, int((i + 0.5) * 0.618034 % 1 * methods)) for i in range(_PROBES)]
    return plan.total * (sum(_run_seconds(plan, *pair) for pair in pairs) / len(pairs) + _SECONDS_PER_TRIP)


def wall_seconds(work: float, plan: Plan, workers: int) -> float:
    return _START_SECONDS + work / min(workers, plan.total)


def _run_seconds(plan: Plan, problem: int, method: int) -> float:
    modules = len(sys.modules)
    seconds = _probe(plan, problem, method)
    # A method that loads a library on the way does so only once.
    return seconds if len(sys.modules) == modules else _probe(plan, problem, method)


def _probe(plan: Plan, problem: int, method: int) -> float:
    started = time.thread_time()
    marks: list[tuple[float, float]] = []

    def watch(population: Population, search: Search) -> None:
        marks.append((time.thread_time(), search.progress))
        if marks[-1][0] - marks[0][0] > _PROBE_SECONDS and marks[-1][1] > marks[0][1]:
            raise _Enough

    try:
        with suppress(Exception):  # the study itself will record the failure
            plan.setup(problem, method, 1).run(watch=watch)
    except _Enough:
        # From the first generation on, which leaves out building the problem.
        (first_time, first_share), (last_time, last_share) = marks[0], marks[-1]
        return (last_time - first_time) / (last_share - first_share)
    return time.thread_time() - started
