"""Reading and checking a plan, and writing it back as self-contained TOML."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.core.errors import OptlabError, match_name
from optlab.core.parameters import Parameter, Value
from optlab.core.textfiles import read_bytes, read_toml
from optlab.problems.catalogue import PROBLEMS, SUITES
from optlab.problems.cec2010.data import DataMissing
from optlab.problems.spec import OWN, SHIFT, Formulas, ProblemSpec
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.run import BUDGET, DEFAULT_ALGORITHM, GENERATIONS, SEED
from optlab.setups import MethodSpec
from optlab.studies.plan import SUCCESS_TOLERANCE, Plan, PlannedMethod, PlannedProblem

PlanSource: TypeAlias = Plan | Mapping[str, Any] | bytes | str | PathLike[str]

_SETTINGS = {
    "runs": Parameter(30, low=1, high=1_000_000),
    "budget": BUDGET,
    "seed": SEED,
    "generations": GENERATIONS,
    "stop_at_success": Parameter(False),
    "tolerance": Parameter(SUCCESS_TOLERANCE, low=0),
}
_PLAN_KEYS = ("problems", "suite", "dim", "methods", *_SETTINGS)
_METHOD_KEYS = ("label", "algorithm", "handler", "operators", "options", "budget", "generations")
_NAMED_KEYS = ("label", "name", "dim", "shift", "constraint", "options")
_FORMULA_KEYS = ("objective", "bounds", "constraints", "integers", "title", "constants", "x0", "tolerance")
_LONGEST_LABEL = 200
_LARGEST_UPLOAD = 200_000
_MOST_UPLOADED_ENTRIES = 400


def load_plan(source: PlanSource) -> Plan:
    """A checked plan. One that comes as bytes may be a stranger's, so it cannot name a file."""
    if isinstance(source, Plan):
        return source
    if isinstance(source, bytes):
        return _uploaded(source)
    if isinstance(source, Mapping):
        return plan_from_dict(source, Path.cwd())
    if not isinstance(source, str | PathLike):
        raise OptlabError("plan must be the path of a TOML file, or a dictionary with the same keys.")
    return plan_from_dict(read_toml(read_bytes(source), str(source)), Path(source).parent)


def _uploaded(source: bytes) -> Plan:
    if len(source) > _LARGEST_UPLOAD:
        raise OptlabError(f"The plan is longer than {_LARGEST_UPLOAD:,} bytes; split it.")
    data = read_toml(source, "The plan")
    # Checking a plan builds each of its problems, and that takes a server's time.
    for key, value in data.items():
        if len(_listed(value)) > _MOST_UPLOADED_ENTRIES:
            raise OptlabError(
                f"Plan: {key:.40} has more than {_MOST_UPLOADED_ENTRIES} entries; split the plan."
            )
    return plan_from_dict(data)


def plan_from_dict(data: Mapping[str, Any], folder: Path | None = None) -> Plan:
    """Problem files are looked for in `folder`; without one they are refused."""
    with _at("Plan"):
        table = _table(data, _PLAN_KEYS)
        settings = {key: rule.read(table[key], key) for key, rule in _SETTINGS.items() if key in table}
        problems = _problems(table, folder)
        methods = _methods(table)
        limited = all(each.budget or each.generations is not None for each in methods)
        if not (limited or "budget" in settings or "generations" in settings):
            raise OptlabError("budget is missing; add budget = 50000, say, above the first [[methods]].")
        _refuse_twins("problems", [f"{each.label} at dim {each.dim}" for each in problems])
        _refuse_twins("methods", [each.label for each in methods])
        _check_objectives(problems, methods)
    return Plan(problems, methods, **{"runs": _SETTINGS["runs"].default, "budget": None, **settings})


def make_plan(problems: Sequence[ProblemSpec], methods: Sequence[PlannedMethod], **settings: Any) -> Plan:
    """A checked plan from specs. `settings` are the plan's other keys; an empty label gets the default."""
    listed = {"problems": list(map(_problem_table, problems)), "methods": list(map(_method_table, methods))}
    return plan_from_dict(listed | settings)


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return _given({key: getattr(plan, key) for key in _SETTINGS}) | {
        "problems": [{"label": each.label, **_problem_table(each.spec)} for each in plan.problems],
        "methods": [_method_table(each) for each in plan.methods],
    }


def plan_to_toml(plan: Plan) -> str:
    import tomlkit

    return tomlkit.dumps(plan_to_dict(plan))


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except OptlabError as error:
        # A page offers to fetch missing data, so that kind of error stays what it is.
        kind = DataMissing if isinstance(error, DataMissing) else OptlabError
        raise kind(f"{place}: {error}") from None


def _given(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value is not None}


def _table(raw: object, keys: Sequence[str]) -> dict[str, Any]:
    if not isinstance(raw, Mapping):
        raise OptlabError(f"expected a table with the keys {', '.join(keys)}, not {raw!r:.60}.")
    return _given({match_name("key", key, keys): value for key, value in raw.items()})


def _listed(raw: object) -> list[Any]:
    return list(raw) if isinstance(raw, list | tuple) else [raw]


def _text(raw: object, key: str) -> str:
    if not isinstance(raw, str) or not raw.strip():
        raise OptlabError(f"{key} must be text in quotes, not {raw!r:.60}.")
    return raw.strip()


def _label(table: Mapping[str, Any], default: str) -> str:
    if "label" not in table:
        return " ".join(default.split())[:_LONGEST_LABEL].strip()
    label = _text(table["label"], "label")
    if len(label) > _LONGEST_LABEL or any(letter < " " for letter in label):
        raise OptlabError(f"label must be one line of at most {_LONGEST_LABEL} characters.")
    return label


def _options(raw: object, prefix: str = "") -> dict[str, Value]:
    """TOML reads an unquoted `epsilon.cp = 5` as a table within a table; this flattens it."""
    if not isinstance(raw, Mapping):
        raise OptlabError("options must be a table, such as { population = 40 }.")
    flat: dict[str, Value] = {}
    for key, value in raw.items():
        if isinstance(value, Mapping) and not prefix:
            flat |= _options(value, f"{key}.")
        else:
            flat[f"{prefix}{key}"] = value.item() if isinstance(value, np.generic) else value
    return dict(sorted(flat.items()))


def _refuse_twins(key: str, labels: Sequence[str]) -> None:
    seen = set()
    for label in labels:
        if label in seen:
            raise OptlabError(f"{key} holds {label!r} twice; give each a label of its own.")
        seen.add(label)


def _problems(table: Mapping[str, Any], folder: Path | None) -> tuple[PlannedProblem, ...]:
    dim = Parameter(1, low=1).read(table["dim"], "dim") if "dim" in table else None
    found = []
    if "suite" in table:
        with _at("suite"):
            members = SUITES[_text(table["suite"], "suite")]
            found += [_problem({"name": name, "dim": own}, dim, None) for name, own in members]
    for place, raw in enumerate(_listed(table.get("problems", [])), 1):
        with _at(f"problems, entry {place}"):
            found.append(_problem(raw, dim, folder))
    if not found:
        raise OptlabError('problems is missing or empty; add problems = ["g06"] or suite = "cec2006".')
    return tuple(found)


def _problem(raw: object, dim: int | None, folder: Path | None) -> PlannedProblem:
    if isinstance(raw, str | PathLike):
        raw = {"file" if str(raw).lower().endswith(".toml") else "name": str(raw)}
    table = _table(raw, (*_NAMED_KEYS, "file", *_FORMULA_KEYS))
    if "file" in table or "objective" in table:
        formulas, default = _formulas(table, folder)
        spec = ProblemSpec(OWN, formulas=formulas)
    else:
        spec = _named(_table(table, _NAMED_KEYS), dim)
        extras = [f"shift {spec.shift}"] * bool(spec.shift) + [spec.constraint or ""] * bool(spec.constraint)
        default = " ".join([spec.name, *extras, *(f"{key}={value}" for key, value in spec.options.items())])
    return PlannedProblem(_label(table, default), spec.build().dim, spec)


def _named(table: Mapping[str, Any], plan_dim: int | None) -> ProblemSpec:
    entry = PROBLEMS[_text(table.get("name"), "name")]
    dim = table.get("dim", plan_dim if len(entry.allowed_dims) > 1 else None)
    constraint = SHAPES[_text(table["constraint"], "constraint")].name if "constraint" in table else None
    shift, options = SHIFT.read(table.get("shift", 0)), _options(table.get("options", {}))
    return ProblemSpec(entry.name, entry.read_dim(dim), shift, constraint, options)


def _formulas(table: Mapping[str, Any], folder: Path | None) -> tuple[Formulas, str]:
    from optlab.problems.problem_file import formulas_from_table, read_problem

    if "file" not in table:
        _table(table, ("label", *_FORMULA_KEYS))
        formulas = formulas_from_table({key: table[key] for key in _FORMULA_KEYS if key in table})
        return formulas, formulas.title or OWN
    if folder is None:
        raise OptlabError("an uploaded plan cannot name a file; put its objective and bounds in the plan.")
    path = folder / _text(str(_table(table, ("label", "file"))["file"]), "file")
    return read_problem(read_bytes(path), path.name), path.stem


def _methods(table: Mapping[str, Any]) -> tuple[PlannedMethod, ...]:
    methods = []
    for place, raw in enumerate(_listed(table.get("methods", [])), 1):
        with _at(f"methods, entry {place}"):
            methods.append(_method({"algorithm": raw} if isinstance(raw, str) else raw))
    if not methods:
        raise OptlabError('methods is missing or empty; add a [[methods]] table with algorithm = "de".')
    return tuple(methods)


def _method(raw: object) -> PlannedMethod:
    for key in ("problems", "suite", "runs", "seed", "dim"):
        if isinstance(raw, Mapping) and key in raw:
            raise OptlabError(f"{key} belongs to the whole plan; move it above the first [[methods]].")
    table = _table(raw, _METHOD_KEYS)
    # Built a key at a time, so that a refusal names the key that brought it.
    parts = {
        "algorithm": _text(table.get("algorithm"), "algorithm"),
        "handler": _text(table["handler"], "handler") if "handler" in table else None,
        "operators": tuple(_text(each, "operators") for each in _listed(table.get("operators", []))),
        "options": _options(table.get("options", {})),
    }
    spec = MethodSpec(DEFAULT_ALGORITHM)
    for key, value in parts.items():
        change: dict[str, Any] = {key: value}
        spec = replace(spec, **change)
        with _at(key):
            built = spec.build()
    operators = tuple(each.name for each in built.operators)
    spec = MethodSpec(built.algorithm.name, spec.handler and built.handler.name, operators, spec.options)
    names = " + ".join(filter(None, [spec.algorithm, spec.handler, *operators]))
    default = " ".join([names, *(f"{key}={value}" for key, value in spec.options.items())])
    limits = {key: _SETTINGS[key].read(table[key]) for key in ("budget", "generations") if key in table}
    return PlannedMethod(_label(table, default), spec, **limits)


def _check_objectives(problems: Sequence[PlannedProblem], methods: Sequence[PlannedMethod]) -> None:
    single = next((each for each in methods if not each.spec.build().algorithm.several_objectives), None)
    for problem in problems:
        if single and len(problem.spec.build().info.objectives) > 1:
            able = " or ".join(kind.name for kind in ALGORITHMS if kind.several_objectives)
            raise OptlabError(
                f"methods: {single.label} takes one objective and {problem.label} has several; "
                f"use {able}, or leave the problem out."
            )


def _problem_table(spec: ProblemSpec) -> dict[str, Any]:
    if spec.formulas:
        from optlab.problems.problem_file import problem_table

        return problem_table(spec.formulas)
    table = {key: getattr(spec, key) for key in ("name", "dim", "shift", "constraint")}
    table["options"] = dict(spec.options)
    return {key: value for key, value in table.items() if value}


def _method_table(method: PlannedMethod) -> dict[str, Any]:
    spec = method.spec
    return _given(
        {
            "label": method.label or None,
            "algorithm": spec.algorithm,
            "handler": spec.handler,
            "operators": list(spec.operators) or None,
            "budget": method.budget,
            "generations": method.generations,
            "options": dict(spec.options) or None,
        }
    )
