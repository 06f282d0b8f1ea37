"""The figures that the five sources print for their own methods. Cells that look misprinted are left out."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path

from optlab.core.errors import plain_name

FOLDER = Path(__file__).with_name("sources")


@dataclass(frozen=True)
class Source:
    name: str
    authors: str
    year: int
    work: str

    @property
    def short_credit(self) -> str:
        return f"{self.authors} ({self.year})"

    @property
    def credit(self) -> str:
        return f"{self.short_credit}, {self.work}"


@dataclass(frozen=True)
class Figure:
    source: Source
    #: As the source numbers it: "Table 4.4", "Figure 5.14".
    table: str
    problem: str
    dim: int
    method: str
    #: best, median, mean, std or worst of the final f; the same with "_error", of f less the optimum;
    #: or feasible_rate or success_rate, from 0 to 1.
    statistic: str
    #: The value with the digits that the source gives it.
    printed: str
    #: Evaluations of one run, and the number of runs; None where the source does not say.
    budget: int | None
    runs: int | None

    @property
    def value(self) -> float:
        return float(self.printed)

    @property
    def rounding(self) -> float:
        """Half a unit of the last printed digit."""
        return 0.5 * 10.0 ** int(Decimal(self.printed).as_tuple().exponent)


def figures_for(problem: str, dim: int) -> list[Figure]:
    """All that is published for a built-in problem in its standard form; nothing for any other name."""
    return list(_by_problem().get((plain_name(problem), dim), ()))


@cache
def sources() -> dict[str, Source]:
    return {
        row["source"]: Source(row["source"], row["authors"], int(row["year"]), row["work"])
        for row in _rows("credits")
    }


@cache
def all_figures() -> tuple[Figure, ...]:
    return tuple(
        Figure(
            source,
            row["table"],
            row["problem"],
            int(row["dim"]),
            row["method"],
            row["statistic"],
            row["value"],
            _count(row["budget"]),
            _count(row["runs"]),
        )
        for source in sources().values()
        for row in _rows(source.name)
    )


@cache
def _by_problem() -> dict[tuple[str, int], list[Figure]]:
    found: dict[tuple[str, int], list[Figure]] = {}
    for figure in all_figures():
        found.setdefault((plain_name(figure.problem), figure.dim), []).append(figure)
    return found


def _rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _count(cell: str) -> int | None:
    return int(cell) if cell else None
