"""Results as a DataFrame with a row for each run, from a study's folder or from any results table."""

import unicodedata
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from optlab.core.errors import OptlabError
from optlab.core.textfiles import read_bytes
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.spec import get_problem
from optlab.studies.execution.worker import best_known
from optlab.studies.folder import MANIFEST, RESULTS, read_records, results_were_edited, stored_plan
from optlab.studies.plan import SUCCESS_TOLERANCE
from optlab.studies.records import COLUMNS, Record, csv_line
from optlab.studies.results_csv import parse_results

PROBLEM = ["problem", "dim"]
_TYPES = dict.fromkeys(COLUMNS, "float64") | dict.fromkeys(["problem", "method", "failure"], "object")
_TYPES |= dict.fromkeys(["dim", "run", "seed", "nfev", "nfev_to_success"], "Int64")
_TYPES |= {"feasible": "boolean", "success": "boolean"}


def read_results(source: bytes | str | PathLike[str], name: str = "The file") -> pd.DataFrame:
    """The runs of a folder, or of a CSV file or its bytes. `attrs["notes"]` says what was assumed."""
    if isinstance(source, bytes):
        return _completed(parse_results(source, name))
    path = Path(source)
    if (path / MANIFEST).is_file():
        plan = stored_plan(path)
        if not results_were_edited(path):
            results = results_frame(read_records(path))
            total = len(plan["problems"]) * len(plan["methods"]) * plan["runs"]
            if len(results) < total:
                results.attrs["notes"] = [f"The study is unfinished: {len(results):,} of {total:,} runs."]
            return results
    if path.is_dir():
        path /= RESULTS
    return _completed(parse_results(read_bytes(path), str(path)))


def results_frame(records: Iterable[Record]) -> pd.DataFrame:
    """A study's own records, in the plan's order."""
    rows = {each["number"]: [each[column] for column in COLUMNS] for each in records}
    return _settled(_typed([rows[number] for number in sorted(rows)]))


def to_csv(table: pd.DataFrame) -> str:
    """Any table as CSV in which a spreadsheet takes no label for a formula."""
    cells = table.astype(object).where(table.notna(), None)
    return csv_line(table.columns) + "".join(map(csv_line, cells.itertuples(index=False)))


def _typed(rows: list[list[object]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=object).astype(_TYPES)


def _settled(results: pd.DataFrame) -> pd.DataFrame:
    results["failure"] = results["failure"].where(results["failure"].notna(), "")
    return results.astype(
        {"dim": int, "run": int, "feasible": bool, "problem": str, "method": str, "failure": str}
    )


def _completed(records: list[Record]) -> pd.DataFrame:
    """Work out the columns that someone's own table leaves out."""
    results = _typed([[each.get(column) for column in COLUMNS] for each in records])
    notes = []
    results["method"] = results.groupby(_spelling(results["method"]))["method"].transform("first")
    _fill_problems(results)
    results.loc[results["fun"].isna() & results["failure"].isna(), "failure"] = "No value was given."
    failed = results["failure"].notna()
    unsaid = results["feasible"].isna() & results["violation"].isna() & ~failed
    if unsaid.any():
        notes.append(f"{unsaid.sum():,} runs give neither feasible nor violation; they count as feasible.")
    feasible = results["feasible"].fillna(~(results["violation"] > 0)) & ~failed & np.isfinite(results["fun"])
    results["feasible"] = feasible = feasible.astype(bool)
    results.loc[feasible & results["violation"].isna(), "violation"] = 0.0
    results["error"] = (results["fun"] - results["best_known"]).where(feasible)
    reached = feasible & (results["fun"] <= results["best_known"] + SUCCESS_TOLERANCE)
    success = results["success"].fillna(reached.astype("boolean").where(results["best_known"].notna()))
    results["success"] = (success & feasible).where(success.notna())
    cell = [*PROBLEM, "method"]
    if repeated := results.dropna(subset="run").duplicated([*cell, "run", "seed", "fun"]).sum():
        notes.append(f"{repeated:,} rows repeat an earlier row's run and value; each counts as a run.")
    results["run"] = results["run"].fillna(results.groupby(cell).cumcount() + 1)
    results = _settled(results)
    results.attrs["notes"] = notes
    return results


def _spelling(labels: "pd.Series[str]") -> "pd.Series[str]":
    """Tables pasted together may write one label with other accents, widths or spaces. DE² is not DE2."""

    def plain(letter: str) -> str:
        if unicodedata.category(letter) == "Cf":  # invisible
            return ""
        raised = unicodedata.decomposition(letter).startswith(("<super>", "<sub>"))
        return letter if raised else unicodedata.normalize("NFKD", letter)

    return labels.map({label: " ".join("".join(map(plain, label)).split()) for label in labels.unique()})


def _fill_problems(results: pd.DataFrame) -> None:
    """Give a row its dimension and best known value from the problem's other rows, or else by its name."""
    # Not `plain_name`: labels such as "disc radius=-1" and "disc radius=1" are different problems.
    spelling = _spelling(results["problem"]).str.casefold()
    results["problem"] = results.groupby(spelling)["problem"].transform("first")
    for name, rows in results[results["dim"].isna()].groupby("problem").groups.items():
        dims = results.loc[results["problem"] == name, "dim"].dropna().unique()
        if len(dims) > 1:
            raise OptlabError(f"{name} appears at several dimensions; fill in the column dim for each row.")
        results.loc[rows, "dim"] = dims[0] if len(dims) else _only_dim(str(name))
    for _, runs in results.groupby(PROBLEM):
        given = runs["best_known"].dropna()
        known = given.iloc[0] if len(given) else _listed_best(runs["problem"].iloc[0], runs["dim"].iloc[0])
        results.loc[runs.index, "best_known"] = runs["best_known"].fillna(known)


def _only_dim(name: str) -> int:
    """0 stands for a dimension that is not known."""
    try:
        dims = PROBLEMS[name].allowed_dims
    except OptlabError:
        return 0
    return dims[0] if len(dims) == 1 else 0


def _listed_best(name: str, dim: int) -> float:
    try:
        known = best_known(get_problem(name, int(dim)))
    except OptlabError:
        return np.nan
    return np.nan if known is None else known
