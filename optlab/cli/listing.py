"""`optlab list`: the names that the other commands take."""

import argparse
from typing import Any

from optlab.algorithms.base import ALGORITHMS
from optlab.cli.common import Commands, add_plugin_option
from optlab.core.errors import OptlabError, match_name
from optlab.core.registry import Registry
from optlab.handlers.base import HANDLERS
from optlab.operators.base import OPERATORS
from optlab.problems.catalogue import PROBLEMS, Entry

_KINDS: dict[str, Registry[Any]] = {
    "problems": PROBLEMS,
    "algorithms": ALGORITHMS,
    "handlers": HANDLERS,
    "operators": OPERATORS,
}


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("list", help="list problems, algorithms, handlers and operators")
    parser.add_argument("kind", nargs="?", help=f"one of {', '.join(_KINDS)}; default: all")
    parser.add_argument(
        "--parameters",
        action="store_true",
        help="also list each one's parameters, or a problem's sizes and best f",
    )
    add_plugin_option(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    kinds = [match_name("kind", arguments.kind, _KINDS)] if arguments.kind else list(_KINDS)
    for kind in kinds:
        if len(kinds) > 1:
            print(f"{kind.capitalize()}:" if kind == kinds[0] else f"\n{kind.capitalize()}:")
        width = max(map(len, _KINDS[kind].names())) + 2
        for entry in _KINDS[kind]:
            print(f"{entry.name:<{width}}{entry.title} ({entry.family})")
            if arguments.parameters and isinstance(entry, Entry):
                print(f"    {_facts(entry)}")
            for name, parameter in getattr(entry, "parameters", {}).items() if arguments.parameters else ():
                print(f"    {name} = {parameter.default}: {parameter.label}; {parameter.allowed}")


def _facts(entry: Entry) -> str:
    dims = entry.allowed_dims
    others = f" (of {', '.join(map(str, [*dims[:2], '...', dims[-1]] if len(dims) > 4 else dims))})" * (
        len(dims) > 1
    )
    try:
        problem = entry.build(entry.dim)
    except OptlabError:  # Its data has not been fetched.
        return f"dim {entry.dim}{others}"
    ranges = {f"[{low:g}, {high:g}]": None for low, high in problem.bounds}
    facts = [
        f"dim {entry.dim}{others}",
        f"box {' x '.join(ranges)}" if len(ranges) in (1, problem.dim) and len(ranges) < 5 else "",
    ]
    facts += [f"{problem.n_ineq} g and {problem.n_eq} h" * problem.constrained]
    facts += ["" if problem.best_f is None else f"best f {problem.best_f:.10g}"]
    return "; ".join(filter(None, facts))
