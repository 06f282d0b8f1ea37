"""The runs that one player shows. A page, a draft and a worker all make their scene from these."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from optlab.core.problem import Problem
from optlab.player.scene import Scene
from optlab.problems.spec import ProblemSpec
from optlab.result import Result, scene_of
from optlab.setups import Setup
from optlab.ui.shared.cache import SharedCache

_problems: SharedCache[Problem] = SharedCache(32)


def shared_problem(spec: ProblemSpec) -> Problem:
    return _problems.get(repr(spec), spec.build)


@dataclass(frozen=True)
class Outcome:
    scene: Scene
    #: Without their traces and histories, which are large.
    results: tuple[Result, ...]


@dataclass(frozen=True)
class Runs:
    """Set-ups on one problem, side by side."""

    setups: tuple[Setup, ...]
    titles: tuple[str, ...] = ()
    axes: tuple[int, int] | None = None

    @property
    def spec(self) -> ProblemSpec:
        return self.setups[0].problem

    def outcome(self, run: Callable[[Setup], Result]) -> Outcome:
        results = [run(setup) for setup in self.setups]
        axes = self.axes if self.axes and max(self.axes) < results[0].problem.dim else None
        scene = scene_of(results, self.titles if results[1:] else (), axes)
        return Outcome(scene, tuple(replace(result, trace=None, history=[]) for result in results))
