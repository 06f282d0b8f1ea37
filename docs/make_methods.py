"""Writes methods.md from the declarations: `python -m docs.make_methods`."""

from collections.abc import Iterator
from pathlib import Path

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.parameters import Parameter, Part
from optlab.handlers.base import HANDLERS
from optlab.operators.base import OPERATORS
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.ui.shared.links import as_text

PAGE = Path(__file__).parent / "reference" / "methods.md"
_OPENING = """# Methods and their parameters

A key is used as it stands for an algorithm (`population`), and after its part's name for the others
(`epsilon.cp`), in `options`, `--set`, links and plans. Pages accept the range of a slider, which may be
narrower. `python -m docs.make_methods` writes this page from the declarations in the code.
"""


def _row(parameter: Parameter) -> str:
    modes = [f"`{name}` is {' or '.join(map(as_text, wanted))}" for name, wanted in parameter.when.items()]
    meaning = f"{parameter.label}. {parameter.help}" + (f" Only if {' and '.join(modes)}." if modes else "")
    cells = [f"`{parameter.name}`", as_text(parameter.default), parameter.allowed, meaning]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _describe(part: type[Part], before: type[Part] | None) -> Iterator[str]:
    yield f"### `{part.name}`: {part.title}"
    yield " ".join(filter(None, [part.about, part.citation and f"*{part.citation}*"]))
    if issubclass(part, Algorithm):
        reasons = {"handler": part.why_no_handler, "operators": part.why_no_operators}
        yield " ".join(f"It takes no {what}: {why}." for what, why in reasons.items() if why)
    rows = [
        _row(each)
        for name, each in part.parameters.items()
        if not before or before.parameters.get(name) != each
    ]
    shared = [f"`{name}`" for name, each in part.parameters.items() if _row(each) not in rows]
    if before and shared:
        yield f"As for `{before.name}`: {', '.join(shared)}."
    if rows:
        yield "\n".join(["| key | default | allowed | meaning |", "|---|---|---|---|", *rows])


def page() -> str:
    blocks = [_OPENING.strip()]
    kinds = {
        "Algorithms": ALGORITHMS,
        "Handlers": HANDLERS,
        "Operators": OPERATORS,
        "Added constraints": SHAPES,
    }
    for heading, registry in kinds.items():
        blocks.append(f"## {heading}")
        leaders: dict[str, type[Part]] = {}
        for part in registry:
            if part.__module__.startswith("optlab."):
                blocks += _describe(part, leaders.get(part.family))
                leaders.setdefault(part.family, part)
    return "\n\n".join(filter(None, blocks)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
