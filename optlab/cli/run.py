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
from optlab.result import Result
from optlab.run import DEFAULT_ALGORITHM, minimize


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("run", help="minimise one problem")
    parser.add_argument("problem", help="a name, or a problem file ending in .toml")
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


def _problem(arguments: argparse.Namespace, options: dict[str, object]) -> Problem:
    """Takes the added constraint's own keys out of `options`."""
    name = arguments.problem
    if Path(name).suffix.lower() == ".toml":
        if arguments.dim or arguments.shift or arguments.constraint:
            raise OptlabError(
                "A problem file takes no --dim, --shift or --constraint; edit the file instead."
            )
        return read_problem(read_bytes(name), name).build()
    prefix = f"{SHAPES[arguments.constraint].name}." if arguments.constraint else None
    own = {
        key.partition(".")[2]: options.pop(key)
        for key in list(options)
        if prefix and key.lower().startswith(prefix)
    }
    return get_problem(
        name, arguments.dim, shift=arguments.shift, constraint=arguments.constraint, options=own
    )


def _as_json(result: Result) -> str:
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
    }
    if result.front is not None and result.front_objectives is not None:
        fields |= {"front": result.front.tolist(), "front_objectives": result.front_objectives.tolist()}
    return json.dumps(fields)


def _as_text(result: Result) -> str:
    problem = result.problem
    rows = {
        "f": f"{result.fun:.12g}" + (" (the negative of what is maximised)" if problem.info.negated else ""),
        "feasible": "yes"
        if result.feasible
        else f"no: infeasible, with a violation of {result.violation:.3g}",
        "x": ", ".join(f"{name} = {x:.10g}" for name, x in zip(problem.variables, result.x, strict=True)),
        "evaluations": f"{result.nfev:,}",
        "seed": str(result.seed),
    }
    if problem.best_f is not None:
        rows["best known f"] = f"{problem.best_f:.12g}"
    if result.front is not None:
        rows["front"] = f"{len(result.front)} points; --json lists them"
    return "\n".join(f"{name:<14}{text}" for name, text in rows.items())


def run(arguments: argparse.Namespace) -> None:
    options = _options(arguments.set)
    problem = _problem(arguments, options)
    if arguments.html and not Path(arguments.html).absolute().parent.is_dir():
        raise OptlabError(f"The folder of {arguments.html} does not exist; create it first.")
    result = minimize(
        problem,
        arguments.algorithm,
        handler=arguments.handler,
        operators=arguments.operator,
        options=options,
        budget=arguments.budget,
        generations=arguments.generations,
        target=arguments.target,
        seed=arguments.seed,
        trace=bool(arguments.html),
    )
    print(_as_json(result) if arguments.json else _as_text(result))
    print(result.message, file=sys.stderr)
    if arguments.html:
        result.to_html(arguments.html)
