"""Lines of Python that repeat a set-up exactly."""

import math
from collections.abc import Mapping

from optlab.problems.catalogue import PROBLEMS
from optlab.problems.spec import ProblemSpec
from optlab.setups import Setup


def _call(function: str, first: list[str], named: Mapping[str, object]) -> str:
    arguments = first + [
        f"{name}={_literal(value)}" for name, value in named.items() if value not in (None, [], {})
    ]
    one_line = f"{function}({', '.join(arguments)})"
    if len(one_line) <= 80 and "\n" not in one_line:
        return one_line
    return f"{function}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"


def _literal(value: object) -> str:
    if isinstance(value, dict) and len(repr(value)) > 70:
        return "{\n" + "".join(f"        {key!r}: {item!r},\n" for key, item in value.items()) + "    }"
    return repr(value)


def _problem_code(spec: ProblemSpec) -> str:
    if spec.formulas:
        named = spec.formulas.arguments
        if isinstance(bounds := named["bounds"], Mapping):
            # Python has no literal for infinity.
            named["bounds"] = {
                name: tuple(end if math.isfinite(end) else None for end in ends)
                for name, ends in bounds.items()
            }
        return _call("optlab.Problem.from_text", [repr(spec.formulas.objective)], named)
    dim = spec.dim if len(PROBLEMS[spec.name].allowed_dims) > 1 else None
    options = {
        "dim": dim,
        "shift": spec.shift or None,
        "constraint": spec.constraint,
        "options": dict(spec.options),
    }
    return _call("optlab.get_problem", [repr(spec.name)], options)


def python_code(setup: Setup) -> str:
    method = setup.method
    named = {
        "handler": method.handler,
        "operators": list(method.operators),
        "options": dict(method.options),
        "budget": setup.budget,
        "generations": setup.generations,
        "seed": setup.seed,
        "start_region": setup.start_region,
        "trace": True,
    }
    return (
        f"import optlab\n\nproblem = {_problem_code(setup.problem)}\n"
        f"result = {_call('optlab.minimize', ['problem', repr(method.algorithm)], named)}\n"
        "print(result.message)\n"
    )
