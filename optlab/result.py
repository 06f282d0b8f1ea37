"""What a run gives back, and its way to the player."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.evaluator import Improvement
from optlab.core.problem import Problem
from optlab.core.sensitivity.multipliers import ConstraintState, balance_at
from optlab.core.trace import Trace
from optlab.method import Method
from optlab.player.export import notebook_player, player_page
from optlab.player.scene import Scene
from optlab.summary import ConstraintStates, as_html, as_text, point_text


@dataclass(frozen=True, eq=False)
class Optimum:
    x: Array
    fun: float
    value: float
    #: How many searches ended here, if the algorithm counts them.
    hits: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best point of a run by the feasibility rules: if none was feasible, the least violating."""

    x: Array
    fun: float
    feasible: bool
    violation: float
    nfev: int
    message: str
    seed: int
    generations: int
    history: list[Improvement]
    #: Things counted besides evaluations, such as "operator evaluations".
    counts: Mapping[str, int]
    #: With several objectives: the feasible non-dominated points (n, dim), and their values (n, k).
    front: Array | None
    front_objectives: Array | None
    trace: Trace | None
    problem: Problem
    method: Method
    #: Feasible, and nothing is known against it; `message` says what is.
    success: bool = True
    unbounded: bool = False
    #: The distinct local optima found, best first; for most algorithms just the best feasible point.
    optima: Sequence[Optimum] = ()
    #: How often exact slopes were used.
    njev: int = 0
    #: By the callback or an exception.
    interrupted: bool = False
    #: The largest g or |h|, or 0 if none is positive.
    maxcv: float = 0.0

    @property
    def value(self) -> float:
        """The objective as the user wrote it: `fun` is its negative if it was maximised."""
        return self.problem.info.as_written(self.fun)

    @property
    def nit(self) -> int:
        return self.generations

    @cached_property
    def constraints(self) -> list[ConstraintState]:
        """Each constraint at `x`, in the order given. First asking for it costs evaluations beyond `nfev`."""
        states = balance_at(self.problem, self.x).constraints
        equalities = sum(state.kind == "equality" for state in states)
        _, order = self.problem.constraint_names(len(states) - equalities, equalities)
        return ConstraintStates(states[k] for k in order)

    def __repr__(self) -> str:
        return as_text(summary_rows(self) | {"message": self.message})

    def _repr_html_(self) -> str:
        return as_html(summary_rows(self) | {"message": self.message})

    def to_html(self, path: str | PathLike[str]) -> None:
        """Write the player as one file that works offline."""
        Path(path).write_text(result_page(self), encoding="utf-8")

    def show(self) -> Any:
        """The player, inline in a notebook."""
        return notebook_player(result_page(self))


def summary_rows(result: Result, digits: int = 8, most_variables: int | None = 12) -> dict[str, str]:
    problem = result.problem
    rows = {
        "f": f"{result.value:.{digits + 2}g}" + " (maximised)" * problem.info.negated,
        "feasible": "yes"
        if result.feasible
        else f"no: infeasible, with a violation of {result.violation:.3g}",
        "x": point_text(problem.variables, result.x, digits, most_variables),
        "success": "yes" if result.success else "no",
        "evaluations": f"{result.nfev:,}",
        "seed": str(result.seed),
    }
    if len(result.optima) > 1:
        rows["local optima"] = str(len(result.optima))
    if result.front is not None:
        rows["front"] = f"{len(result.front)} points"
    return rows


def scene_of(
    results: Sequence[Result], titles: Sequence[str] = (), axes: tuple[int, int] | None = None
) -> Scene:
    """The scene of traced runs on one problem."""
    traces = []
    for result, title in zip(results, titles or [""] * len(results), strict=True):
        if result.trace is None:
            raise OptlabError("This run was not recorded; run it again with trace=True.")
        traces.append((title, result.trace))
    problem, method = results[0].problem, results[0].method
    if len(results) > 1:
        return Scene(problem, traces, axes)
    handled = problem.constrained and not method.algorithm.why_no_handler
    return Scene(problem, traces, axes, method.handler if handled else None, method.algorithm.picture)


def run_title(result: Result) -> str:
    method = result.method
    parts = " + ".join(part.title or part.name for part in (method.algorithm, *method.operators))
    return f"{parts} on {result.problem.info.title}, seed {result.seed}"


def result_page(result: Result, axes: tuple[int, int] | None = None) -> str:
    return player_page(scene_of([result], axes=axes), run_title(result))
