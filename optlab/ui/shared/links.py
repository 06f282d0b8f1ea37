"""A set-up as the keys of a link, and back.

A link holds ids and every value, so that it outlives new labels and defaults. A bad value gives the
default and a notice, never an error.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.errors import OptlabError, plain_name
from optlab.core.parameters import Parameter, Part, Value
from optlab.handlers.base import HANDLERS
from optlab.operators.base import OPERATORS
from optlab.problems.catalogue import PROBLEMS, Entry
from optlab.problems.fields import FIELDS, formulas_from_fields, write_fields
from optlab.problems.spec import OWN, SHIFT, Formulas, ProblemSpec
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.setups import MethodSpec, Region, Setup

T = TypeVar("T")

#: What a shared server takes on. The library itself has no such limits.
MOST_DIM, MOST_OPERATORS = 30, 4
MOST_TYPED = 6000
BUDGET = Parameter(
    2000,
    "Budget, evaluations",
    "More lets the run go on for longer.",
    1,
    100_000,
    slider=(100, 100_000),
    log=True,
    name="budget",
)
GENERATIONS = Parameter(
    0, "Generations", "A second limit on the run; 0 leaves it to the budget.", 0, 1000, name="generations"
)
SEED = Parameter(1, "Seed", "The same seed gives the same run.", 0, 2**53 - 1, name="seed")
_FIRST_PROBLEM, _FIRST_ALGORITHM = "g24", "mbso"
_MOST_NOTICES = 8


def on_page(parameter: Parameter) -> Parameter:
    """The parameter as pages accept it: no further than its slider reaches."""
    if parameter.slider is None:
        return parameter
    return replace(parameter, low=parameter.slider[0], high=parameter.slider[1])


def page_dims(entry: Entry) -> list[int]:
    return [dim for dim in entry.allowed_dims[:MOST_DIM] if dim <= MOST_DIM] or [entry.dim]


def classroom_budget(algorithm: type[Algorithm], dim: int) -> int:
    factor = 1 if dim <= 3 else 2 if dim <= 6 else 5
    return min(algorithm.classroom_budget * factor, int(BUDGET.high))


def formulas_for_page(fields: Mapping[str, str]) -> Formulas:
    """Sizes are checked first, since reading a formula cannot be interrupted."""
    lengths = {key: len(fields.get(key, "")) for key in ("bounds", "constants", "x0")}
    lengths["formulas"] = len(fields.get("objective", "")) + len(
        fields.get("constraints", "").replace("\n", "")
    )
    for key, length in lengths.items():
        if length > MOST_TYPED:
            raise OptlabError(
                f"Pages take {key} of {MOST_TYPED:,} characters in all; use `optlab run` for more."
            )
    formulas = formulas_from_fields(fields)
    named = 0 if isinstance(formulas.bounds, str) else len(formulas.bounds)
    if named > MOST_DIM or formulas.dim > MOST_DIM:
        raise OptlabError(f"Pages take at most {MOST_DIM} variables; use `optlab run` for more.")
    if formulas.parts.size > 2 * MOST_TYPED:
        raise OptlabError("Written out, these formulas are too long for a page; use `optlab run` for them.")
    filled = tuple(filter(str.strip, formulas.constraints))
    return formulas if filled == formulas.constraints else replace(formulas, constraints=filled)


def constant_keys(formulas: Formulas) -> dict[str, str]:
    """Each constant that has a slider, by its key. Keys ignore case, so a and A are told apart by place."""
    alike = Counter(map(plain_name, formulas.sliders))
    return {
        f"constant.{name if alike[plain_name(name)] == 1 else place}": name
        for place, name in enumerate(formulas.sliders, 1)
    }


class LinkReader:
    """Takes values out of a query, and collects a notice for each that it cannot use."""

    def __init__(self, query: Mapping[str, str] | str) -> None:
        pairs = parse_qsl(query.lstrip("/?")) if isinstance(query, str) else query.items()
        self._left = {plain_name(key): (key, text) for key, text in pairs}
        self._notices: list[str] = []

    def has(self, key: str) -> bool:
        return plain_name(key) in self._left

    def take(self, key: str, read: Callable[[str], T], default: T, instead: str = "") -> T:
        if not self.has(key):
            return default
        try:
            return read(self._left.pop(plain_name(key))[1])
        except OptlabError as error:
            self._notices.append(f"The link's {key} was not used. {error} {instead}".strip())
            return default

    def value(self, parameter: Parameter, default: Any = None, key: str = "") -> Any:
        usual = parameter.default if default is None else default
        return self.take(key or parameter.name, parameter.read, usual, f"It is {usual} instead.")

    def remark(self, notice: str) -> None:
        """For a value that is legal, but not on this page."""
        self._notices.append(notice)

    def notices(self) -> list[str]:
        """Call last: it also names the keys that nothing asked for."""
        unknown = ", ".join(key[:30] for key, _ in list(self._left.values())[:_MOST_NOTICES])
        ignored = [f"This set-up has no setting called {unknown}; it was left out."] if unknown else []
        return self._notices[:_MOST_NOTICES] + ignored

    def check(self) -> None:
        """Raise the first notice, where no default may stand in."""
        for notice in self.notices():
            raise OptlabError(notice)

    def setup(self) -> Setup:
        problem = self.problem()
        method = self.method(problem=problem)
        generations = self.value(GENERATIONS)
        dim = problem.formulas.dim if problem.formulas else problem.dim or 2
        usual = int(BUDGET.high) if generations else classroom_budget(ALGORITHMS[method.algorithm], dim)
        region = self.take("start_region", lambda text: read_region(text, dim), None)
        return Setup(
            problem, method, self.value(BUDGET, usual), generations or None, self.value(SEED), region
        )

    def problem(self, default: str = _FIRST_PROBLEM) -> ProblemSpec:
        instead = f"{default} is shown instead."
        name = self.take("problem", _problem_name, OWN if self.has("objective") else default, instead)
        if name == OWN:
            formulas = self._formulas(instead)
            if formulas:
                return ProblemSpec(OWN, formulas=formulas)
            name = default
        entry = PROBLEMS[name]
        dims = page_dims(entry)
        usual = entry.dim if entry.dim in dims else dims[0]
        dim = self.take("dim", replace(entry, dims=dims).read_dim, usual, f"It is {usual} instead.")
        if not entry.plain:
            return ProblemSpec(name, dim)
        shape = self.take("constraint", SHAPES.__getitem__, None) if dim > 1 else None
        options = self._values(shape, [f"{shape.name}."]) if shape else {}
        return ProblemSpec(name, dim, self.value(SHIFT), shape.name if shape else None, options)

    def _formulas(self, instead: str) -> Formulas | None:
        try:
            formulas = formulas_for_page({key: self.take(key, str, "") for key in FIELDS})
            keys = constant_keys(formulas)
            if any(map(self.has, keys)):
                moved = {name: self.value(formulas.sliders[name], key=key) for key, name in keys.items()}
                formulas = formulas.with_constants(moved)
            formulas.build()
        except OptlabError as error:
            self._notices.append(f"The link's own problem was not used. {error} {instead}")
            return None
        return formulas

    def method(
        self, prefix: str = "", problem: ProblemSpec | None = None, default: str = _FIRST_ALGORITHM
    ) -> MethodSpec:
        """`prefix` starts the keys of one method among several in a link."""
        instead = f"{default} runs instead."
        algorithm = self.take(f"{prefix}algorithm", ALGORITHMS.__getitem__, ALGORITHMS[default], instead)
        if problem and not algorithm.several_objectives and _has_several_objectives(problem):
            refused, algorithm = algorithm, next(kind for kind in ALGORITHMS if kind.several_objectives)
            self._notices.append(
                f"{refused.name} cannot take several objectives; {algorithm.name} runs instead."
            )
        options = self._values(algorithm, [prefix, f"{prefix}{algorithm.name}."])
        parts: list[type[Part]] = []
        if not algorithm.why_no_handler:
            usual = HANDLERS[algorithm.default_handler]
            parts.append(
                self.take(f"{prefix}handler", HANDLERS.__getitem__, usual, f"It is {usual.name} instead.")
            )
        operators = [] if algorithm.why_no_operators else self._operators(f"{prefix}operators")
        for part in [*parts, *(OPERATORS[name] for name in operators)]:
            values = self._values(part, [f"{prefix}{part.name}."])
            options |= {f"{part.name}.{name}": value for name, value in values.items()}
        return MethodSpec(algorithm.name, parts[0].name if parts else None, tuple(operators), options)

    def _operators(self, key: str) -> list[str]:
        names = []
        for item in _items(self.take(key, str, ""))[:50]:
            try:
                names.append(OPERATORS[item].name)
            except OptlabError as error:
                self._notices.append(f"One of the link's {key} was left out. {error}")
        names = list(dict.fromkeys(names))
        if len(names) > MOST_OPERATORS:
            self._notices.append(f"Pages take at most {MOST_OPERATORS} {key}; the rest were left out.")
        return names[:MOST_OPERATORS]

    def _values(self, part: type[Part], prefixes: Iterable[str]) -> dict[str, Value]:
        values = {name: parameter.default for name, parameter in part.parameters.items()}
        for prefix in prefixes:
            for name, parameter in part.parameters.items():
                values[name] = self.value(on_page(parameter), values[name], prefix + name)
        try:
            return part(**values).values
        except OptlabError as error:
            self._notices.append(f"The link's values do not go together. {error} Its defaults are used.")
            return part().values


def _has_several_objectives(problem: ProblemSpec) -> bool:
    try:
        return not problem.formulas and not PROBLEMS[problem.name].plain and problem.build().n_objectives > 1
    except OptlabError:
        return False  # the page itself says what is missing


def read_axes(text: str) -> tuple[int, int]:
    numbers = [int(item) - 1 for item in text.split(",") if item.strip().isdecimal() and len(item) < 5]
    if len(set(numbers)) != 2 or len(numbers) != 2 or min(numbers) < 0:
        raise OptlabError("It must be the numbers of two different variables, such as 1,3.")
    return numbers[0], numbers[1]


def read_region(text: str, dim: int) -> Region:
    with suppress(ValueError):
        ends = [float(item) for item in text.split(",")]
        lower, upper = tuple(ends[::2]), tuple(ends[1::2])
        if len(ends) == 2 * dim and all(
            -math.inf < a <= b < math.inf for a, b in zip(lower, upper, strict=True)
        ):
            return lower, upper
    raise OptlabError(f"It must be a low and a high end for each variable in turn, {2 * dim} numbers in all.")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _problem_name(text: str) -> str:
    return OWN if plain_name(text) == OWN else PROBLEMS[text].name


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0").replace("e+", "e") if isinstance(value, float) else str(value)


def problem_query(spec: ProblemSpec) -> dict[str, str]:
    query: dict[str, object] = {"problem": spec.name}
    if spec.formulas:
        query |= write_fields(spec.formulas)
    elif len(PROBLEMS[spec.name].allowed_dims) > 1:
        query["dim"] = spec.dim
    query |= {"shift": spec.shift or None, "constraint": spec.constraint}
    query |= {f"{spec.constraint}.{name}": value for name, value in spec.options.items()}
    return {key: as_text(value) for key, value in query.items() if value not in (None, "")}


def method_query(spec: MethodSpec, prefix: str = "") -> dict[str, str]:
    method = spec.build()
    query: dict[str, object] = {"algorithm": method.algorithm.name, "handler": spec.handler}
    query["operators"] = ",".join(spec.operators) or None
    query |= method.algorithm.values
    for part in [*([method.handler] if spec.handler else []), *method.operators]:
        query |= {f"{part.name}.{name}": value for name, value in part.values.items()}
    return {prefix + key: as_text(value) for key, value in query.items() if value is not None}


def setup_query(setup: Setup) -> dict[str, str]:
    limits = {"budget": setup.budget, "generations": setup.generations, "seed": setup.seed}
    given = {key: str(value) for key, value in limits.items() if value is not None}
    if setup.start_region:
        given["start_region"] = ",".join(
            as_text(end) for ends in zip(*setup.start_region, strict=True) for end in ends
        )
    return problem_query(setup.problem) | method_query(setup.method) | given


def query_text(query: Mapping[str, str]) -> str:
    return urlencode(query, safe=",/")
