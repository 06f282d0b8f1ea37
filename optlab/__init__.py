"""Optimisers that can be watched, above all under constraints.

The names listed here are the public interface. The modules below it may change.
"""

import os as _os
import typing as _typing

from optlab.algorithms.base import ALGORITHMS as _ALGORITHMS
from optlab.algorithms.base import Algorithm
from optlab.core.errors import OptlabError
from optlab.core.marks import Layer
from optlab.core.parameters import choice, param
from optlab.core.problem import Problem
from optlab.handlers.base import HANDLERS as _HANDLERS
from optlab.handlers.base import Handler
from optlab.operators.base import OPERATORS as _OPERATORS
from optlab.operators.base import Operator
from optlab.plugins import register
from optlab.problems.catalogue import PROBLEMS as _PROBLEMS
from optlab.problems.spec import get_problem
from optlab.result import Result
from optlab.run import maximize, minimize
from optlab.scipy_protocol import scipy_method

if _typing.TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Algorithm",
    "Handler",
    "Layer",
    "Operator",
    "OptlabError",
    "Problem",
    "Result",
    "choice",
    "get_algorithm",
    "get_handler",
    "get_operator",
    "get_problem",
    "list_algorithms",
    "list_handlers",
    "list_operators",
    "list_problems",
    "maximize",
    "minimize",
    "param",
    "register",
    "run_study",
    "scipy_method",
]


def list_problems() -> list[str]:
    return _PROBLEMS.names()


def list_algorithms() -> list[str]:
    return _ALGORITHMS.names()


def list_handlers() -> list[str]:
    return _HANDLERS.names()


def list_operators() -> list[str]:
    return _OPERATORS.names()


def get_algorithm(name: str, /, **parameters: object) -> Algorithm:
    """A configured algorithm, such as `get_algorithm("de", population=40)`."""
    return _ALGORITHMS[name](**parameters)


def get_handler(name: str, /, **parameters: object) -> Handler:
    """A configured constraint handler."""
    return _HANDLERS[name](**parameters)


def get_operator(name: str, /, **parameters: object) -> Operator:
    """A configured operator."""
    return _OPERATORS[name](**parameters)


def run_study(
    plan: str | _os.PathLike[str] | _typing.Mapping[str, _typing.Any],
    out: str | _os.PathLike[str],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> "pd.DataFrame":
    """Run or resume a study in the folder `out`, and give a row for each run.

    `plan` is the path of a TOML plan, or a dictionary with the same keys. Runs are spread over `jobs`
    processes (by default one a core), or over the Dask cluster whose `scheduler` has that address.
    """
    from pathlib import Path

    from optlab.studies.execution.runner import run_plan
    from optlab.studies.plan_file import load_plan
    from optlab.studies.results import read_results

    run_plan(load_plan(plan), Path(out), jobs, scheduler)
    return read_results(out)
