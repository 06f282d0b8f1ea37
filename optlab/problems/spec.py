"""A problem as plain data, which can travel in a link or to a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter, Value
from optlab.core.problem import Problem
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.transforms.added_constraints import SHAPES, with_shape
from optlab.problems.transforms.shift import shifted

if TYPE_CHECKING:
    from optlab.core.formula.typed_problem import TypedProblem

OWN = "own"
SHIFT = Parameter(
    0,
    "Shift",
    "0 leaves the function as published. Any other number moves its optimum to another place in the box, "
    "which exposes methods that favour the centre or the diagonal.",
    low=0,
    high=2**31,
    name="shift",
)


@dataclass(frozen=True)
class Formulas:
    """A typed problem: what a problem file holds."""

    objective: str
    #: Ranges by name; or lines of text, where they have indices or constants. Empty if there are none.
    bounds: Mapping[str, tuple[float, float]] | str = ""
    constraints: tuple[str, ...] = ()
    integers: tuple[str, ...] = ()
    title: str = ""
    #: Each a number, a list, or text such as "2n" or "4 in [0, 10]".
    constants: Mapping[str, Any] = field(default_factory=dict)
    #: A point, a list of points, or a value for each name.
    x0: Any = None
    tolerance: float | None = None

    @property
    def arguments(self) -> dict[str, Any]:
        """What `Problem.from_text` takes after the objective."""
        given = {"bounds": self.bounds or None, "constraints": [*self.constraints]}
        given |= {"integers": [*self.integers], "constants": dict(self.constants) or None}
        return given | {"x0": self.x0, "tolerance": self.tolerance}

    @cached_property
    def parts(self) -> "TypedProblem":
        from optlab.core.formula import read_formulas

        return read_formulas(
            self.objective, self.bounds or None, self.constraints, self.integers, self.constants
        )

    @property
    def dim(self) -> int:
        return len(self.parts.variables)

    @property
    def sliders(self) -> Mapping[str, Parameter]:
        """The constants that can be moved. Each one's default is its present value."""
        return self.parts.sliders

    def with_constants(self, values: Mapping[str, Value]) -> "Formulas":
        """With these sliders moved. Their ranges are written down, so that they stay as the values change."""
        moved = {}
        for name, value in values.items():
            slider = self.sliders[name]
            low, high = slider.slider or (slider.low, slider.high)
            numbers = (repr(float(each)).removesuffix(".0") for each in (slider.read(value), low, high))
            moved[name] = "{} in [{}, {}]".format(*numbers)
        return replace(self, constants={**self.constants, **moved}) if moved else self

    def build(self) -> Problem:
        problem = Problem.from_text(self.objective, **self.arguments)
        if self.title:
            problem.info = replace(problem.info, title=self.title)
        return problem


@dataclass(frozen=True)
class ProblemSpec:
    """A named problem with its options or, under the name "own", typed formulas."""

    name: str
    dim: int | None = None
    shift: int = 0
    constraint: str | None = None
    #: The values of the constraint's parameters.
    options: Mapping[str, Value] = field(default_factory=dict)
    formulas: Formulas | None = None

    def build(self) -> Problem:
        if self.formulas:
            return self.formulas.build()
        return get_problem(
            self.name, self.dim, shift=self.shift, constraint=self.constraint, options=self.options
        )


def get_problem(
    name: str,
    dim: int | None = None,
    *,
    shift: int = 0,
    constraint: str | None = None,
    options: Mapping[str, object] | None = None,
) -> Problem:
    """A built-in or registered problem.

    A function without constraints also takes `shift`, a number that picks a new place for its optimum,
    and `constraint` ("disc", "half-plane", "ring" or "curve"), whose parameters are `options`.
    """
    entry = PROBLEMS[name]
    shift = SHIFT.read(shift)
    if (shift or constraint) and not entry.plain:
        raise OptlabError(f"{entry.name} takes no shift and no added constraint; only test functions do.")
    if options and not constraint:
        raise OptlabError("options sets the parameters of a constraint; name one, such as constraint='disc'.")
    problem = entry.build(entry.read_dim(dim))
    if shift:
        problem = shifted(problem, shift)
    return with_shape(problem, SHAPES[constraint](**(options or {}))) if constraint else problem
