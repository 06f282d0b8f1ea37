"""`optlab run`: one run."""

import argparse
import json
import math
import sys
from pathlib import Path

from optlab.cli.common import Commands, add_plugin_option
from optlab.core.errors import OptlabError
from optlab.core.problem import Problem
from optlab.core.textfiles import read_bytes
from optlab.problems.problem_file import read_problem
from optlab.problems.spec import get_problem
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.result import Result, summary_rows
from optlab.run import DEFAULT_ALGORITHM, minimize
from optlab.summary import as_text


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("run", help="minimise one problem")
    parser.add_argument("problem", help="a name, a problem file ending in .toml, or formulas in quotes")
    parser.add_argument("algorithm", nargs="?", default=DEFAULT_ALGORITHM, help="default: %(default)s")
    parser.add_argument("--dim", help="the number of variables, where it can be chosen")
    parser.add_argument("--shift", default=0, help="a number that moves a test function's optimum")
    parser.add_argument("--constraint", help=f"lay one over a test function: {', '.join(SHAPES.names())}")
    parser.add_argument("--handler", help="how points are ranked under constraints")
    parser.add_argument("--operator", action="append", default=[], help="may be repeated")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a parameter, such as population=40 or epsilon.cp=5; may be repeated",
    )
    parser.add_argument("--budget", help="the most evaluations")
    parser.add_argument("--generations", help="the most generations")
    parser.add_argument("--target", help="stop once a feasible point has f at or below this")
    parser.add_argument("--time-limit", metavar="SECONDS", help="stop after this long")
    parser.add_argument("--x0", metavar="X", nargs="+", help="a starting point, such as 1 2.5 or --x0=-1e3,2")
    parser.add_argument("--multipliers", action="store_true", help="also list the constraints at the answer")
    parser.add_argument("--progress", action="store_true", help="show a progress bar")
    parser.add_argument("--seed", help="default: a fresh one, which is printed")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--html", metavar="FILE", help="also write the run as an offline player")
    add_plugin_option(parser)
    parser.set_defaults(run=run)


def _options(settings: list[str]) -> dict[str, object]:
    options: dict[str, object] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise OptlabError(f"--set takes KEY=VALUE, such as population=40, not {setting!r}.")
        options[key.strip()] = value
    return options


def _problem(arguments: argparse.Namespace, options: dict[str, object]) -> Problem | str:
    """Takes the added constraint's own keys out of `options`."""
    name = arguments.problem
    if Path(name).suffix.lower() == ".toml":
        if arguments.dim or arguments.shift or arguments.constraint:
            raise OptlabError(
                "A problem file takes no --dim, --shift or --constraint; edit the file instead."
            )
        return read_problem(read_bytes(name), name).build()
    if not (arguments.dim or arguments.shift or arguments.constraint):
        return str(name)
    prefix = f"{SHAPES[arguments.constraint].name}." if arguments.constraint else None
    own = {
        key.partition(".")[2]: options.pop(key)
        for key in list(options)
        if prefix and key.lower().startswith(prefix)
    }
    return get_problem(
        name, arguments.dim, shift=arguments.shift, constraint=arguments.constraint, options=own
    )


def _as_json(result: Result, multipliers: bool) -> str:
    def number(value: float) -> float | None:
        return value if math.isfinite(value) else None

    fields = {
        "x": result.x.tolist(),
        "fun": number(result.fun),
        "feasible": result.feasible,
        "violation": number(result.violation),
        "nfev": result.nfev,
        "seed": result.seed,
        "message": result.message,
        "value": number(result.value),
        "success": result.success,
        "nit": result.nit,
    }
    if multipliers:
        fields["constraints"] = [
            {
                "name": each.name,
                "value": number(each.value),
                "active": each.active,
                "multiplier": each.multiplier,
            }
            for each in result.constraints
        ]
    if result.front is not None and result.front_objectives is not None:
        fields |= {"front": result.front.tolist(), "front_objectives": result.front_objectives.tolist()}
    return json.dumps(fields)


def _as_text(result: Result, multipliers: bool) -> str:
    rows = summary_rows(result, digits=10, most_variables=None)
    if result.problem.best_f is not None:
        rows["best known f"] = f"{result.problem.best_f:.12g}"
    if result.front is not None:
        rows["front"] += "; --json lists them"
    return as_text(rows) + (f"\n\n{result.constraints}" if multipliers and result.constraints else "")


def run(arguments: argparse.Namespace) -> None:
    options = _options(arguments.set)
    problem = _problem(arguments, options)
    if arguments.html and not Path(arguments.html).absolute().parent.is_dir():
        raise OptlabError(f"The folder of {arguments.html} does not exist; create it first.")
    try:
        result = minimize(
            problem,
            arguments.algorithm,
            handler=arguments.handler,
            operators=arguments.operator,
            options=options,
            budget=arguments.budget,
            generations=arguments.generations,
            target=arguments.target,
            time_limit=arguments.time_limit,
            x0=arguments.x0 and " ".join(arguments.x0).replace(",", " ").split(),
            progress=arguments.progress,
            seed=arguments.seed,
            trace=bool(arguments.html),
        )
    except KeyboardInterrupt as interruption:
        if so_far := getattr(interruption, "result", None):
            _report(so_far, arguments)
        raise
    _report(result, arguments)


def _report(result: Result, arguments: argparse.Namespace) -> None:
    print((_as_json if arguments.json else _as_text)(result, arguments.multipliers))
    print(result.message, file=sys.stderr)
    if arguments.html:
        result.to_html(arguments.html)
