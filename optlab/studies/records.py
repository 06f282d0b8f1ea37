"""What is kept of one run, and how it is spelt in a CSV file."""

import csv
import io
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

from optlab.core.evaluator import Improvement

#: A run's `COLUMNS`, and its "number" in the plan, its best point "x" and its "curve". Its "counts"
#: are missing from a failed run and from older journals.
Record = dict[str, Any]

COLUMNS = (
    *("problem", "dim", "method", "run", "seed", "fun", "violation", "feasible", "nfev"),
    *("best_known", "error", "success", "nfev_to_success", "mean_violation", "failure"),
)

_STEPS = (10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
#: The evaluation counts at which a stored curve is exact. They include those of both CEC protocols.
CHECKPOINTS = (*range(1, 10), *(step * 10**power for power in range(12) for step in _STEPS))

#: A spreadsheet takes text that starts with one of these for a formula, or drops the apostrophe.
_ACTIVE = ("=", "+", "-", "@", "\t", "\r", "'")


def thin(history: Sequence[Improvement]) -> list[Improvement]:
    """The last improvement up to each checkpoint, and the last of all."""
    counts = [each.evaluations for each in history]
    checkpoints = CHECKPOINTS[: bisect_right(CHECKPOINTS, counts[-1]) + 1]
    return [history[end - 1] for end in sorted({bisect_right(counts, at) for at in checkpoints}) if end]


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(
        f"'{cell}" if isinstance(cell, str) and cell.startswith(_ACTIVE) else cell for cell in cells
    )
    return line.getvalue()


def unguard(cell: str) -> str:
    """Text as it was before `csv_line` guarded it."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_ACTIVE) else cell
