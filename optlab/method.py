"""An algorithm, a handler and operators, checked and configured together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.errors import OptlabError, match_name, plain_name
from optlab.core.parameters import Part
from optlab.core.registry import PartRegistry
from optlab.handlers.base import HANDLERS, Handler
from optlab.operators.base import OPERATORS, Operator

P = TypeVar("P", bound=Part)


@dataclass(frozen=True)
class Method:
    """An algorithm with its handler and operators, all configured."""

    algorithm: Algorithm
    handler: Handler
    operators: tuple[Operator, ...] = ()


def assemble(
    algorithm: str | Algorithm,
    handler: str | Handler | None = None,
    operators: Iterable[str | Operator] | None = (),
    options: Mapping[str, object] | None = None,
) -> Method:
    """Check that the parts go together, and give each its options."""
    if not isinstance(options or {}, Mapping):
        raise OptlabError("options must be a dictionary, such as {'population': 40}.")
    kind, _ = _resolve(ALGORITHMS, Algorithm, algorithm)
    listed = [operators] if isinstance(operators, str | Operator) else list(operators or ())
    if handler is not None and kind.why_no_handler:
        raise OptlabError(f"{kind.name} takes no handler: {kind.why_no_handler}. Leave the handler out.")
    if listed and kind.why_no_operators:
        raise OptlabError(f"{kind.name} takes no operators: {kind.why_no_operators}. Leave them out.")
    parts: list[tuple[type[Any], dict[str, object]]] = [
        _resolve(ALGORITHMS, Algorithm, algorithm),
        _resolve(HANDLERS, Handler, kind.default_handler if handler is None else handler),
        *(_resolve(OPERATORS, Operator, operator) for operator in listed),
    ]
    for key, value in (options or {}).items():
        owner, _, name = str(key).rpartition(".")
        owner = (
            match_name("part of this run", owner, [part.name for part, _ in parts]) if owner else kind.name
        )
        for part, given in parts:
            if plain_name(part.name) == plain_name(owner):
                given[match_name(f"{part.name} parameter", name, part.parameters)] = value
    configured, chosen_handler, *chosen_operators = (part(**given) for part, given in parts)
    return Method(configured, chosen_handler, tuple(chosen_operators))


def _resolve(registry: PartRegistry[P], base: type[P], part: object) -> tuple[type[P], dict[str, object]]:
    if isinstance(part, base):
        return type(part), dict(part.values)
    if isinstance(part, type) and issubclass(part, base):
        return part, {}
    if isinstance(part, str):
        return registry[part], {}
    raise OptlabError(f"The {registry.kind} must be a name or an optlab.{base.__name__}, not {part!r:.60}.")
