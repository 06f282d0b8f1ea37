"""The named problems and suites."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.core.registry import Registry


@dataclass(frozen=True)
class Entry:
    """A problem that can be listed without being built."""

    name: str
    title: str
    family: str
    build: Callable[[int], Problem]
    #: The dimension that it has unless another of `dims` is asked for.
    dim: int
    dims: Sequence[int] = ()
    #: A function without constraints, which can be shifted and given a constraint.
    plain: bool = False

    @property
    def allowed_dims(self) -> Sequence[int]:
        return self.dims or (self.dim,)

    def read_dim(self, raw: object) -> int:
        dim = self.dim if raw is None else Parameter(1, low=1).read(raw, "dim")
        dims = self.allowed_dims
        if dim not in dims:
            listed = [*dims[:3], "…", dims[-1]] if len(dims) > 5 else dims
            raise OptlabError(f"{self.name} exists at dim {', '.join(map(str, listed))}, not at {dim}.")
        return dim


PROBLEMS: Registry[Entry] = Registry(
    "problem",
    families=["Classic four", "CEC 2006", "CEC 2010", "Test functions", "Small constrained", "Engineering"],
    first=["branin", "schwefel", "space-paper", "rosenbrock"],
)

#: Suite name -> its (problem, dimension) pairs. A dimension of None is the plan's, or else the default.
SUITES: Registry[Sequence[tuple[str, int | None]]] = Registry(
    "suite", first=["cec2006", "cec2010", "engineering", "es-penalty"]
)


def add_problem(entry: Entry) -> None:
    PROBLEMS.add(entry.name, entry.family, entry)


def add_fixed(problem: Problem, family: str) -> None:
    """List a problem that has one dimension and costs nothing to build."""
    add_problem(Entry(problem.name, problem.info.title, family, lambda dim: problem, problem.dim))


def add_suite(name: str, members: Sequence[tuple[str, int | None]]) -> None:
    SUITES.add(name, "", members)
