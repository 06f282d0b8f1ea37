"""The one door for evaluations: it counts, keeps to the box and the budget, and remembers the best."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optlab.core.arrays import Array, Values
from optlab.core.definition.callables import PointBatch, stacked
from optlab.core.definition.rounding import Rounding
from optlab.core.definition.tolerance import (
    Sides,
    band_factors,
    may_be_tiny,
    own_bands,
    violation_in_own_units,
)
from optlab.core.definition.variables import whole_ends
from optlab.core.errors import OptlabError
from optlab.core.population import EQUALITY_TOLERANCE, Population, total_violation
from optlab.core.problem import Problem

_HISTORY_LIMIT = 10_000
_TELLING_BATCH = 8

#: Gives the values of (n, dim) points one point after another, as they become known.
Stream = Callable[[Array], Iterable[Values]]


class Improvement(NamedTuple):
    """The best point changed at this evaluation."""

    evaluations: int
    f: float
    violation: float


class Finished(BaseException):
    """An evaluator has no more to give. Not an Exception, so that no `except Exception` can swallow it."""

    def __init__(self, evaluator: "Evaluator") -> None:
        self.evaluator = evaluator


class Stopped(BaseException):
    """The user ends the run; the argument is the sentence that says so."""


@dataclass(slots=True)
class Meter:
    """The counts of a whole run, shared by its stages."""

    evaluations: int = 0
    generations: int = 0
    jacobians: int = 0
    undefined: int = 0


class _Best:
    """The best of the points offered, by the feasibility rules."""

    __slots__ = ("key", "point")

    def __init__(self) -> None:
        self.point: Population | None = None
        self.key = (math.inf, math.inf)

    def offer(self, batch: Population) -> int | None:
        """The row of `batch` that became the best point, if one did."""
        if not len(batch.f):
            return None
        f, violation = batch.f, batch.violation
        row = int(f.argmin())
        if f[row] >= self.key[1] and self.key[0] == 0:
            return None
        if violation[row] > 0:
            row = int(np.where(violation > np.minimum.reduce(violation), np.inf, f).argmin())
        key = (float(violation[row]), float(f[row]))
        if self.point is not None and key >= self.key:
            return None
        self.point, self.key = batch[row], key
        return row


class Evaluator:
    """Call it with (n, dim) points to get a `Population`; it raises `Finished` at its allowance.

    It hides a problem's name and optimum. Each column of h comes stretched, so that its band is
    `EQUALITY_TOLERANCE` whatever the problem's tolerance and units.
    """

    def __init__(
        self, run: "RunEvaluator", allowance: int, box: tuple[Array, Array], walls: tuple[Array, Array]
    ) -> None:
        self._run = run
        self.meter: Meter = run.meter
        self.allowance = allowance
        self.lower, self.upper, self.width = *box, box[1] - box[0]
        #: Points are clipped to these: the box, or `limits` for an algorithm that searches open space.
        self.walls = walls
        self._start = self.meter.evaluations
        self._best = _Best()
        problem = run._problem
        self.integers = problem.integers
        #: The problem's own lower and upper bounds, infinite where they are open.
        self.limits = whole_ends(problem.limits, problem.integers)
        #: Whether the problem states a tolerance, and so invites solvers to use all of the band.
        self.band_given = problem.tolerance is not None
        self.has_jacobian = problem.slopes is not None
        self.linear = problem.linear
        self.target: float | None = run.target

    @property
    def best(self) -> Population | None:
        """The best point by the feasibility rules, as a population of one."""
        return self._best.point

    @property
    def spent(self) -> int:
        return self.meter.evaluations - self._start

    @property
    def remaining(self) -> int:
        return self.allowance - self.spent

    @property
    def h_factors(self) -> Array:
        """By how much each column of h is stretched. Known after the first evaluation."""
        assert self._run._factors is not None
        return self._run._factors

    def __call__(self, points: Array) -> Population:
        room = self.allowance - self.meter.evaluations + self._start
        if room <= 0:
            raise Finished(self)
        x = self.clipped(points)
        if len(x) > room:
            self._take(x[:room])
            raise Finished(self)
        return self._take(x)

    def clipped(self, points: Array) -> Array:
        lower, upper = self.walls
        # fmax and fmin also turn a NaN coordinate into a bound.
        x = np.fmax(points, lower)
        np.fmin(x, upper, out=x)
        return x[None] if x.ndim == 1 else x

    def jacobian(self, x: Array) -> Array:
        """Exact slopes at one point, free of the budget: rows for f, g and h, NaN where none is known."""
        slopes = self._run._problem.slopes
        assert slopes is not None, "ask has_jacobian first"
        self.meter.jacobians += 1
        table = slopes(self.clipped(x))[0]
        table[len(table) - len(self.h_factors) :] *= self.h_factors[:, None]
        return table

    def tighten(self, bands: ArrayLike) -> None:
        """From now on judge `violation` and `best` by narrower bands, in the units of `population.h`.

        The target keeps the problem's own bands, and so does the result if no point meets these.
        """
        run = self._run
        run._tight = np.minimum(np.asarray(bands, dtype=float), run._band)
        for evaluator in {self, run}:
            earlier = [evaluator.best, *([run._own.point, run.start, run.latest] if evaluator is run else [])]
            evaluator._best = _Best()
            for points in earlier:
                if points is not None:
                    evaluator._best.offer(self.rejudge(points.copy()))
        run._tight_at = self.meter.evaluations

    def rejudge(self, points: Population) -> Population:
        """Bring the violation of `points` up to date with `tighten`, in place."""
        fresh = total_violation(points.g, points.h, self._run._tight)
        points.violation[:] = np.where(np.isinf(points.violation), np.inf, fresh)
        return points

    def _take(self, x: Array) -> Population:
        raise NotImplementedError


class StageEvaluator(Evaluator):
    """A share of another evaluator's allowance, in a box of its own if one is given."""

    def __init__(self, parent: Evaluator, allowance: int, lower: Array | None, upper: Array | None) -> None:
        box = parent.lower if lower is None else lower, parent.upper if upper is None else upper
        super().__init__(
            parent._run, allowance, box, parent.walls if lower is None and upper is None else box
        )
        self._parent = parent

    def adopt(self, points: Population) -> None:
        """Let points that were evaluated elsewhere compete for `best`."""
        self._best.offer(points)

    def _take(self, x: Array) -> Population:
        batch = self._parent(x)
        self._best.offer(batch)
        return batch


class RunEvaluator(Evaluator):
    """The evaluator of a whole run: the only thing that calls the problem."""

    def __init__(
        self,
        problem: Problem,
        budget: int,
        target: float | None = None,
        several_objectives: bool = False,
        *,
        open_space: bool = False,
        time_limit: float | None = None,
        stream: Stream | None = None,
        front_finders: Callable[[], list[str]] = list,
    ) -> None:
        """`front_finders` names the algorithms to suggest if the problem has several objectives."""
        self.meter, self.target, self._problem = Meter(), target, problem
        box = whole_ends(problem.bounds, problem.integers)
        # Finite walls, so that no infinite or NaN coordinate reaches the problem.
        far = whole_ends(
            np.where(np.isinf(problem.limits), np.sign(problem.limits) * 1e300, problem.limits),
            problem.integers,
        )
        super().__init__(self, budget, box, far if open_space else box)
        self.history: list[Improvement] = []
        self.latest: Population | None = None
        #: The evaluated starting points, after `evaluate_start`.
        self.start: Population | None = None
        self.reached_target = self.out_of_time = False
        self._batch = batch = problem.batch
        self._stream = stream or (
            (lambda x: (batch.at(point) for point in x)) if isinstance(batch, PointBatch) else None
        )
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._several_objectives, self._front_finders = several_objectives, front_finders
        #: A point that meets the constraints, and at which f is minus infinity.
        self.bottomless: Array | None = None
        self._rounding = Rounding(problem.integers, self.limits) if problem.forgives_rounding else None
        self._sides: Sides | None = None
        self._factors: Array | None = None
        self._stretched = False
        #: Points evaluated to judge a batch; they are recorded after it.
        self._probes: list[tuple[Array, Values]] = []
        self._reusable: Population | None = None
        #: The best point by the problem's own bands. It parts from `_best` at `tighten`.
        self._own = self._best
        self._band: Array | float = EQUALITY_TOLERANCE
        self._tight: Array | float = EQUALITY_TOLERANCE
        self._tight_at = 0

    def evaluate_start(self) -> None:
        """Evaluate the problem's x0. The next batch does not pay for these points again."""
        if self._problem.x0 is not None:
            start = self(self._problem.x0)
            # Best first, in case the population has no room for all.
            self.start = self._reusable = start[np.lexsort((start.f, start.violation))]
            if self.remaining < 1:
                raise Finished(self)

    def conclude(self) -> None:
        """Make `best` the answer, judged by the problem's own bands, and end the history on it."""
        exact, self._best, self._tight = self._best, self._own, self._band
        if exact is self._own or exact.point is None or exact.key[0] > 0 or self.reached_target:
            return
        self._best = self._own = exact
        if self.start is not None:
            exact.offer(self.rejudge(self.start.copy()))
        f = exact.key[1]
        self.history = [each for each in self.history if each.violation > 0 or each.f > f]
        last = self.history[-1].evaluations if self.history else 0
        self.history.append(Improvement(min(max(self._tight_at, last + 1), self.spent), f, 0.0))

    def own_violation(self, point: Population) -> float:
        """The violation of one point in the problem's units."""
        if not self._stretched or not 0 < point.violation[0] < math.inf:
            return float(point.violation[0])
        return float(violation_in_own_units(point.g, point.h, self.h_factors, self._band)[0])

    def _take(self, x: Array) -> Population:
        if not len(x) and self.latest is not None:
            return self.latest[:0]
        if self.integers.size:
            x[:, self.integers] = np.rint(x[:, self.integers])
        if self._reusable is not None:
            start, self._reusable = self._reusable, None
            known = min(len(x), len(start))
            if np.allclose(
                x[:known], start.x[:known], rtol=0, atol=4e-16 * np.abs([self.lower, self.upper]).max(axis=0)
            ):
                return self.rejudge(Population.join(start[:known], self._take(x[known:])))
        try:
            if self._stream is not None:
                return self._record_stream(x, self._stream)
            self._check_time()
            return self._record(x, *self._batch(x))
        finally:
            if self._probes:
                self._record_probes()

    def _probe(self, points: Array, pending: int) -> Values | None:
        """The values at further points, if the budget has room for them besides `pending` others."""
        if self._problem.typed:
            return self._batch(points)
        if len(points) > self.remaining - pending - sum(len(x) for x, _ in self._probes):
            return None
        values = self._batch(points) if self._stream is None else stacked(list(self._stream(points)))
        self._probes.append((points, values))
        return values

    def _record_probes(self) -> None:
        probes, self._probes, latest = self._probes, [], self.latest
        f, g, h = (np.concatenate(each) for each in zip(*(values for _, values in probes), strict=True))
        self._record(np.concatenate([x for x, _ in probes]), f, g, h, may_probe=False)
        self.latest = latest

    def _check_time(self, pending: int = 0) -> None:
        if self._deadline is not None and (pending or self.spent) and time.monotonic() >= self._deadline:
            self.out_of_time = True
            raise Finished(self)

    def _record_stream(self, x: Array, stream: Stream) -> Population:
        """What was evaluated before an interruption still counts."""
        rows: list[Values] = []
        try:
            self._check_time()
            for row in stream(x):
                rows.append(row)
                if self._deadline is not None and len(rows) < len(x):
                    self._check_time(len(rows))
        except BaseException as error:
            if rows:
                try:
                    self._record(x[: len(rows)], *stacked(rows), may_probe=False)
                except Finished:
                    raise error from None
            raise
        return self._record(x, *stacked(rows))

    def _record(self, x: Array, f: Array, g: Array, h: Array, may_probe: bool = True) -> Population:
        objectives = None
        if f.ndim > 1:
            self._allow_objectives(f.shape[1])
            objectives, f = f, np.where(np.isfinite(f).all(axis=1), f[:, 0], np.nan)
        elif f.base is not None:
            f = f.copy()  # it may be a column of x
        if self._factors is None:
            self._factors = band_factors(self._bands(h, may_probe))
            self._stretched = bool((self._factors != 1).any())
        if self._stretched:
            h = h * self._factors
        if self._sides is not None:
            self._watch_sides(self._sides, h, may_probe)
        if self._rounding is not None and g.size:

            def g_at(points: Array) -> Array | None:
                values = self._probe(points, len(x)) if may_probe else None
                return None if values is None else values[1]

            g = self._rounding.forgiven(x, g, g_at)
        batch = Population(x, f, g, h, total_violation(g, h, self._band), objectives)
        # One cheap test for the usual batch, in which everything is finite.
        if not math.isfinite(f.dot(batch.violation)):
            for point in x[np.isneginf(f) & batch.feasible][:1]:
                self.bottomless = point
            self.meter.undefined += int(np.isnan(f).sum())
            _rank_undefined_last(batch)
        before = self.meter.evaluations
        self.meter.evaluations += len(x)
        self.latest = batch
        row = self._own.offer(batch)
        if self._own is not self._best and (exact := self._best.offer(self.rejudge(batch))) is not None:
            self._tight_at = before + exact + 1
        if row is not None:
            self._log_improvement(before + row + 1)
        return batch

    def _bands(self, h: Array, may_probe: bool) -> Array:
        """The bands of the equalities, given their values in the first batch."""
        problem = self._problem
        if problem.tolerance is not None or problem.typed or not h.shape[1]:
            return problem.bands_for(h)
        if not may_be_tiny(h):
            self._sides = Sides(h.shape[1])
            return np.full(h.shape[1], EQUALITY_TOLERANCE)
        if len(h) < _TELLING_BATCH and problem.x0 is None:
            # So few points may be small by chance, and paying for a survey would alter an ordinary run.
            return problem.bands if may_probe else own_bands(h)
        return self._surveyed_bands(len(h), may_probe)

    def _surveyed_bands(self, pending: int, may_probe: bool) -> Array:
        """At the very end of a budget, only the equalities are called."""
        values = self._probe(self._problem.survey(), pending) if may_probe else None
        return self._problem.bands if values is None else own_bands(values[2])

    def _watch_sides(self, sides: Sides, h: Array, may_probe: bool) -> None:
        """Members are abroad by now, so a band that proves too wide is narrowed and h is not stretched."""
        if sides.in_doubt(h):
            self._band = np.where(sides.shallow, self._surveyed_bands(len(h), may_probe), EQUALITY_TOLERANCE)
            self._tight, self._sides = np.minimum(self._tight, self._band), None
        elif not sides.shallow.any():
            self._sides = None

    def _log_improvement(self, evaluations: int) -> None:
        violation, f = self._own.key
        if self._stretched and self._own.point is not None:
            violation = self.own_violation(self._own.point)
        if len(self.history) >= _HISTORY_LIMIT:
            del self.history[1::2]
        self.history.append(Improvement(evaluations, f, violation))
        if violation == 0 and self.target is not None and f <= self.target:
            self.reached_target = True
            raise Finished(self)

    def _allow_objectives(self, count: int) -> None:
        if not self._several_objectives:
            finders = " or ".join(self._front_finders())
            raise OptlabError(
                f"The objective gives {count} values per point; this algorithm expects one number, shape () "
                f"per point or (n,) per batch. For several objectives use {finders}."
            )


def _rank_undefined_last(batch: Population) -> None:
    undefined = ~(np.isfinite(batch.f) & np.isfinite(batch.violation))
    batch.f[undefined & ~np.isfinite(batch.f)] = np.inf
    batch.violation[undefined] = np.inf
    batch.g[np.isnan(batch.g)] = np.inf
    batch.h[np.isnan(batch.h)] = np.inf
    if batch.objectives is not None:
        batch.objectives[undefined] = np.inf
