"""What the gallery says about each problem."""

import threading
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.core.errors import plain_name
from optlab.core.problem import Problem, ProblemInfo
from optlab.problems.catalogue import Entry
from optlab.problems.cec2010.data import DataMissing
from optlab.problems.cec2010.definitions import CITATION, DEFINITIONS
from optlab.problems.spec import ProblemSpec
from optlab.setups import MethodSpec, Setup
from optlab.ui.problems.thumbnails import Palette, thumbnail
from optlab.ui.shared import links

_ENOUGH_HITS, _MOST_POINTS, _MOST_SECONDS = 200, 100_000, 0.15
# A class that opens the gallery together has each picture made once.
_one_at_a_time = threading.Lock()
_cards: dict[Hashable, "Card"] = {}


@dataclass(frozen=True)
class Sample:
    feasible: int
    points: int

    def __str__(self) -> str:
        if not self.feasible:
            return f"none of {self.points:,} random points is feasible"
        if self.feasible < _ENOUGH_HITS or self.feasible >= 0.995 * self.points:
            verb = "are" if self.feasible > 1 else "is"
            return f"{self.feasible:,} of {self.points:,} random points {verb} feasible"
        return f"about {100 * self.feasible / self.points:.2g}% of the box is feasible"


def sample_box(problem: Problem) -> Sample:
    """Draws until enough points are feasible; a slow problem gets fewer."""
    rng, began = np.random.default_rng(0), time.thread_time()
    low, high = problem.bounds.T.copy()
    whole = problem.integers
    low[whole], high[whole] = np.ceil(low[whole]) - 0.499, np.floor(high[whole]) + 0.499
    feasible = points = 0
    while points < _MOST_POINTS and time.thread_time() - began < _MOST_SECONDS:
        count = 100 if points < 200 else 800 if points < 1000 else 1000
        feasible += int(problem.evaluate(rng.uniform(low, high, (count, problem.dim))).feasible.sum())
        points += count
        if feasible >= _ENOUGH_HITS and points >= 5000:
            break
    return Sample(feasible, points)


def size_of(problem: Problem) -> str:
    def counted(count: int, one: str, many: str) -> str:
        return f"{count} {many if count > 1 else one}" if count else ""

    whole = "whole-number " if len(problem.integers) == problem.dim else ""
    parts = [
        counted(problem.dim, f"{whole}variable", f"{whole}variables"),
        f"{problem.n_objectives} objectives" if problem.n_objectives > 1 else "",
        counted(problem.n_ineq, "inequality", "inequalities"),
        counted(problem.n_eq, "equality", "equalities"),
        "" if problem.constrained else "no constraints",
    ]
    return ", ".join(filter(None, parts))


def fitting_link(spec: ProblemSpec, problem: Problem) -> dict[str, str]:
    """A run that suits the problem and is pleasant to watch."""
    if problem.n_objectives > 1:
        method = MethodSpec("nsga2")
    elif problem.info.draw or not (problem.constrained or problem.dim > 2):
        method = MethodSpec("pso")
    elif problem.dim > 2:
        method = MethodSpec("auto")
    else:
        method = MethodSpec("mbso", "epsilon" if problem.n_eq else "feasibility", ("bs",), {"bs.pairs": 3})
    algorithm = ALGORITHMS[method.algorithm]
    method = replace(method, options={**algorithm.classroom, **method.options})
    query = links.setup_query(Setup(spec, method, links.classroom_budget(algorithm, problem.dim)))
    return query | ({"view": "design"} if problem.info.draw and problem.n_objectives == 1 else {})


@dataclass(frozen=True)
class Card:
    info: ProblemInfo
    facts: str
    link: dict[str, str]
    #: None if the problem cannot be built or evaluated; `facts` then says why.
    problem: Problem | None = None
    png: bytes = b""


def _built(entry: Entry) -> Problem | None:
    """In its usual dimension; if that needs data that is missing, in two variables or not at all."""
    dims = links.page_dims(entry)
    for dim in (entry.dim if entry.dim in dims else dims[0], *([2] if 2 in dims else [])):
        try:
            return entry.build(dim)
        except DataMissing:
            continue
    return None


def _info(entry: Entry, problem: Problem | None) -> ProblemInfo:
    if problem:
        return problem.info
    definition = DEFINITIONS[entry.name]
    return ProblemInfo(entry.name, entry.title, tuple(definition.formula), definition.about, CITATION)


def card_of(entry: Entry, palette: Palette) -> Card:
    problem = _built(entry)
    if problem is None:
        facts = "10 or 30 variables. It needs the CEC 2010 constants, which Explore offers to fetch."
        return Card(_info(entry, None), facts, {"problem": entry.name})
    key = entry.name, entry.build, problem.dim, palette
    if key not in _cards:
        with _one_at_a_time:
            _cards[key] = _cards.get(key) or _drawn(problem, entry.name, palette)
    return _cards[key]


def _drawn(problem: Problem, name: str, palette: Palette) -> Card:
    try:
        facts = size_of(problem) + (f"; {sample_box(problem)}." if problem.constrained else ".")
        link = fitting_link(ProblemSpec(name, problem.dim), problem)
        return Card(problem.info, facts, link, problem, thumbnail(problem, palette))
    except Exception as error:  # a plug-in's function may raise anything, and must not end the gallery
        return Card(problem.info, f"It cannot be evaluated: {error}", {"problem": name})


def search(entries: Iterable[Entry], text: str) -> list[Entry]:
    """Those that match every word; first the ones whose name or title does."""
    words = [plain_name(word) for word in text.split()]

    def matches(*texts: str) -> bool:
        return all(word in plain_name("|".join(texts)) for word in words)

    found = [entry for entry in entries if matches(entry.name, entry.title, entry.family, _words_on(entry))]
    return sorted(found, key=lambda entry: not matches(entry.name, entry.title))


def _words_on(entry: Entry) -> str:
    problem = _built(entry)
    # The size is left out for a plug-in's problem, which has no description and may fail when evaluated.
    about = _info(entry, problem).about
    return f"{about} {size_of(problem)}" if about and problem else about
