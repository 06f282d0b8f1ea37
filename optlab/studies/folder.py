"""A study's folder. The journal is the record; results.csv is made from it."""

import json
from array import array
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any, BinaryIO

import locket

from optlab.core.errors import OptlabError
from optlab.studies.files import replace_file
from optlab.studies.plan import Plan
from optlab.studies.plan_file import plan_to_dict, plan_to_toml
from optlab.studies.records import COLUMNS, Record, csv_line

FORMAT = 1
MANIFEST, PLAN, JOURNAL, RESULTS = "study.json", "plan.toml", "runs.jsonl", "results.csv"
_LOCK = ".lock"
_HARMLESS = {_LOCK, f"{MANIFEST}.part", ".DS_Store", "Thumbs.db", "desktop.ini"}
_FIELDS = {*COLUMNS, "number", "x", "curve"}
# The mark tells spreadsheets that the file is UTF-8, but trips simple readers; so only if labels need it.
_MARK = "\ufeff"


def stored_plan(folder: Path) -> dict[str, Any]:
    """The plan of a study's folder, as plain data."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version, plan = manifest["format"], manifest.get("plan")
    except (ValueError, KeyError, TypeError):
        version = plan = None
    if version not in (None, FORMAT):
        raise OptlabError(f"{folder} has format {version}, and this optlab reads {FORMAT}; upgrade optlab.")
    if not isinstance(plan, dict):
        raise OptlabError(f"{folder / MANIFEST} is damaged or is not optlab's; choose another folder.")
    return plan


def parse_record(line: bytes) -> Record | None:
    """None for a line that was torn or damaged; its run is then done again."""
    try:
        record = json.loads(line) if line.endswith(b"\n") else None
    except ValueError:
        return None
    return record if isinstance(record, dict) and record.keys() >= _FIELDS else None


def read_records(folder: Path) -> Iterator[Record]:
    if (folder / JOURNAL).exists():
        with (folder / JOURNAL).open("rb") as journal:
            yield from filter(None, map(parse_record, journal))


def results_were_edited(folder: Path) -> bool:
    """Whether results.csv holds anything that the journal does not, a torn last line aside."""
    if not (folder / RESULTS).exists():
        return False
    # The table first: a study that is still running adds to the journal before it adds to the table.
    with (folder / RESULTS).open("rb") as table:
        found = {hash(line.removeprefix(_MARK.encode())) for line in table if line.endswith(b"\n")}
        table.seek(max(0, table.tell() - 1000))
        tail = table.read().rpartition(b"\n")[2]
    torn = not tail
    for line in chain([csv_line(COLUMNS).encode()], map(_row, read_records(folder))):
        found.discard(hash(line))
        torn = torn or line.startswith(tail)
    return bool(found) or not torn


def create(folder: Path, plan: Plan) -> None:
    """Record the plan in a folder that `check` has passed."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / MANIFEST).exists():
        manifest = json.dumps({"format": FORMAT, "plan": plan_to_dict(plan)}, indent=1)
        replace_file(folder / MANIFEST, [manifest.encode(), b"\n"])
    if not (folder / PLAN).exists():
        replace_file(folder / PLAN, [plan_to_toml(plan).encode()])


def check(folder: Path, plan: Plan) -> None:
    """Refuse a folder that is neither empty nor this plan's."""
    if folder.exists() and not folder.is_dir():
        raise OptlabError(f"{folder} is a file; name a new or empty folder for the results.")
    names = {path.name for path in folder.iterdir()} if folder.exists() else set()
    if (folder / MANIFEST).exists():
        stored, wanted = stored_plan(folder), plan_to_dict(plan)
        if changed := [key for key in stored | wanted if _spelt(stored, key) != _spelt(wanted, key)]:
            raise OptlabError(
                f"{folder} holds the results of another plan, which differs in {', '.join(changed)}; "
                "choose another folder."
            )
    elif foreign := sorted(names - _HARMLESS):
        raise OptlabError(f"{folder} holds other files, such as {foreign[0]}; name a new or empty folder.")


def _spelt(plan: dict[str, Any], key: str) -> object:
    # Dictionaries compare without their order, but that of the bounds is the order of the variables.
    order = [list(each.get("bounds", ())) for each in plan.get(key, ())] if key == "problems" else None
    return plan.get(key), order


@contextmanager
def open_journal(folder: Path, plan: Plan) -> Iterator["Journal"]:
    """Take the folder for this process alone. The system frees the lock however the process ends."""
    check(folder, plan)
    folder.mkdir(parents=True, exist_ok=True)
    lock = locket.lock_file(folder / _LOCK, timeout=0.5)
    try:
        lock.acquire()
    except locket.LockError:
        raise OptlabError(
            f"Another study is running in {folder}; wait for it, or choose another folder."
        ) from None
    try:
        check(folder, plan)
        create(folder, plan)
        with closing(Journal(folder, plan)) as journal:
            yield journal
    finally:
        lock.release()


class Journal:
    """Appends each finished run. Of a run it keeps in memory only where its line starts."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self._folder = folder
        labels = [each.label for each in plan.problems] + [each.label for each in plan.methods]
        self._header = (("" if "".join(labels).isascii() else _MARK) + csv_line(COLUMNS)).encode()
        self._starts = array("q", [-1]) * plan.total
        self.done = self.failures = 0
        if results_were_edited(folder):
            names = (folder / f"results-edited-{n}.csv" for n in count(1))
            (folder / RESULTS).rename(next(name for name in names if not name.exists()))
        self._recover()
        self._write_table()
        self._files = [(folder / name).open("ab", buffering=0) for name in (JOURNAL, RESULTS)]

    def __contains__(self, number: int) -> bool:
        return self._starts[number] >= 0

    def add(self, record: Record) -> None:
        journal, table = self._files
        start = journal.tell()
        _write_all(journal, json.dumps(record, separators=(",", ":")).encode() + b"\n")
        self._note(record, start)
        _write_all(table, _row(record))

    def finish(self) -> None:
        """Put both files in the plan's order, so that they do not show in which order runs ended."""
        self.close()
        replace_file(self._folder / JOURNAL, self._lines())
        self._write_table()

    def close(self) -> None:
        for file in self._files:
            file.close()

    def _lines(self) -> Iterator[bytes]:
        with (self._folder / JOURNAL).open("rb") as journal:
            for start in self._starts:
                journal.seek(start)
                yield journal.readline()

    def _note(self, record: Record, start: int) -> None:
        if record["number"] in range(len(self._starts)) and record["number"] not in self:
            self._starts[record["number"]] = start
            self.done += 1
            self.failures += bool(record["failure"])

    def _recover(self) -> None:
        with (self._folder / JOURNAL).open("a+b") as journal:
            journal.seek(0)
            end = 0
            for line in journal:
                if record := parse_record(line):
                    self._note(record, end)
                end += len(line) if line.endswith(b"\n") else 0
            journal.truncate(end)

    def _write_table(self) -> None:
        replace_file(self._folder / RESULTS, chain([self._header], map(_row, read_records(self._folder))))


def _row(record: Record) -> bytes:
    return csv_line(record[column] for column in COLUMNS).encode()


def _write_all(file: BinaryIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
