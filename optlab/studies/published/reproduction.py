"""The sources' tables, claims and open questions as plans. Each is a file under reproductions/."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from optlab.core.errors import match_name
from optlab.problems.cec2010 import data
from optlab.studies.plan import SUCCESS_TOLERANCE, Plan
from optlab.studies.published.figures import Source, sources

QUICK_RUNS = 3
_FOLDER = Path(__file__).with_name("reproductions")


@dataclass(frozen=True)
class Reproduction:
    name: str
    source: Source
    #: Its short name in a list.
    label: str
    title: str
    #: The published statistic that is compared, for which methods are labelled as in the published figures;
    #: or "ranks", where methods are compared with each other, for a claim or an open question.
    statistic: str
    #: The source's number of runs, or ours where it has none.
    runs: int
    #: Plans without `runs`, since settings may differ by problem. `quick` lists the problems of a quick run.
    plans: list[dict[str, Any]]
    #: Options of every method in every plan.
    options: Mapping[str, Any] | None = None
    note: str = ""
    #: A difference up to this counts as none.
    negligible: float = 1e-8
    needs_cec2010: bool = False
    #: A run with an error up to this has solved its problem.
    success: float = SUCCESS_TOLERANCE
    #: For the statistic "improvements": problem -> the crossover that leads in the source's chart.
    leading: Mapping[str, str] = field(default_factory=dict)
    #: For the statistic "ranks": the labels of each method and of the one that it is tested against.
    pairs: Sequence[Sequence[str]] = ()

    @property
    def verdicts_file(self) -> Path:
        return _files()[self.name].with_suffix(".csv")

    def checked_plans(self, runs: int | None = None, quick: bool = False) -> Iterator[tuple[str, Plan]]:
        """Each plan with its folder's name. A quick one has fewer problems and runs, but the full budget."""
        from optlab.studies.plan_file import plan_from_dict  # here, as every command loads this module

        if self.needs_cec2010:
            data.load()  # raises DataMissing, which the plan's own check would turn into a plain refusal
        runs = runs or (QUICK_RUNS if quick else self.runs)
        for number, table in enumerate(self.plans, 1):
            chosen = table.get("quick", [])
            if quick and not chosen:
                continue
            methods = [
                each | {"options": {**(self.options or {}), **each.get("options", {})}}
                for each in table["methods"]
            ]
            keys = {key: value for key, value in table.items() if key != "quick"}
            plan = plan_from_dict(keys | {"methods": methods, "runs": runs})
            if quick:
                plan = replace(plan, problems=tuple(each for each in plan.problems if each.label in chosen))
            yield f"{self.name}-{number}", plan


@cache
def _files() -> dict[str, Path]:
    return {path.stem: path for path in _FOLDER.glob("*/*.toml")}


def table_names() -> list[str]:
    return sorted(_files())


@cache
def load_reproduction(name: str) -> Reproduction:
    name = match_name("table", name, table_names())
    keys = tomllib.loads(_files()[name].read_text(encoding="utf-8"))
    return Reproduction(name, sources()[keys.pop("source")], **keys)
