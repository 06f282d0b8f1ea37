"""A lesson's live player: the runs that it shows, and the sliders that it offers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from optlab.core.errors import OptlabError, match_name
from optlab.core.parameters import Parameter, Value
from optlab.player.scene import VIEWS
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.spec import SHIFT
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.setups import Setup
from optlab.ui.live.runs import Runs
from optlab.ui.shared import links

_KEYS = ("link", "links", "titles", "sliders", "view", "follow")
_MOST_PANELS = 4
_INSTEAD = re.compile(r"(?<=[.?]) (?:(?![.?] ).)*(?:instead|defaults are used)\.$|; it was left out(?=\.$)")


@dataclass(frozen=True)
class Slider:
    key: str
    parameter: Parameter
    start: Value
    #: The places of the runs that it changes.
    panels: tuple[int, ...]


@dataclass(frozen=True)
class Experiment:
    #: As the lesson gives them, before any slider moves.
    starts: tuple[Setup, ...]
    titles: tuple[str, ...]
    sliders: tuple[Slider, ...]
    view: str | None = None
    axes: tuple[int, int] | None = None
    follow: bool = True

    def setups(self, values: Mapping[str, Value]) -> list[Setup]:
        """The runs with the sliders at these values."""
        queries = [links.setup_query(setup) for setup in self.starts]
        for slider in self.sliders:
            for place in slider.panels:
                queries[place][slider.key] = links.as_text(values.get(slider.key, slider.start))
        return [_setup(links.LinkReader(query)) for query in queries]

    def runs(self, values: Mapping[str, Value]) -> Runs:
        return Runs(tuple(self.setups(values)), self.titles, self.axes)

    def explore_query(self, setup: Setup) -> dict[str, str]:
        shown = {"view": self.view, "axes": self.axes and ",".join(str(axis + 1) for axis in self.axes)}
        return links.setup_query(setup) | {key: text for key, text in shown.items() if text}


def read_experiment(block: Mapping[str, Any]) -> Experiment:
    table = {match_name("key", key, _KEYS): value for key, value in block.items()}
    addresses = _texts(table, "link") + _texts(table, "links")
    if not 1 <= len(addresses) <= _MOST_PANELS:
        raise OptlabError(
            f'Give link = "…" as copied from Explore, or links = […] with up to {_MOST_PANELS}.'
        )
    view, axes, setups = None, None, []
    for address in addresses:
        link = links.LinkReader(address.strip().split("?", 1)[-1])
        view, axes = link.take("view", _view, view), link.take("axes", links.read_axes, axes)
        setups.append(_setup(link))
    if any(setup.problem != setups[0].problem for setup in setups):
        raise OptlabError("Runs side by side need the same problem; give each problem a player of its own.")
    if axes and max(axes) >= _dim(setups[0]):
        raise OptlabError(f"The link's axes must be among its {_dim(setups[0])} variables.")
    titles = _texts(table, "titles") or [setup.method.build().algorithm.title for setup in setups]
    if len(titles) != len(setups):
        raise OptlabError(
            f"There are {len(setups)} links and {len(titles)} titles; give a title for each link."
        )
    keys = " ".join(_texts(table, "sliders")).replace(",", " ").split()
    sliders = {slider.key: slider for slider in (_slider(key, setups) for key in keys)}
    view = _view(table["view"]) if "view" in table else view
    follow = bool(Parameter(True, name="follow").read(table.get("follow", True)))
    return Experiment(tuple(setups), tuple(titles), tuple(sliders.values()), view, axes, follow)


def _view(text: object) -> str:
    return match_name("view", text, VIEWS)


def _dim(setup: Setup) -> int:
    return setup.problem.formulas.dim if setup.problem.formulas else setup.problem.dim or 2


def _texts(table: Mapping[str, Any], key: str) -> list[str]:
    value = table.get(key, [])
    texts = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise OptlabError(f"{key} takes text in quotes, not {value!r:.40}.")
    return texts


def _setup(link: links.LinkReader) -> Setup:
    setup = link.setup()
    if notices := link.notices():
        # A notice goes on to name the default that stands in, and here none does.
        raise OptlabError(_INSTEAD.sub("", notices[0]))
    return setup


def _settings(setup: Setup) -> dict[str, tuple[Parameter, Value]]:
    """Everything that a slider can set, by its key in links, with its value."""
    spec, method = setup.problem, setup.method.build()
    found: dict[str, tuple[Parameter, Value]] = {"seed": (links.SEED, setup.seed)}
    found["budget"] = links.BUDGET, setup.budget or links.BUDGET.default
    if typed := spec.formulas:
        for key, name in links.constant_keys(typed).items():
            found[key] = typed.sliders[name], typed.sliders[name].default
    else:
        entry = PROBLEMS[spec.name]
        dims = {str(dim): str(dim) for dim in links.page_dims(entry) if dim > 1}
        if len(dims) > 1:
            found["dim"] = Parameter(str(spec.dim), "Variables", options=dims, name="dim"), str(spec.dim)
        if entry.plain:
            found["shift"] = replace(SHIFT, slider=(0, max(10, spec.shift))), spec.shift
    shapes = [SHAPES[spec.constraint](**spec.options)] if spec.constraint else []
    for part in [method.algorithm, *shapes, method.handler, *method.operators]:
        prefix = "" if part is method.algorithm else f"{part.name}."
        found |= {prefix + name: (part.parameters[name], value) for name, value in part.values.items()}
    return found


def _slider(wanted: str, setups: Sequence[Setup]) -> Slider:
    settings = [_settings(setup) for setup in setups]
    key = match_name("slider", wanted, dict.fromkeys(key for each in settings for key in each))
    having = [place for place, each in enumerate(settings) if key in each]
    parameter, start = settings[having[-1]][key]
    # Where the runs differ in this very setting, the others stay put for comparison.
    agreeing = tuple(place for place in having if settings[place][key] == (parameter, start))
    return Slider(key, parameter, start, agreeing)
