"""Several methods on one page: their keys in a link, and short names that tell them apart."""

import re
from collections import defaultdict
from collections.abc import Sequence

from optlab.core.parameters import Part, Value
from optlab.problems.spec import ProblemSpec
from optlab.setups import MethodSpec
from optlab.ui.shared.links import LinkReader, as_text, method_query

LETTERS = "ABCDEF"
#: The algorithm in each place until another is chosen.
NEWCOMERS = ("de", "mbso", "pso", "es", "sgo", "auto")
_MOST_VALUES_IN_A_NAME = 2
_LONGEST_NAME = 120


def prefix(place: int) -> str:
    return f"{LETTERS[place].lower()}."


def read_methods(
    link: LinkReader, fewest: int, most: int, problem: ProblemSpec | None = None
) -> list[MethodSpec]:
    places = [place for place in range(most) if place < fewest or link.has(f"{prefix(place)}algorithm")]
    return [link.method(prefix(place), problem, NEWCOMERS[place]) for place in places]


def methods_query(methods: Sequence[MethodSpec]) -> dict[str, str]:
    queries = (method_query(method, prefix(place)) for place, method in enumerate(methods))
    return {key: text for query in queries for key, text in query.items()}


def method_names(methods: Sequence[MethodSpec], lettered: bool = False) -> list[str]:
    """Algorithm and operators, with the handler and values only where they differ. Twins get a letter."""
    with_handler = len({method.handler for method in methods if method.handler}) > 1
    parts = [_parts(method) for method in methods]
    seen: dict[tuple[str, str], set[Value]] = defaultdict(set)
    for part in (part for own in parts for part in own):
        for name, value in part.values.items():
            seen[part.name, name].add(value)
    names = []
    for method, own in zip(methods, parts, strict=True):
        titles = [_short_title(part) for part in own if with_handler or part.name != method.handler]
        values = [
            f"{name} = {as_text(value)}"
            for part in own
            for name, value in part.values.items()
            if len(seen[part.name, name]) > 1 and part.parameters[name].applies(part.values)
        ]
        names.append(", ".join([" + ".join(titles), *values[:_MOST_VALUES_IN_A_NAME]])[:_LONGEST_NAME])
    return [
        f"{name} ({letter})" if lettered or names.count(name) > 1 else name
        for name, letter in zip(names, LETTERS, strict=False)
    ]


def _parts(spec: MethodSpec) -> list[Part]:
    method = spec.build()
    return [method.algorithm, *([method.handler] if spec.handler else []), *method.operators]


def _short_title(part: Part) -> str:
    abbreviation = re.search(r"\(([^()]+)\)$", part.title)
    return abbreviation[1] if abbreviation and " + " not in part.title else part.title
