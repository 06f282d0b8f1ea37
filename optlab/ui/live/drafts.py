"""A draft is the picture for a link while a control is held: a pure function, with a cap on its time."""

import json
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from optlab.core.errors import OptlabError
from optlab.core.evaluator import Finished
from optlab.core.population import Population
from optlab.core.problem import Problem
from optlab.core.search import Search
from optlab.player.packing import pack
from optlab.player.scene import Scene
from optlab.problems.spec import ProblemSpec
from optlab.result import Result
from optlab.setups import Setup
from optlab.ui.live.priority import DRAFTS, PAGES, Activity
from optlab.ui.live.recording import record_draft
from optlab.ui.live.runs import Runs, shared_problem
from optlab.ui.shared.links import LinkReader

#: Room for the longest typed problem that a page takes, with every character escaped.
MOST_CHARACTERS = 128_000
_MOST_KEYS = 400
#: A run goes on past the playhead if it will end within the first, judged by its pace over the second.
_SPARE_SECONDS, _PACE_SECONDS = 0.018, 0.001


class Refusal(Exception):
    """Why there is no answer: "malformed", "busy", "slow" or "invalid"."""


@dataclass(frozen=True)
class Allowance:
    processor_seconds: float
    #: How long after its arrival an answer is still of use.
    wall_seconds: float
    gives_way_to: tuple[Activity, ...]


DRAFT = Allowance(0.25, 0.6, (PAGES,))
BAND = Allowance(2.0, 6.0, (PAGES, DRAFTS))


class DraftRequest:
    """A checked message from the browser, and the means to answer it within its allowance."""

    def __init__(self, text: str) -> None:
        try:
            message = json.loads(text)
            self.number: int = _of_type(message["n"], int)
            self.function: str = _of_type(message["function"], str)
            changes = {key: _of_type(value, str) for key, value in message.get("set", {}).items()}
            link = parse_qsl(_of_type(message["link"], str), max_num_fields=_MOST_KEYS)
            #: The evaluations at the playhead, or None at the end of the run.
            self.upto: int | None = None if message.get("upto") is None else _of_type(message["upto"], int)
            #: Names the landscape that the browser holds.
            self.ground: str = _of_type(message.get("ground", ""), str)
            self.range = None if message.get("range") is None else _range(message["range"])
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise Refusal("malformed") from None
        if len(changes) > _MOST_KEYS:
            raise Refusal("malformed")
        self.query = dict(link) | changes
        #: The keys that the hand has changed.
        self.held = frozenset(changes)
        self.allowance = _ANSWERS[self.function][1] if self.function in _ANSWERS else DRAFT
        self.withdrawn = False
        self._deadline = time.monotonic() + self.allowance.wall_seconds
        self._began: float | None = None

    def pause(self) -> None:
        """Call every few milliseconds: it lets more urgent work by, and raises once time is up."""
        if self._began is None:
            self._began = time.thread_time()
        if time.thread_time() - self._began > self.allowance.processor_seconds:
            raise Refusal("slow")
        free = all(activity.wait(self._deadline) for activity in self.allowance.gives_way_to)
        if self.withdrawn or not free or time.monotonic() > self._deadline:
            raise Refusal("busy")

    def problem(self, spec: ProblemSpec) -> Problem:
        return shared_problem(spec)

    def scene(self, runs: Runs) -> Scene:
        return runs.outcome(self.run).scene

    def run(self, setup: Setup, trace: bool = True) -> Result:
        """The run as far as the playhead, and on to its end if that is cheap."""
        problem, began = self.problem(setup.problem), time.thread_time()
        # In more variables the plane that is drawn passes through the run's best point, so the end matters.
        spare = _SPARE_SECONDS * (1 if problem.dim <= 2 else 4)

        at_playhead: tuple[float, float] | None = None

        def watch(population: Population, search: Search) -> None:
            nonlocal at_playhead
            self.pause()
            if self.upto is None or search.evaluate.spent <= self.upto:
                return
            used, progress = time.thread_time() - began, search.progress
            at_playhead = at_playhead or (used, progress)
            since, gained = used - at_playhead[0], progress - at_playhead[1]
            too_far = since > _PACE_SECONDS and since * (1 - progress) > gained * (spare - used)
            if used > spare or too_far:
                raise Finished(search.evaluate)

        if not trace:
            return setup.run(watch=watch, problem=problem)
        return record_draft(lambda watch: setup.run(True, watch=watch, problem=problem), self.upto, watch)


DraftFunction = Callable[[LinkReader, DraftRequest], Scene]
BandFunction = Callable[[LinkReader, DraftRequest], dict[str, Any]]

_ANSWERS: dict[str, tuple[Callable[[LinkReader, DraftRequest], Any], Allowance]] = {}


def register(function: DraftFunction | BandFunction, allowance: Allowance = DRAFT) -> str:
    """Let browsers call a module's function; it gives the name by which they do."""
    name = f"{function.__module__}.{function.__qualname__}"
    if "<" in name:
        raise TypeError(f"{name} must be a function of a module, since all visitors share it.")
    _ANSWERS[name] = function, allowance
    return name


def answer(request: DraftRequest) -> bytes:
    """The packed answer or refusal."""
    try:
        if request.function not in _ANSWERS:
            raise Refusal("invalid")
        request.pause()
        link = LinkReader(request.query)
        made = _ANSWERS[request.function][0](link, request)
        # A page would show a default and a notice; a draft has no room for the notice.
        link.check()
    except Refusal as reason:
        return refusal(request.number, str(reason))
    except OptlabError:
        return refusal(request.number, "invalid")
    if isinstance(made, Scene):
        return numbered(request.number, made.pack_draft(request.ground, request.upto, request.range))
    return numbered(request.number, pack(made))


def numbered(number: int, payload: bytes) -> bytes:
    """An answer starts with the number of its request, in four bytes."""
    return (number % 2**32).to_bytes(4, "little") + payload


def refusal(number: int, reason: str) -> bytes:
    return numbered(number, pack({"refused": reason}))


def _of_type(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError
    return value


def _range(edges: Sequence[Any]) -> list[float]:
    left, right, bottom, top = numbers = [float(edge) for edge in _of_type(edges, list)]
    if not (all(map(math.isfinite, numbers)) and left < right and bottom < top):
        raise ValueError
    return numbers
