"""Printing a table, and putting it between its marks in the page on performance."""

import re
from collections.abc import Sequence
from pathlib import Path

from benchmarks.sections import markdown_table

PAGE = Path(__file__).resolve().parents[2] / "docs" / "evidence" / "performance.md"


def publish(name: str, rows: Sequence[Sequence[str]], write: bool) -> None:
    table = markdown_table(rows)
    print(table, flush=True)
    if write:
        between = re.compile(rf"(?<=<!-- {name} -->\n).*?<!-- end -->", re.DOTALL)
        PAGE.write_text(between.sub(f"{table}\n<!-- end -->", PAGE.read_text("utf-8")), "utf-8")
