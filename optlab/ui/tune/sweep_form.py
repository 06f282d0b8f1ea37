"""A sweep as a page holds it: what can be swept, its values as typed, and its link."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from optlab.core.errors import OptlabError, match_name
from optlab.core.parameters import Parameter, Value
from optlab.setups import MethodSpec, Setup
from optlab.studies.plan import SUCCESS_TOLERANCE
from optlab.studies.sweep import Sweep, spread
from optlab.ui.shared import links

MOST_VALUES = 20
_USUAL_STEPS = 6
RUNS = Parameter(5, "Seeds per cell", "More seeds give a steadier picture.", 1, 30, name="sweep.runs")
MEASURE = Parameter(
    "median_error",
    "Measure",
    options={"median_error": "Median error", "success_rate": "Success rate"},
    name="sweep.measure",
)
TOLERANCE = Parameter(
    SUCCESS_TOLERANCE,
    "Success within",
    "A run succeeds if it ends feasible and this close to the best known f.",
    1e-8,
    100,
    slider=(1e-8, 100),
    log=True,
    name="sweep.tolerance",
)
#: The link's keys for the parameter across and the parameter up.
AXES = ("sweep.x", "sweep.y")
_LIMITS = {"budget": links.BUDGET, "generations": replace(links.GENERATIONS, low=1, slider=(10, 200))}
_RANGE = re.compile(r"(?:from )?(\S+) to (\S+?),?(?: in (\d{1,4})(?: steps?)?)?", re.IGNORECASE)


class Knob(NamedTuple):
    """Something to sweep. Its range is what Explore accepts, so that every cell can be opened there."""

    label: str
    parameter: Parameter

    @property
    def choices(self) -> Mapping[str, str]:
        """Empty for a number."""
        switch = isinstance(self.parameter.default, bool)
        return {"false": "Off", "true": "On"} if switch else self.parameter.options

    def shown(self, value: Value) -> str:
        if self.choices:
            return self.choices[links.as_text(value)]
        return f"{value:,.12g}"

    def usual_values(self) -> str:
        if self.choices:
            return ",".join(self.choices)
        low, high = self.parameter.slider or (self.parameter.low, self.parameter.high)
        if high - low == float("inf"):
            return links.as_text(self.parameter.default)
        return f"{links.as_text(low)} to {links.as_text(high)} in {_USUAL_STEPS} steps"

    def read_values(self, text: str) -> list[Value]:
        """From a list, or from "0.1 to 0.9 in 9 steps"."""
        text = " ".join(text.replace("−", "-").split())
        read = partial(self.parameter.read, key=f"Each value of “{self.label}”")
        if not self.choices and (span := _RANGE.fullmatch(text)):
            steps = int(span[3] or _USUAL_STEPS)
            low, high = sorted(read(end) for end in span.group(1, 2))
            # Rounding may carry a value past an end.
            values = [min(max(each, low), high) for each in spread(self.parameter, steps, low, high)]
        elif not self.choices and re.search(r"\d,0\d\d\b", text) and ";" not in text:
            raise OptlabError(f"Write the values of “{self.label}” without thousands separators, as in 1000.")
        else:
            items = text.replace(",", ".").split(";") if ";" in text else re.split("[, ]", text)
            values = [read(item.strip()) for item in items if item.strip()]
        values = list(dict.fromkeys(values))
        if not 1 <= len(values) <= MOST_VALUES:
            raise OptlabError(f"Give from 1 to {MOST_VALUES} values of “{self.label}”.")
        return values if self.choices else sorted(values)


def knobs(spec: MethodSpec, swept: Collection[str] = ()) -> dict[str, Knob]:
    """By key of `options`: the parameters that have an effect, or may have one while `swept` varies."""
    method, found = spec.build(), {}
    for part in [method.algorithm, *([method.handler] if spec.handler else []), *method.operators]:
        start, owner = ("", "") if part is method.algorithm else (f"{part.name}.", f" ({part.name})")
        for name, parameter in part.parameters.items():
            fixed = {other: values for other, values in parameter.when.items() if start + other not in swept}
            if replace(parameter, when=fixed).applies(part.values):
                found[start + name] = Knob(parameter.label + owner, links.on_page(parameter))
    return found | {key: Knob(parameter.label, parameter) for key, parameter in _LIMITS.items()}


@dataclass(frozen=True)
class Tuning:
    setup: Setup
    #: Each swept key with its values as typed; the first goes across.
    axes: Mapping[str, str]
    runs: int
    tolerance: float

    @property
    def knobs(self) -> list[Knob]:
        offered = knobs(self.setup.method, self.axes)
        return [offered[key] for key in self.axes]

    def sweep(self) -> Sweep:
        pairs = zip(self.axes.items(), self.knobs, strict=True)
        values = {key: knob.read_values(text) for (key, text), knob in pairs}
        return Sweep(self.setup, values, self.runs, self.tolerance)

    def query(self) -> dict[str, str]:
        query = links.setup_query(self.setup)
        for name, (key, text) in zip(AXES, self.axes.items(), strict=False):
            query |= {name: key, f"{name}.values": text}
        return query | {RUNS.name: str(self.runs), TOLERANCE.name: links.as_text(self.tolerance)}


def read_tuning(link: links.LinkReader) -> Tuning:
    setup = link.setup()
    axes: dict[str, str] = {}
    for name in AXES:
        offered = {key: knob for key, knob in knobs(setup.method, axes).items() if key not in axes}
        usual = None if axes else next(iter(offered))
        if key := link.take(name, partial(match_name, "parameter", known=offered), usual):
            knob = offered[key]
            axes[key] = link.take(f"{name}.values", partial(_checked, knob), knob.usual_values())
    return Tuning(setup, axes, link.value(RUNS), link.value(TOLERANCE))


def _checked(knob: Knob, text: str) -> str:
    values: Sequence[Value] = knob.read_values(text)
    return ",".join(map(links.as_text, values)) if knob.choices else text
