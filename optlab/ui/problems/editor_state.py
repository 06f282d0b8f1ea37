"""A typed problem as it stands in the editor, mistakes included."""

from dataclasses import dataclass

from optlab.core.errors import OptlabError
from optlab.core.formula.statements import SUBJECT_TO
from optlab.core.formula.syntax.source import MOST_CONSTRAINTS
from optlab.core.problem import Problem
from optlab.core.textfiles import decode
from optlab.problems.fields import write_fields
from optlab.problems.problem_file import read_problem
from optlab.problems.spec import OWN, Formulas, ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.ui.shared.links import MOST_TYPED, LinkReader, formulas_for_page

#: Beyond this many characters, servers and browsers begin to refuse an address.
LONGEST_LINK = 24_000
#: Formulas longer than this in all get a short trial run by whole generations.
_LONG_FORMULAS = 1000


@dataclass(frozen=True)
class Draft:
    objective: str
    constraints: tuple[str, ...]
    bounds: tuple[str, ...]
    integers: str = ""
    title: str = ""

    def __post_init__(self) -> None:
        if max(len(self.constraints), len(self.bounds)) > MOST_CONSTRAINTS:
            raise OptlabError(f"The editor takes {MOST_CONSTRAINTS} lines of constraints or bounds at most.")

    def read(self) -> tuple[Formulas, Problem]:
        formulas = formulas_for_page(self.query())
        return formulas, formulas.build()

    def query(self) -> dict[str, str]:
        lines = {"constraints": self.constraints, "bounds": self.bounds}
        query = {"problem": OWN, "objective": self.objective, "integers": self.integers, "title": self.title}
        query |= {key: "\n".join(_filled(texts)) for key, texts in lines.items()}
        return {key: text for key, text in query.items() if text}


def _filled(lines: tuple[str, ...] | list[str]) -> tuple[str, ...]:
    return tuple(line for line in lines if line.strip())


def draft_of(formulas: Formulas) -> Draft:
    # An objective from a file may go on with "subject to" and a constraint to a line.
    objective, *rest = SUBJECT_TO.split(formulas.objective, maxsplit=1)
    constraints = [*"".join(rest).splitlines(), *(each.replace("\n", " ") for each in formulas.constraints)]
    return Draft(
        objective.replace("\n", " ").strip(),
        _filled(constraints),
        tuple(write_fields(formulas).get("bounds", "").splitlines()),
        ", ".join(formulas.integers),
        formulas.title,
    )


def uploaded_draft(data: bytes, name: str) -> Draft:
    if len(decode(data, name)) > 2 * MOST_TYPED:
        raise OptlabError(f"{name} is too long for a page; use `optlab run` for it.")
    return draft_of(read_problem(data, name))


def linked_draft(link: LinkReader) -> Draft:
    """What the link holds, unchecked, so that a reload loses nothing."""
    keys = ("objective", "constraints", "bounds", "integers", "title")
    objective, constraints, bounds, integers, title = (link.take(key, str, "") for key in keys)
    return Draft(objective, _filled(constraints.splitlines()), _filled(bounds.splitlines()), integers, title)


def trial_run(formulas: Formulas) -> Setup:
    """A run that finds a good point at once; the longer the formulas, the less it may evaluate."""
    spec = ProblemSpec(OWN, formulas=formulas)
    length = formulas.parts.size
    if length > _LONG_FORMULAS:
        return Setup(spec, MethodSpec("de"), budget=3000 * _LONG_FORMULAS // length)
    return Setup(spec, MethodSpec("auto"), budget=1000 * min(formulas.dim + 1, 6))


STARTERS = {
    draft.title: draft
    for draft in (
        Draft(
            "(x - 2)^2 + (y - 1)^2",
            ("y >= x^2", "x + y <= 2"),
            ("-3 <= x <= 3", "-2 <= y <= 4"),
            title="A bowl behind two fences",
        ),
        Draft(
            "max 3x + 5y", ("x + 2y <= 14", "3x + 2y <= 19"), ("x, y in [0, 8]",), title="A linear programme"
        ),
        Draft(
            "max pi r^2 h",
            ("2pi r (r + h) = 300",),
            ("0 <= r <= 8", "0 <= h <= 20"),
            title="The largest can from 300 cm² of tin",
        ),
        Draft(
            "sin(3x) cos(2y) + (x^2 + y^2)/10",
            ("1 <= x^2 + y^2 <= 6",),
            ("x, y in [-pi, pi]",),
            title="Hills on a ring",
        ),
        Draft(
            "max 5a + 8b",
            ("a + b <= 6", "5a + 9b <= 45"),
            ("a, b in [0, 7]",),
            "a, b",
            "Whole chairs and tables",
        ),
    )
}
