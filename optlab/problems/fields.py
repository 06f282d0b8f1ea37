"""A typed problem as named pieces of text: the keys of a link, and the fields of the editor."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from optlab.core.definition.tolerance import TOLERANCE
from optlab.core.errors import OptlabError
from optlab.core.formula.bound_lines import number_text, read_bounds, write_bounds
from optlab.core.formula.statements import read_constant
from optlab.core.formula.syntax.brackets import split, unwrapped
from optlab.core.formula.syntax.source import Source
from optlab.problems.spec import Formulas

FIELDS = ("objective", "bounds", "constraints", "integers", "title", "constants", "x0", "tolerance")
_LONGEST_TITLE = 200


def formulas_from_fields(fields: Mapping[str, str]) -> Formulas:
    """Empty lines stay among the constraints, so that a message gives the number of the line as typed."""
    objective, bounds, constraints, integers, title, constants, x0, tolerance = (
        fields.get(key, "") for key in FIELDS
    )
    whole = tuple(integers.replace(",", " ").split())
    return Formulas(
        objective,
        read_bounds(bounds, whole) or bounds.strip(),
        tuple(constraints.rstrip().split("\n")) if constraints.strip() else (),
        whole,
        title[:_LONGEST_TITLE],
        read_constants(constants),
        read_start(x0),
        read_tolerance(tolerance),
    )


def write_fields(formulas: Formulas) -> dict[str, str]:
    """Only those that hold something."""
    bounds = formulas.bounds
    texts = (
        formulas.objective,
        bounds if isinstance(bounds, str) else write_bounds(bounds),
        "\n".join(each.replace("\n", " ") for each in formulas.constraints),
        ",".join(formulas.integers),
        formulas.title,
        "\n".join(f"{name} = {value_text(value)}" for name, value in formulas.constants.items()),
        _start_text(formulas.x0),
        "" if formulas.tolerance is None else number_text(formulas.tolerance),
    )
    return {key: text for key, text in zip(FIELDS, texts, strict=True) if text}


def read_constants(text: str) -> dict[str, Any]:
    """Lines such as `n = 5, c = [3, 1, 4]`. What is more than plain numbers stays text."""
    constants: dict[str, Any] = {}
    for piece in filter(str.strip, split(text, r"\n|[,;](?=[^,;=\n]+=)")):
        name, _, value = (part.strip(" \t\r,;") for part in piece.partition("="))
        if not name or not value:
            raise OptlabError(f"Constants: {piece.strip()[:40]!r} needs a name and a value, as in n = 5.")
        if name in constants:
            raise OptlabError(f"Constants: {name[:30]} is given twice; remove one.")
        constants[name] = " ".join(value.split())
        if re.fullmatch(r"[-+.,\deE\s\[\]]+", value) and "[[[[" not in "".join(value.split()):
            with suppress(ValueError, RecursionError):
                constants[name] = json.loads(value)
    return constants


def read_start(text: str) -> Any:
    """`1, 2`, or `x = 1, y = 2`, or several points with semicolons between them."""
    if not text.strip():
        return None
    if "=" in text:
        return {name: _number(value) for name, value in read_constants(text).items()}
    text = re.sub(r"(?<=[\])])\s*,\s*(?=[\[(])", ";", unwrapped(text))
    rows = [unwrapped(row) for row in split(text, ";") if row.strip()]
    points = [
        [_number(each) for each in split(row, r",\s" if ", " in row else r"\s*,\s*|\s+")] for row in rows
    ]
    return points[0] if len(points) == 1 else points


def read_tolerance(value: object) -> float | None:
    if isinstance(value, str):
        value = read_constant(Source("Tolerance", value)) if value.strip() else None
    return None if value is None else float(TOLERANCE.read(value))


def value_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    return number_text(value) if isinstance(value, float) else " ".join(str(value).split())


def _number(value: object) -> float:
    return read_constant(Source("Start", value_text(value)))


def _start_text(x0: Any) -> str:
    if isinstance(x0, Mapping):
        return ", ".join(f"{name} = {value_text(value)}" for name, value in x0.items())
    points = [] if x0 is None else x0 if isinstance(x0[0], list | tuple) else [x0]
    return "; ".join(value_text(point)[1:-1] for point in points)
