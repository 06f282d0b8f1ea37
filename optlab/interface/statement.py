"""A problem from whatever was passed to `minimize` or `maximize`."""

import inspect
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from optlab.core.definition.scipy_form import constraint_list
from optlab.core.definition.variables import check_pairs, read_limits, read_starts
from optlab.core.errors import OptlabError, plain_name
from optlab.core.problem import Problem
from optlab.interface.mixing import Formulas, in_place
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.spec import get_problem


@dataclass(frozen=True)
class Statement:
    objective: Any
    x0: Any = None
    bounds: Any = None
    constraints: Any = ()
    args: Any = ()
    jac: Any = None
    integers: Any = None
    constants: Any = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        for name in ("bounds", "constraints", "integers"):
            if isinstance(once := getattr(self, name), Iterator):
                object.__setattr__(self, name, list(once))

    def to_minimise(self) -> Problem:
        objective = self.objective
        if isinstance(objective, Problem) or (isinstance(objective, str) and self._is_name(objective)):
            return self._ready_made()
        if isinstance(objective, str):
            return self._typed()
        if callable(objective):
            _check_signature(objective, self.args)
            problem = self._function()
            # An open search goes where the user never claimed that the functions are defined.
            return problem.passing_over_domain_errors() if problem.open else problem
        raise OptlabError(
            f"problem must be a function, a formula, a name or a Problem, not a {type(objective).__name__}."
        )

    def to_maximise(self) -> Problem:
        problem = self.to_minimise()
        if problem.info.negated:
            return problem
        if isinstance(self.objective, str) and problem.info.name == "own" and self._says_minimise():
            raise OptlabError("The formula asks for a minimum; leave that word out, or call minimize.")
        return problem.opposite()

    def _says_minimise(self) -> bool:
        """The parser can tell the heading `min (x + y)` from the function `min(x, y)` when it is `max`."""
        swapped, count = re.subn(r"(?i)\bmin", "max", self.objective, count=1)
        try:
            return bool(count) and replace(self, objective=swapped).to_minimise().info.negated
        except OptlabError:
            return False

    def _given(self, *names: str) -> list[str]:
        values = {name: getattr(self, name) for name in names}
        return [
            name
            for name, value in values.items()
            if value is not None and not (isinstance(value, tuple | list) and not value)
        ]

    def _is_name(self, text: str) -> bool:
        if plain_name(text) in map(plain_name, PROBLEMS.names()):
            return True
        # One bare word is a misspelt name sooner than a formula.
        wordy = re.fullmatch(r"\s*(?!(?i:min|max)\w*\s)([^\W\d][\w.-]*(\s\w+)*)?\s*", text)
        return bool(wordy) and not self._given("x0", "bounds", "constraints")

    def _ready_made(self) -> Problem:
        if extra := self._given("bounds", "constraints", "args", "jac", "integers", "constants"):
            raise OptlabError(
                f"A Problem or a named problem is complete; leave out {' and '.join(extra)}, or pass a "
                "function or a formula."
            )
        problem: Problem = self.objective
        if isinstance(self.objective, str):
            starts = None if isinstance(self.x0, Mapping) else read_starts(self.x0)
            problem = get_problem(self.objective, None if starts is None else starts.shape[1])
        return problem.changed(self.x0, self.tolerance) if self._given("x0", "tolerance") else problem

    def _typed(self) -> Problem:
        if extra := self._given("args", "jac"):
            raise OptlabError(
                f"A formula takes no {' or '.join(extra)}: it has its own slopes, and its named numbers "
                "come from constants={'a': 2}."
            )
        listed = self._listed_constraints()
        texts = [each for each in listed if isinstance(each, str)]
        read = partial(self._read, self.objective, bounds=self._formula_bounds(texts))
        typed = read(texts)
        if len(texts) == len(listed):
            return typed
        objective = Formulas(typed)
        gradient = objective.gradient if typed.slopes else None
        problem = self._mixed(objective.value, gradient, (), typed, in_place(listed, typed, read))
        problem.info = replace(problem.info, negated=typed.info.negated)
        return problem

    def _formula_bounds(self, texts: list[str]) -> Any:
        """`bounds` in a form that the parser takes, which knows neither SciPy's nor the length of x0."""
        bounds, dim = self.bounds, self._dim()
        if hasattr(bounds, "lb") or _is_one_pair(bounds):
            ends = read_limits(bounds, dim=1)
            if len(ends) > 1:
                return ends
            names = self._read(self.objective, texts, self._open_bounds(self.objective, texts, dim)).variables
            return dict.fromkeys(names, tuple(ends[0]))
        return self._open_bounds(self.objective, texts, dim) if bounds is None else bounds

    def _open_bounds(self, objective: str, texts: list[str], dim: int | None) -> Any:
        """None, so that the formulas name the variables, unless only x0 can tell how many there are."""
        if dim is None:
            return None
        try:
            found = Problem.from_text(objective, None, texts, constants=self.constants)
        except OptlabError:
            return [(None, None)] * dim
        numbered = all(re.fullmatch(r"x\d+", name) for name in found.variables)
        return [(None, None)] * dim if numbered and found.dim < dim else None

    def _function(self) -> Problem:
        listed = self._listed_constraints()
        texts = [each for each in listed if isinstance(each, str)]
        if not texts and not isinstance(self.bounds, Mapping | str):
            if self.constants is not None:
                raise OptlabError(
                    "constants names numbers in formulas; give a function its own by args=(a,)."
                )
            return Problem.from_scipy(
                self.objective,
                self.bounds,
                listed,
                self.args,
                x0=self.x0,
                jac=self.jac,
                integers=self.integers,
                tolerance=self.tolerance,
            )
        bounds = self.bounds
        if not isinstance(bounds, Mapping | str):
            check_pairs(bounds)
            bounds = [tuple(pair) for pair in read_limits(bounds, dim=self._dim()).tolist()]
        read = partial(self._read, _stand_in(texts, bounds), bounds=bounds)
        typed = read(texts)
        return self._mixed(self.objective, self.jac, self.args, typed, in_place(listed, typed, read))

    def _mixed(self, fun: Any, jac: Any, args: Any, typed: Problem, parts: list[Any]) -> Problem:
        """Functions and formulas together. `typed` has read the variables from all the formulas."""
        mask = [i in typed.integers for i in range(typed.dim)]
        problem = Problem.from_scipy(
            fun,
            typed.limits.tolist(),
            parts,
            args,
            x0=typed.x0,
            jac=jac,
            integers=mask,
            tolerance=self.tolerance,
        )
        problem.variables = typed.variables
        problem.info = replace(problem.info, variables=typed.variables)
        problem.smooth = typed.smooth
        return problem

    def _read(self, objective: str, texts: list[str], bounds: Any) -> Problem:
        integers = () if self.integers is None else self.integers
        return Problem.from_text(
            objective, bounds, texts, integers, constants=self.constants, x0=self.x0, tolerance=self.tolerance
        )

    def _listed_constraints(self) -> list[Any]:
        if isinstance(self.constraints, str):
            return [line for line in self.constraints.splitlines() if line.strip()]
        return constraint_list(self.constraints)

    def _dim(self) -> int | None:
        starts = None if isinstance(self.x0, Mapping) else read_starts(self.x0)
        return None if starts is None else int(starts.shape[1])


def _check_signature(function: Any, args: Any) -> None:
    given = 1 + (len(args) if isinstance(args, tuple) else 1)
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):
        return
    needed = [p.name for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]
    if len(needed) > given:
        raise OptlabError(
            f"The function needs ({', '.join(needed)}), but gets the whole point as one array. If those "
            "are the variables, pass lambda x: f(*x); give fixed values as args=(...)."
        )


def _is_one_pair(bounds: Any) -> bool:
    return (
        isinstance(bounds, tuple | list)
        and len(bounds) == 2
        and all(end is None or isinstance(end, int | float) for end in bounds)
    )


def _stand_in(texts: list[str], bounds: Any) -> str:
    """An objective that tells the parser about a function's variables. Here x[1] is the second."""
    text, dim = "\n".join(texts), 0 if isinstance(bounds, Mapping | str) else len(bounds)
    if re.search(r"x\[\s*(\d+\s*\]|[ijk]\b)", text):
        return " + ".join(f"x[{i}]" for i in range(dim or 1))
    return " + ".join(f"x{i + 1}" for i in range(dim)) if dim and "x_" in text else "0"
