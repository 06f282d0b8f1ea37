"""A typed problem as it stands in the editor, mistakes included."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from optlab.core.errors import OptlabError
from optlab.core.formula.exercise.parts import sort_out, statements_in
from optlab.core.formula.statements import SUBJECT_TO
from optlab.core.formula.syntax.source import MOST_CONSTRAINTS
from optlab.core.problem import Problem
from optlab.core.textfiles import decode
from optlab.problems.fields import FIELDS, formulas_from_fields, write_fields
from optlab.problems.problem_file import read_problem
from optlab.problems.spec import OWN, Formulas, ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.ui.shared.links import MOST_TYPED, LinkReader, formulas_for_page

#: Beyond this many characters, servers and browsers begin to refuse an address.
LONGEST_LINK = 24_000
#: The fields that hold several lines.
LISTS = ("constraints", "bounds", "constants")
#: Formulas of more steps than this get a shorter trial run.
_LONG_FORMULAS = 300
_NUMBER = r"-?[\d.]+"
_VARIABLES = r"[^\W\d][\w{}]*(?:, ?(?:[^\W\d][\w{}]*|\.\.\.|…|\\l?dots))*"
_BELOW = r"(?:<=?|≤|\\leq?)"
#: Lines that textbooks count as bounds.
_BOUND = re.compile(
    rf"(?:{_NUMBER} ?{_BELOW} ?{_VARIABLES} ?{_BELOW} ?{_NUMBER}|{_VARIABLES} ?(?:(?:>=|≥|\\geq?) ?0)"
    rf"|{_VARIABLES} ?(?:∈|\\in\b| in | binary| free| integers?)[^<>≤≥]*)"
    rf"(?:,\s*{_VARIABLES} ?(?:>=|≥|\\geq?) ?0)*"
    r"(?:[\s,]+(?:for|and|∀|\\forall|[ijk] ?=)[^<>≤≥]*)?[\s.]*"
)


@dataclass(frozen=True)
class Draft:
    objective: str
    constraints: tuple[str, ...] = ()
    bounds: tuple[str, ...] = ()
    integers: str = ""
    title: str = ""
    constants: tuple[str, ...] = ()
    x0: str = ""
    tolerance: str = ""

    def __post_init__(self) -> None:
        if max(len(getattr(self, key)) for key in LISTS) > MOST_CONSTRAINTS:
            raise OptlabError(f"The editor takes {MOST_CONSTRAINTS} lines of constraints or bounds at most.")

    @property
    def fields(self) -> dict[str, str]:
        return {key: "\n".join(getattr(self, key)) if key in LISTS else getattr(self, key) for key in FIELDS}

    def read(self) -> tuple[Formulas, Problem]:
        formulas = formulas_for_page(self.fields)
        return formulas, formulas.build()

    def query(self) -> dict[str, str]:
        fields = self.fields | {key: "\n".join(_filled(self.fields[key])) for key in LISTS}
        return {"problem": OWN} | {key: text for key, text in fields.items() if text}


def _filled(text: str) -> tuple[str, ...]:
    return tuple(line.strip() for line in text.splitlines() if line.strip())


def _draft(fields: dict[str, str]) -> Draft:
    lists = {key: _filled(fields.get(key, "")) for key in LISTS}
    lines = {key: fields.get(key, "") for key in FIELDS if key not in LISTS}
    draft = Draft(**lists, **lines)  # type: ignore[arg-type]
    if "\n" not in draft.objective and not SUBJECT_TO.search(draft.objective):
        return draft
    # An objective from a file or a link may hold a whole exercise.
    goal, *rest = SUBJECT_TO.split(draft.objective, maxsplit=1)
    plain = replace(
        draft, objective=" ".join(goal.split()), constraints=_filled("".join(rest)) + draft.constraints
    )
    with suppress(OptlabError):
        if draft.bounds and formulas_for_page(plain.fields):
            return plain
    with suppress(OptlabError):
        return _shared_out(draft)
    return plain


def _shared_out(draft: Draft) -> Draft:
    if len(draft.objective) > 2 * MOST_TYPED:
        raise OptlabError("This is too long for a page; put it in a file and use `optlab run`.")
    given = formulas_from_fields(draft.fields)
    parts = sort_out(
        draft.objective, (), () if isinstance(given.bounds, str) else given.bounds, given.constants
    )
    constants = [
        f"{name} = {value}" for name, value in parts.constants.items() if name not in given.constants
    ]
    objective, *lines = (" ".join(source.text.split()) for source in (parts.objective, *parts.constraints))
    return replace(
        draft,
        objective=objective,
        constraints=(*lines, *draft.constraints),
        constants=(*constants, *draft.constants),
    )


def pasted_draft(text: str) -> Draft:
    """A whole exercise, with each of its lines in the field where it belongs."""
    draft = _shared_out(Draft(text))
    bounds = tuple(line.rstrip(" .") for line in draft.constraints if _BOUND.fullmatch(line[:200]))
    others = tuple(line for line in draft.constraints if not _BOUND.fullmatch(line[:200]))
    moved = replace(draft, constraints=others, bounds=bounds)
    with suppress(OptlabError):
        first, second = (formulas_for_page(each.fields).parts for each in (draft, moved))
        if all(getattr(first, part) == getattr(second, part) for part in ("variables", "bounds", "integers")):
            return moved
    return draft


def left_out_of(text: str) -> tuple[str, ...]:
    return sort_out(text).doubts[:3]


def rows_of(text: str) -> tuple[str, ...]:
    """Pasted lines, a statement to a row."""
    return tuple(" ".join(line.split()) for line in statements_in(text))


def too_large_for_pages(draft: Draft) -> Formulas | None:
    """The formulas, if nothing else is wrong with a draft that a page refuses."""
    with suppress(OptlabError):
        if sum(map(len, draft.fields.values())) <= 2 * MOST_TYPED:
            formulas = formulas_from_fields(draft.fields)
            return formulas if formulas.build() else None
    return None


def draft_of(formulas: Formulas) -> Draft:
    return _draft(write_fields(formulas) | {"integers": ", ".join(formulas.integers)})


def uploaded_draft(data: bytes, name: str) -> Draft:
    if len(text := decode(data, name)) > 2 * MOST_TYPED:
        raise OptlabError(f"{name} is too long for a page; use `optlab run` for it.")
    if name.lower().endswith((".txt", ".tex", ".md")) and not re.search(r"(?im)^\W*objective\W*=", text):
        return pasted_draft(text)
    return draft_of(read_problem(data, name))


def linked_draft(link: LinkReader) -> Draft:
    """What the link holds, unchecked, so that a reload loses nothing."""
    return _draft({key: link.take(key, str, "") for key in FIELDS})


def trial_run(formulas: Formulas) -> Setup:
    """A run that finds a good point at once; the longer the formulas, the less it may evaluate."""
    size, budget = formulas.parts.size, 1000 * min(formulas.dim + 1, 6)
    budget = max(200, min(budget, 6000 * _LONG_FORMULAS // size))
    return Setup(ProblemSpec(OWN, formulas=formulas), MethodSpec("auto"), budget=budget)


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
        Draft(
            "max 3x + 5y",
            ("x <= 4", "2y <= 12", "3x + 2y <= hours"),
            ("x, y in [0, 8]",),
            title="What is one more hour worth?",
            constants=("hours = 18 in [6, 30]",),
        ),
        Draft(
            "max sum(v_i x_i, i = 1..n)",
            ("sum(w_i x_i, i = 1..n) <= W",),
            ("x_i binary",),
            title="A knapsack",
            constants=("v = [10, 13, 18, 31, 7, 15]", "w = [2, 3, 4, 7, 1, 3]", "W = 10"),
        ),
        Draft(
            "sum((y_i - a t_i - b)^2, i = 1..n)",
            title="A line by least squares",
            constants=("t = [1, 2, 3, 4, 5]", "y = [2.1, 3.9, 6.2, 7.8, 10.1]"),
        ),
    )
}
