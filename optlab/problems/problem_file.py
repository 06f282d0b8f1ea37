"""The problem file: a typed problem as TOML."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from optlab.core.definition.variables import read_starts
from optlab.core.errors import OptlabError, match_name
from optlab.core.formula.bound_lines import read_bounds
from optlab.core.formula.bounds import Bounds, named_bounds
from optlab.core.textfiles import read_toml
from optlab.problems.fields import FIELDS, read_constants, read_start, read_tolerance, value_text
from optlab.problems.spec import Formulas

FORMAT = 1
_KEYS = ("format", *FIELDS)
#: Keys whose names a variable may have.
_ALSO_NAMES = ("constants", "x0", "tolerance")


def read_problem(data: bytes, name: str = "The problem file") -> Formulas:
    """What a problem file holds. Its formulas are checked later, by `Formulas.build`."""
    table = read_toml(data, name)
    try:
        return formulas_from_table(table)
    except OptlabError as error:
        raise OptlabError(f"{name}: {error}") from None


def formulas_from_table(table: Mapping[str, Any]) -> Formulas:
    """The same keys, where another file such as a study's plan holds them."""
    return _formulas(_known_keys(table))


def problem_table(formulas: Formulas) -> dict[str, Any]:
    """The keys that hold something, in a form that both TOML and JSON take."""
    bounds: Any = formulas.bounds
    if not isinstance(bounds, str):
        bounds = {
            name: [end if math.isfinite(end) else str(end) for end in ends] for name, ends in bounds.items()
        }
    table: dict[str, Any] = {"title": formulas.title, "objective": formulas.objective}
    table |= {"constraints": [*filter(str.strip, formulas.constraints)], "integers": list(formulas.integers)}
    table |= {"tolerance": formulas.tolerance, "x0": formulas.x0}
    table |= {"constants": dict(formulas.constants), "bounds": bounds}
    return {key: value for key, value in table.items() if value}


def write_problem(formulas: Formulas) -> str:
    lines, sections = [f"format = {FORMAT}"], []
    for key, value in problem_table(formulas).items():
        if key == "constraints":
            lines += ["constraints = [", *(f"    {_quoted(each)}," for each in value), "]"]
        elif isinstance(value, Mapping):
            sections += ["", f"[{key}]", *(f"{_key(name)} = {_toml(each)}" for name, each in value.items())]
        else:
            lines.append(f"{key} = {_toml(value)}")
    return "\n".join(lines + sections) + "\n"


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _quoted(name)


def _toml(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return _quoted(value) if isinstance(value, str) else value_text(value)


def _quoted(text: str) -> str:
    # A JSON string is a TOML string, but for the one control character that JSON leaves bare.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _known_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    entries = list(table.items())
    for key, section in table.items():
        if key.lower() in ("bounds", "constants", "x0") and isinstance(section, dict):
            # TOML files under [bounds] whatever is written after it.
            strays = [name for name in section if _is_stray(name.lower(), section[name], key.lower())]
            entries += [(name, section.pop(name)) for name in strays]
    # The format comes first, since a later one may have keys that are unknown here.
    for version in (value for key, value in entries if key.lower() == "format"):
        if isinstance(version, int) and version > FORMAT:
            raise OptlabError(f"This is format {version}, from a newer optlab; update optlab to open it.")
        if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
            raise OptlabError(f"format must be {FORMAT}, not {version!r:.40}.")
    known: dict[str, Any] = {}
    for key, value in entries:
        if (name := match_name("key", key, _KEYS)) in known:
            raise OptlabError(f"{name} is given twice; remove one.")
        known[name] = value
    return known


def _is_stray(name: str, value: object, section: str) -> bool:
    if name not in _KEYS or name == section:
        return False
    if section != "bounds":
        return name not in _ALSO_NAMES or name == "tolerance"
    if not isinstance(value, list):
        return True
    return name not in _ALSO_NAMES and not any(isinstance(each, int | float) for each in value)


def _formulas(table: Mapping[str, Any]) -> Formulas:
    if "objective" not in table:
        raise OptlabError('The objective is missing; add a line such as objective = "x^2 + y^2".')
    objective = _text("objective", table["objective"])
    constraints = _texts("constraints", table.get("constraints", []))
    integers = tuple(" ".join(_texts("integers", table.get("integers", []))).replace(",", " ").split())
    return Formulas(
        objective,
        _bounds(table.get("bounds"), [objective, *constraints], integers),
        constraints,
        integers,
        _text("title", table.get("title", "")),
        _constants(table.get("constants", {})),
        _start(table.get("x0", "")),
        read_tolerance(table.get("tolerance")),
    )


def _bounds(given: Any, formulas: list[str], integers: tuple[str, ...]) -> Bounds | str:
    if isinstance(given, list) and all(isinstance(each, str) for each in given):
        given = "\n".join(given)
    if isinstance(given, str):
        return read_bounds(_text("bounds", given), integers) or given.strip()
    return named_bounds(given, formulas) if given else ""


def _constants(given: object) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        return read_constants("\n".join(_texts("constants", given)))
    return dict(given)


def _start(given: Any) -> Any:
    if isinstance(given, Mapping):
        given = ", ".join(f"{name} = {value_text(value)}" for name, value in given.items())
    if isinstance(given, str):
        return read_start(given)
    starts = read_starts(given)
    return None if starts is None else starts[0].tolist() if len(starts) == 1 else starts.tolist()


def _text(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise OptlabError(f"{key} takes text in quotes, not {value!r:.40}.")
    # Between double quotes TOML turns the start of \frac or \times into a control character.
    if re.search(r"[\b\f]|\t(?:imes|an|heta|au)|\right", value) and key != "title":
        raise OptlabError(f"{key} holds LaTeX, whose backslashes need 'single quotes' in TOML.")
    return value


def _texts(key: str, value: object) -> tuple[str, ...]:
    if isinstance(value, list):
        return tuple(_text(key, each) for each in value)
    return tuple(line.strip() for line in _text(key, value).splitlines() if line.strip())
