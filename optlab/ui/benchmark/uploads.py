"""Results that a visitor brings to a page: a table, or a study's journal with its curves."""

import json
import re

import numpy as np
import pandas as pd

from optlab.core.errors import OptlabError
from optlab.core.textfiles import decode
from optlab.studies.records import COLUMNS, Record, csv_line
from optlab.studies.results import PROBLEM, read_results
from optlab.studies.results_csv import WORKBOOKS

#: What a shared server takes on.
_MOST_LINES, _MOST_PAIRS, _MOST_METHODS = 20_000, 1000, 100
_JSON = re.compile(r'^[ \t\[]*\{\s*"', re.MULTILINE)
_TOO_LARGE = "which is too much for a shared server; use 'optlab report' instead."


def read_upload(data: bytes, name: str) -> tuple[pd.DataFrame, list[Record]]:
    """The results, and their records if the file has curves."""
    if max(data.count(b"\n"), data.count(b"\r")) > _MOST_LINES:
        raise OptlabError(f"{name} has more than {_MOST_LINES:,} lines, {_TOO_LARGE}")
    text = "" if data.startswith(WORKBOOKS) else decode(data, name)
    results, records = _read_journal(text, name) if _JSON.search(text) else (read_results(data, name), [])
    if (
        results.groupby([*PROBLEM, "method"]).ngroups > _MOST_PAIRS
        or results["method"].nunique() > _MOST_METHODS
    ):
        raise OptlabError(
            f"{name} has over {_MOST_METHODS} methods or {_MOST_PAIRS:,} problem-method pairs, {_TOO_LARGE}"
        )
    return results, records


def _read_journal(text: str, name: str) -> tuple[pd.DataFrame, list[Record]]:
    runs: dict[str, Record] = {}
    damaged = 0
    for line in filter(str.strip, text.split("\n")):
        try:
            run = json.loads(line)
            arrays = {"curve": np.array(run["curve"], float).reshape(-1, 3), "x": np.array(run["x"], float)}
            runs[csv_line(run[column] for column in COLUMNS)] = arrays
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            damaged += 1
    if not runs:
        raise OptlabError(f"{name} holds no run; open a study's runs.jsonl or results.csv.")
    # By way of CSV, so that every value is checked as any table's is.
    results = read_results((csv_line(COLUMNS) + "".join(runs)).encode(errors="replace"), name)
    if len(results) != len(runs):
        raise OptlabError(f"{name} has a run without a problem or a method; open the study's results.csv.")
    if damaged:
        results.attrs["notes"].append(f"Damaged lines were left out: {damaged:,}.")
    rows = results.astype(object).where(results.notna(), None).to_dict("records")
    return results, [
        {str(key): value for key, value in row.items()} | arrays | {"number": number}
        for number, (row, arrays) in enumerate(zip(rows, runs.values(), strict=True))
    ]
