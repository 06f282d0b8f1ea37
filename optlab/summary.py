"""A result in a few lines, for a terminal or a notebook."""

from collections.abc import Mapping, Sequence
from html import escape

from optlab.core.arrays import Array
from optlab.core.sensitivity.multipliers import ConstraintState


def point_text(names: Sequence[str], x: Array, digits: int, most: int | None = None) -> str:
    pairs = [f"{name} = {value + 0.0:.{digits}g}" for name, value in zip(names, x, strict=True)]
    if most and len(pairs) > most:
        return f"{', '.join(pairs[:most])}, … ({len(pairs)} variables)"
    return ", ".join(pairs)


def as_text(rows: Mapping[str, str]) -> str:
    return "\n".join(f"{name:<14}{text}" for name, text in rows.items())


def as_html(rows: Mapping[str, str]) -> str:
    left = 'style="text-align: left"'
    cells = (
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in rows.items()
    )
    return f"<table>{''.join(cells)}</table>"


class ConstraintStates(list[ConstraintState]):
    """A list that prints as a table."""

    def __repr__(self) -> str:
        if not self:
            return "[]"
        width = max(len("constraint"), *(len(state.name) for state in self))
        lines = [f"{'constraint':<{width}}  {'value':>11}  active  multiplier"]
        for state in self:
            multiplier = "none" if state.multiplier is None else f"{state.multiplier:.6g}"
            active = "yes" if state.active else "no"
            lines.append(f"{state.name:<{width}}  {state.value:>11.4g}  {active:<6}  {multiplier:>10}")
        return "\n".join(lines)
