"""The state and the sidebar of the Explore page."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from optlab.core.arrays import Array
from optlab.core.errors import match_name
from optlab.core.problem import Problem
from optlab.player.scene import VIEWS, Scene
from optlab.setups import Region, Setup
from optlab.ui.live.band import seed_band
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.live.handles import Handle, RectangleHandle, shape_handles
from optlab.ui.live.runs import Runs
from optlab.ui.shared import links
from optlab.ui.widgets import forms
from optlab.ui.widgets.example_list import ExampleList
from optlab.ui.widgets.player import Live
from optlab.ui.widgets.running import MOST_SECONDS
from optlab.ui.widgets.settings import Settings


@dataclass(frozen=True)
class Choice:
    setup: Setup
    problem: Problem
    axes: tuple[int, int] | None
    #: What to watch for.
    note: str

    @property
    def runs(self) -> Runs:
        return Runs((self.setup,), axes=self.axes)


class ExplorePage:
    def __init__(self) -> None:
        self.settings = Settings("explore")
        self._examples = ExampleList(self.settings, "examples", links.LinkReader.setup, self._load)
        self._examples.follow_link()

    def _load(self, link: links.LinkReader) -> None:
        setup, settings = link.setup(), self.settings
        forms.load_method(settings, setup.method)
        forms.load_problem(settings, setup.problem)
        algorithm = setup.method.algorithm
        forms.load_budget(settings, f"budget of {algorithm}", setup.budget)
        settings.values |= {
            f"generations of {algorithm}": setup.generations or 0,
            "seed": setup.seed,
            "starts in a region": setup.start_region is not None,
            "linked region": setup.start_region,
            "view": link.take("view", lambda text: match_name("view", text, VIEWS), None),
            "linked axes": link.take("axes", links.read_axes, None),
            "opened": settings.values.get("opened", 0) + 1,
            "view is for": (setup.problem.name, algorithm),
        }
        self._examples.opened(setup)

    def choose(self) -> Choice:
        """Draw the sidebar, and give what it says."""
        settings = self.settings
        with st.sidebar:
            example, top = forms.choosers("example"), forms.choosers("setup")
            main, shape, last = st.container(), st.container(), st.container()
            more = forms.more_settings("explore")
        with top:
            spec = forms.problem_form(settings, shape, more)
        problem = forms.built(spec)
        with top:
            axes = self._choose_axes(problem)
            method = forms.method_form(settings, problem, main, more, classroom=True)
        with last:
            budget = forms.budget_form(settings, f"budget of {method.algorithm}", spec, problem, [method])
            region = self._choose_region(spec.name, problem, axes)
            seed = forms.seed_form(settings)
        more.markdown("**The run**")
        generations = forms.parameter_in(
            more, settings, links.GENERATIONS, f"generations of {method.algorithm}"
        )
        with more:
            st.caption(
                f"This page takes up to {links.MOST_DIM} variables, 200 members, {links.BUDGET.high:,} "
                f"evaluations and {MOST_SECONDS} s. Python and `optlab run` have no limits."
            )
        if settings.values["view is for"] != (spec.name, method.algorithm):
            settings.values["view"] = None
        setup = Setup(spec, method, budget, generations or None, seed, region)
        with example:
            unchanged = self._examples.offer(setup)
        return Choice(setup, problem, axes, unchanged.note if unchanged else problem.info.about)

    def _choose_axes(self, problem: Problem) -> tuple[int, int] | None:
        linked = self.settings.values.pop("linked axes", None)
        if problem.dim <= 2:
            return None
        keys = [f"axis {place} of {problem.name}" for place in (0, 1)]
        if linked and max(linked) < problem.dim:
            self.settings.values |= dict(zip(keys, linked, strict=True))
        names = dict(enumerate(problem.variables))
        with st.container(key="axes", horizontal=True, gap="small"):
            across = self.settings.choose("Across", keys[0], names, problem.info.axes[0])
            others = {axis: name for axis, name in names.items() if axis != across}
            return across, self.settings.choose("Up", keys[1], others, problem.info.axes[1])

    def _choose_region(self, name: str, problem: Problem, axes: tuple[int, int] | None) -> Region | None:
        values, key = self.settings.values, f"region of {name} {problem.bounds.tolist()}"
        values["region key"] = key
        if linked := values.pop("linked region", None):
            values[key] = linked
        about = "Drag the dashed rectangle on the stage to choose where the first members are placed."

        def rewind() -> None:
            # The rectangle is easiest to take hold of on the first frame, with the whole box in view.
            values.update({"opened": values["opened"] + 1, "waits": values["starts in a region"]})

        if not self.settings.widget(
            st.toggle, "Start in a region", "starts in a region", False, then=rewind, help=about
        ):
            return None
        lower, upper = np.clip(values.get(key) or _first_region(problem, axes), *problem.bounds.T).tolist()
        return tuple(lower), tuple(upper)

    def query(self, choice: Choice) -> dict[str, str]:
        query = links.setup_query(choice.setup)
        if choice.axes:
            query["axes"] = ",".join(str(axis + 1) for axis in choice.axes)
        view = self.settings.values["view"]
        return query | ({"view": view} if view else {})

    def live(self, choice: Choice) -> Live:
        setup, problem = choice.setup, choice.problem
        handles: list[Handle] = [*shape_handles(setup.problem, problem, choice.axes)]
        if setup.start_region:
            ends = list(zip(*setup.start_region, strict=True))
            handles.append(
                RectangleHandle("start_region", "Start region", ends, choice.axes or range(problem.dim))
            )

        def move_region(changes: dict[str, str]) -> None:
            region = links.read_region(changes.get("start_region", ""), problem.dim)
            self.settings.set(self.settings.values["region key"], region)

        return Live(self.settings, draft, handles, move_region, band if problem.n_objectives == 1 else None)


def _first_region(problem: Problem, axes: tuple[int, int] | None) -> Array:
    """Towards the upper left of the plane that is drawn, and the whole box in other variables."""
    corners = problem.bounds.T.copy()
    for axis, shares in zip(axes or range(problem.dim), [(0.1, 0.35), (0.65, 0.9)], strict=False):
        low, high = problem.bounds[axis]
        if high > low:
            corners[:, axis] = np.round(
                low + (high - low) * np.array(shares), 2 - int(np.floor(np.log10(high - low)))
            )
    return corners


def _read_runs(link: links.LinkReader) -> Runs:
    link.take("view", str, None)
    runs = Runs((link.setup(),), axes=link.take("axes", links.read_axes, None))
    link.check()
    return runs


def draft(link: links.LinkReader, request: DraftRequest) -> Scene:
    return request.scene(_read_runs(link))


def band(link: links.LinkReader, request: DraftRequest) -> dict[str, Any]:
    return seed_band(_read_runs(link).setups[0], request)
