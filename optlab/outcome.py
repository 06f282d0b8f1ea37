"""From the state of a run to its result, with a message that holds back no doubt."""

import contextlib
import pickle
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from optlab.core.errors import OptlabError
from optlab.core.evaluator import RunEvaluator
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.method import Method
from optlab.operators.narration import counted
from optlab.result import Optimum, Result
from optlab.summary import point_text

#: An answer within this share of the box from a made-up end counts as lying on it.
_EDGE = 0.015


@dataclass
class Run:
    problem: Problem
    method: Method
    seed: int
    evaluator: RunEvaluator
    search: Search
    #: The last one that the algorithm yielded.
    population: Population | None = None

    def result(self, reason: str, interrupted: bool = False) -> Result:
        evaluator, search, findings = self.evaluator, self.search, self.search.findings
        evaluator.conclude()
        best, population = evaluator.best, self.population or evaluator.latest
        if best is None or population is None:
            name = self.method.algorithm.name
            raise OptlabError(f"{name} evaluated no point; its run() must call search.evaluate.")
        if evaluator.reached_target:
            reason = f"Reached the target after {evaluator.spent:,} evaluations."
        elif evaluator.out_of_time:
            reason = f"Reached the time limit after {evaluator.spent:,} evaluations."
        violation = evaluator.own_violation(best)
        doubts = self._doubts(best) if violation == 0 else []
        if evaluator.bottomless is not None and violation == 0:
            findings.unbounded = True
            where = point_text(self.problem.variables, evaluator.bottomless, 6, 4)
            infinity = self.problem.info.as_written(-np.inf)
            doubts.append(f"The objective is unbounded: it is {infinity} at {where}, which was passed over.")
        elif findings.unbounded and "unbounded" not in reason.lower():
            doubts.append("The objective is unbounded; add the missing bound or constraint.")
        optima = self._optima(best) if violation == 0 else []
        if findings.unbounded:
            # The local optimum by the start is often the one that was meant.
            optima = [each for each in optima[1:] if each.fun > best.f[0]]
            for each in optima[:1]:
                where = point_text(self.problem.variables, each.x, 6, 4)
                doubts.append(f"A local optimum has f = {each.value:.8g} at {where}.")
        front = _front(Population.join(population, best))
        message = " ".join([reason, self._outcome(best, violation, front), *doubts, *self._remarks(best)])
        doubtful = bool(doubts) or findings.unbounded
        sketch = search.sketch
        return Result(
            x=best.x[0].copy(),
            fun=float(best.f[0]),
            feasible=violation == 0,
            violation=violation,
            nfev=evaluator.spent,
            message=message,
            seed=self.seed,
            generations=search.generation,
            history=evaluator.history,
            counts=dict(search.counts),
            front=None if front is None else front.x,
            front_objectives=None if front is None else front.objectives,
            trace=sketch.finish(message, population, self.method.algorithm.cast) if sketch else None,
            problem=self.problem,
            method=self.method,
            success=violation == 0 and not interrupted and (evaluator.reached_target or not doubtful),
            unbounded=findings.unbounded,
            optima=optima,
            njev=evaluator.meter.jacobians,
            interrupted=interrupted,
            maxcv=float(np.hstack([best.g, np.abs(best.h) / evaluator.h_factors]).max(initial=0)),
        )

    def attach_result(self, error: BaseException) -> None:
        """Give the exception the result so far as `.result`, which is None if no point has a value yet."""
        # Nothing that goes wrong here may hide the user's own exception.
        with contextlib.suppress(Exception):
            result = None
            if self.evaluator.best is not None:
                reason = f"Interrupted by {type(error).__name__} after {self.evaluator.spent:,} evaluations."
                result = _ResultSoFar(**vars(self.result(reason, interrupted=True)))
            if isinstance(getattr(error, "result", None), _ResultSoFar | None):
                error.result = result  # type: ignore[attr-defined]

    def _outcome(self, best: Population, violation: float, front: Population | None) -> str:
        if not np.isfinite(violation):
            return (
                "No finite value was found: the objective or a constraint was NaN or infinite at every point."
            )
        if violation > 0:
            return f"No feasible point was found; the least violating one is infeasible by {violation:.3g}."
        if front is not None:
            return f"The front has {counted(len(front), 'point')}."
        value = self.problem.info.as_written(float(best.f[0]))
        return f"The best {'feasible ' if best.constrained else ''}point has f = {value:.8g}."

    def _doubts(self, best: Population) -> list[str]:
        """What speaks against a feasible answer."""
        problem, doubts = self.problem, []
        if problem.open and not self.method.algorithm.open_space:
            near = np.abs(best.x.T - problem.bounds) <= _EDGE * np.ptp(problem.bounds, axis=1)[:, None]
            for i, side in np.argwhere(near & np.isinf(problem.limits))[:1]:
                doubts.append(
                    f"It lies on the made-up edge {problem.variables[i]} = {problem.bounds[i, side]:g} of "
                    "the box, so the optimum may be further out, or the objective unbounded; give bounds, or "
                    "use auto."
                )
        if self.search.findings.converged is False and not self.evaluator.reached_target:
            doubts.append("No search had time to finish, so this is probably no optimum.")
        return doubts

    def _remarks(self, best: Population) -> list[str]:
        problem, evaluator, remarks = self.problem, self.evaluator, list(self.search.findings.remarks)
        if evaluator.meter.undefined and getattr(problem.batch, "start", None) is not None:
            remarks.append(
                f"Points that gave NaN or a domain error were passed over: {evaluator.meter.undefined:,}."
            )
        if problem.open and not self.method.algorithm.open_space:
            rows = np.flatnonzero(np.isinf(problem.limits).any(axis=1))
            ranges = [
                f"{problem.variables[i]} in [{problem.bounds[i, 0]:g}, {problem.bounds[i, 1]:g}]"
                for i in rows
            ]
            listed = ", ".join(ranges[:4]) + ", …" * (len(ranges) > 4)
            remarks.append(f"{self.method.algorithm.name} needs a box, and was given {listed}.")
        if not evaluator.width.any():
            remarks.append("The bounds fix every variable; they are read as a (low, high) pair for each.")
        if evaluator.target is not None and not evaluator.reached_target:
            remarks.append("The target was not reached.")
        return remarks

    def _optima(self, best: Population) -> list[Optimum]:
        """The answer comes first, in place of the algorithm's own first if that is the same optimum."""
        findings = self.search.findings
        found = best if findings.optima is None else findings.optima
        hits = findings.hits if len(findings.hits) == len(found) else [1] * len(found)
        listed = list(zip(found.x, found.f.tolist(), hits, strict=True))
        near = 1e-3 * np.minimum(
            self.evaluator.width, np.maximum(np.abs(best.x[0]), np.abs(best.x).mean() or 1)
        )
        same = np.flatnonzero((np.abs(found.x - best.x) <= near).all(axis=1) | (found.f == best.f))
        same = same[np.abs(found.x[same] - best.x).sum(axis=1).argsort()]
        answer = best.x[0], float(best.f[0]), listed.pop(same[0])[2] if same.size else 1
        as_written = self.problem.info.as_written
        return [Optimum(x.copy(), f, as_written(f), count) for x, f, count in [answer, *listed]]


class _ResultSoFar(Result):
    """It rides on an exception, which must still be able to cross to another process."""

    def __reduce__(self) -> tuple[Any, ...]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        for name in ("problem", "method"):
            try:
                pickle.dumps(values[name])
            except Exception:
                values[name] = self.problem.without_functions() if name == "problem" else None
        return Result, tuple(values.values())


def _front(population: Population) -> Population | None:
    """The distinct feasible members that no other dominates, by rising first objective."""
    if population.objectives is None:
        return None
    rows = np.flatnonzero(population.feasible)
    scores, first = np.unique(population.objectives[rows], axis=0, return_index=True)
    at_most = (scores[:, None] <= scores[None]).all(axis=2)
    return population[rows[first[at_most.sum(axis=0) == 1]]]
