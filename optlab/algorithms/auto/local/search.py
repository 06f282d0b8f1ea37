"""Local searches: each follows slopes from one start, and reports where it ended."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from optlab.algorithms.auto.comparison import best_so_far, gained, key
from optlab.algorithms.auto.evidence import Evidence
from optlab.algorithms.auto.integer import whole_steps
from optlab.algorithms.auto.local.drawing import PathPicture
from optlab.algorithms.auto.local.scaled_problem import Settings
from optlab.algorithms.auto.local.slsqp import SqpRun
from optlab.algorithms.auto.region import SIZE, Region
from optlab.algorithms.auto.roughness import Roughness, at_pole
from optlab.core.arrays import Array, Indices
from optlab.core.population import EQUALITY_TOLERANCE, Population

SHORT_REACH = 0.01
_MOST_TURNS = 4
_POLISH_PROBE = 1e-7
_CLIFF_PROBE = 1e-3
_ZOOM, _MOST_ZOOMS, _MOST_LOOKS = 1e-3, 7, 3
_FAR_OFF = 1e4
_EXACT = 1e-11  # of the size of an equality's terms


class LocalSearch:
    """`begin` a search, `descend` as often as needed, and `solve` to end it."""

    def __init__(self, region: Region, evidence: Evidence) -> None:
        self._region, self._search, self._evidence = region, region.box, evidence
        evaluate = self._search.evaluate
        movable = self._search.width > 0
        movable[evaluate.integers] = False
        self.settings = Settings(np.flatnonzero(movable), band=evaluate.band_given)
        self.roughness = Roughness()
        #: Slopes balance at the polished point, so nothing but another basin can beat it.
        self.settled = False
        #: The polished point lies on a plateau.
        self.flat = False
        self._polished = (math.inf, math.inf)
        self._picture: PathPicture | None = None
        self._bands: Array | None = None
        #: The best point before the bands last changed. It may lie in a better basin than its successor.
        self._displaced: Population | None = None
        self._steepness = 0.0

    def allow_for(self, roughness: Roughness) -> None:
        self.roughness = roughness
        if roughness.wrong_jacobian:
            self._search.findings.remarks.append(
                "The given slopes disagree with the values, so they were not used; check `jac`."
            )
        if roughness.noisy:
            self._search.findings.remarks.append("The values are noisy, and this one is the luckiest seen.")
        jacobian = self._search.evaluate.has_jacobian and not roughness.wrong_jacobian
        self.settings = replace(self.settings, jacobian=jacobian)
        if roughness.probe:
            self.settings = replace(self.settings, probe=roughness.probe, central=True)

    @property
    def set_back(self) -> bool:
        """Narrower bands have just shut out a point that is better than the present best."""
        lost, best = self._displaced, key(best_so_far(self._search))
        return lost is not None and gained((0.0, lost.f.item()), best, least=self._evidence.resolution)

    @property
    def polished(self) -> bool:
        least = 1e-6 * self._evidence.resolution
        return not self.settings.free.size or not gained(
            key(best_so_far(self._search)), self._polished, 1e-11, least
        )

    def begin(self, start: Population, origin: str, leaving: Population | None = None) -> bool:
        """False if no search can start there."""
        self._opening = key(best_so_far(self._search))
        if self._search.sketch:
            self._picture = PathPicture(self._search.sketch, start, origin, leaving)
        if math.isinf(start.violation[0]) or not self.settings.free.size:
            self._finish(start)
            return False
        return True

    def solve(self, start: Population, reach: float, independent: bool = False) -> None:
        """Descend, and go on more carefully if a promising search ends just outside or short of digits."""
        rival = best_so_far(self._search)
        patient = independent and not self._search.budget_given
        run = self.descend(start, rival, patient, reach=reach)
        steepness = run.steepness
        for again in range(4):
            self._hold_equalities(run)
            end = self._search.evaluate.rejudge(run.end)
            behind = bool(rival.feasible[0]) and not gained((0.0, end.f.item()), key(rival))
            if end.feasible[0]:
                worthwhile = run.coarse and not (behind and run.abandoned)
            else:
                worthwhile = not behind and (not again or run.distance <= 1e-3)
            if end is start or run.returned or not worthwhile or self._search.findings.unbounded:
                break
            start, margin = end, self.settings.margin * 30**again
            run = self.descend(start, rival, patient, reach=0.1, margin=margin, central=again > 0)
        if independent and self._search.evaluate.integers.size:
            run, independent = self._step_whole_numbers(run, rival, patient)
        if independent:
            self._steepness = steepness if not self._steepness else math.sqrt(self._steepness * steepness)
        run.steepness = run.steepness or steepness  # it may have hit the very bottom
        self._region.learn_scale(best_so_far(self._search).x[0])
        if independent or not (
            run.abandoned or self._search.budget_given or self._search.evaluate.integers.size
        ):
            self._report(run, rival, independent)
        self._finish(run.end)

    def polish(self) -> None:
        """Find the last digits of the best point, at ever finer scales for as long as that gains."""
        search, region, start = self._search, self._region, best_so_far(self._search)
        self._polished = key(start)
        if self._displaced is not None and self._displaced.f[0] < start.f[0]:
            start = self._displaced
        self._displaced = None
        if not self.begin(start, "at the best point, to polish it"):
            return
        start = self._in_felt_units(start)
        scale = region.scale(start.x[0])
        for zooms in range(_MOST_ZOOMS):
            run = self._closely(start, scale)
            self._hold_equalities(run, polishing=True)
            before, start = key(search.evaluate.rejudge(start)), best_so_far(search)
            if self.roughness.noisy or search.findings.unbounded:
                break
            region.learn_scale(start.x[0])
            suited, sizes = region.scale(start.x[0]), np.abs(start.x[0])
            if (scale > 100 * suited).any():
                scale = np.maximum(_ZOOM * scale, suited)
            elif not zooms or gained(key(start), before, 1e-11):
                scale = np.maximum(_ZOOM * scale, np.minimum(scale, 1e-5 * sizes))
            else:
                break
        self._polished = key(start)
        self._evidence.measure_resolution(start, self.roughness.noisy)
        left = self._imbalance(run)
        self.flat = self._on_plateau(run, start)
        self.settled = left is not None
        if left is not None and not self.flat:
            self._evidence.add_optimum(start, left, independent=False)
        elif start.feasible[0] and not self.roughness.noisy:
            search.findings.unbounded |= at_pole(region, start)
        if search.evaluate.target is not None and start.h.size and not self.settings.band:
            self.descend(start, reach=SHORT_REACH, band=True)  # a target may need the tolerance
        self._finish(start)

    def descend(
        self,
        start: Population,
        rival: Population | None = None,
        patient: bool = False,
        central: bool = False,
        **changes: Any,
    ) -> SqpRun:
        """One SQP run and, if a cliff in f stopped it short of feasibility, another along the cliff."""
        region, on_step = self._region, self._picture.step if self._picture else None
        settings = replace(self.settings, central=central or self.settings.central, **changes)
        run = SqpRun(region, start, settings, rival, on_step, patient).run()
        last, best = run.last, best_so_far(self._search)
        if settings.aim != "problem":
            return run
        if region.escaped(last.x[0]):
            if best.feasible[0] and last.f[0] <= best.f[0] < start.f[0] and run.distance < 1e-9:
                self._search.findings.unbounded = True
            return run
        stuck = run.abandoned and not run.returned and 0 < last.violation[0] < math.inf
        if stuck and (last.f[0] < best.f[0] or not best.feasible[0]):
            free = _off_cliffs(region, last, settings.free)
            if 0 < len(free) < len(settings.free):
                return SqpRun(region, last, replace(settings, free=free), rival, on_step).run()
        return run

    def _in_felt_units(self, start: Population) -> Population:
        """If a variable's scale is far off, every search stops short in the same way, and so they agree."""
        if self.roughness.noisy:
            return start
        felt, usual = self._region.felt_scale(start), self._region.scale(start.x[0])
        if not ((felt > _FAR_OFF * usual) | (usual > _FAR_OFF * felt)).any():
            return start
        for scale in (felt, _ZOOM * felt, _ZOOM**2 * felt):
            self._hold_equalities(self.descend(start, patient=True, central=True, reach=0.1, scale=scale))
            start = min(self._search.evaluate.rejudge(start), best_so_far(self._search), key=key)
        return start

    def _step_whole_numbers(self, run: SqpRun, rival: Population, patient: bool) -> tuple[SqpRun, bool]:
        """They and the other variables take turns. True if that comes to an end."""
        for _ in range(_MOST_TURNS):
            end = run.end
            if run.returned or (moved := whole_steps(self._region, end)) is end:
                return run, True
            run = self.descend(moved, rival, patient, reach=0.1)
        self._evidence.add_failure(feasible=True)
        return run, False

    def _hold_equalities(self, run: SqpRun, polishing: bool = False) -> None:
        """Once a search has met the equalities themselves, points that only meet their band do not count."""
        last, evaluate = run.last, self._search.evaluate
        if self.settings.band or not last.h.size or (last.g > 0).any() or not np.isfinite(last.f[0]):
            return
        sizes = np.abs(last.x[0, run.free]) + 1e-3 * run.scaled.scale
        terms = np.abs(run.scaled.slopes[-last.h.shape[1] :]) @ sizes
        bands = np.where(terms > 0, np.minimum(_EXACT * terms, EQUALITY_TOLERANCE), EQUALITY_TOLERANCE)
        if (np.abs(last.h[0]) > bands).any():
            return
        if self._bands is not None:
            shut_out = not last.feasible[0] and gained((0.0, last.f.item()), key(best_so_far(self._search)))
            if not shut_out and not (polishing and (bands < 0.01 * self._bands).any()):
                return
        self._bands, self._polished = bands, (math.inf, math.inf)
        self._displaced = best_so_far(self._search).copy()
        evaluate.tighten(bands)
        run.best = evaluate(last.x)

    def _imbalance(self, run: SqpRun) -> float | None:
        """The slope left at the run's end, per scale, if it is little enough for an optimum."""
        point, scaled = run.last, run.scaled
        shrunk = float((scaled.scale / self._region.scale(point.x[0])[run.free]).max())
        if self._region.escaped(point.x[0]):
            return None
        if shrunk > 100 or run.distance >= 1e-7 or (np.abs(point.h) > 2 * EQUALITY_TOLERANCE).any():
            return None
        slope = max(math.hypot(*scaled.slopes[0] * scaled.scale), self._steepness * shrunk)
        left = run.imbalance
        if not slope or left > 1e-4 * slope:
            return None
        left = 0.0 if self.roughness.noisy else left / shrunk
        return left if self._evidence.credible(point, left) else None

    def _report(self, run: SqpRun, rival: Population, independent: bool) -> None:
        """An end that is new counts as an optimum only once a closer look has gained nothing."""
        evidence, scale, before = self._evidence, self._region.scale(run.last.x[0]), math.inf
        for looks in range(_MOST_LOOKS + 1):
            if run.returned:
                if independent:
                    evidence.add_return(rival)
                return
            f, left = run.last.f.item(), self._imbalance(run) if run.steepness or looks else None
            end = run.best if run.best.feasible[0] and evidence.same_value(f, run.best.f.item()) else run.last
            still = self.roughness.noisy or evidence.same_value(f, before)
            if left is not None and (still or evidence.knows(end)):
                if not evidence.lists(end) and self._on_plateau(run, end):
                    break
                evidence.add_optimum(end, left, independent)
                return
            hurried = self._search.budget_given and (run.abandoned or left is None)
            if still or hurried or looks == _MOST_LOOKS or not run.steepness or run.distance > 1e-3:
                break
            before, scale = f, np.maximum(SIZE * np.abs(end.x[0]), _ZOOM * scale)
            scale = np.minimum(scale, self._region.scale(end.x[0]))
            run = self._closely(end, scale, rival)
        if independent:
            evidence.add_failure(run.distance < 1e-7)

    def _on_plateau(self, run: SqpRun, point: Population) -> bool:
        """Whether nothing depends on one of the variables here. Searches then end anywhere."""
        x, idle = point.x[0], run.free[~run.scaled.slopes[1:].any(axis=0)]
        if self.roughness.noisy or not idle.size:
            return False
        box, steps = self._search, np.diag(0.05 * self._region.inward(x))[idle]
        return any(self._evidence.same_value(point.f.item(), f) for f in box.evaluate(x + steps).f.tolist())

    def _closely(self, start: Population, scale: Array, rival: Population | None = None) -> SqpRun:
        probe = self.roughness.probe or _POLISH_PROBE
        return self.descend(start, rival, True, True, reach=SHORT_REACH, scale=scale, probe=probe)

    def _finish(self, end: Population) -> None:
        if self._picture:
            self._picture.finish(end, gained(key(best_so_far(self._search)), self._opening))


def _off_cliffs(region: Region, point: Population, free: Indices) -> Indices:
    """Those of the variables along which f does not jump up on one side of `point`."""
    steps = _CLIFF_PROBE * region.scale(point.x[0])
    probes = np.diag(steps)[free]
    rises = region.box.evaluate(point.x + np.concatenate([probes, -probes])).f.reshape(2, -1) - point.f
    inside = (point.x[0] - steps >= region.lower) & (point.x[0] + steps <= region.upper)
    cliff = inside[free] & (rises.max(axis=0) > 3 * np.abs(rises.min(axis=0)))
    return free[~cliff]
