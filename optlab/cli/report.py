"""`optlab report`: the tables of a study."""

import argparse
import sys
from pathlib import Path

from optlab.cli.common import Commands
from optlab.core.errors import OptlabError


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "report",
        help="print a study's tables, and write them as CSV, LaTeX and HTML",
        description="Print a study's tables, and write them as CSV, LaTeX and HTML.",
    )
    parser.add_argument(
        "results", metavar="DIR_OR_CSV", type=Path, help="a study's folder, or a table of runs"
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        help="where to write (default: DIR/report, or NAME-report beside a CSV)",
    )
    parser.add_argument("--baseline", metavar="LABEL", help="the method to test against (default: the first)")
    parser.set_defaults(run=run)


def run(chosen: argparse.Namespace) -> None:
    from optlab.studies.analysis.report import build_report
    from optlab.studies.analysis.report_formats import report_files, to_text
    from optlab.studies.files import file_trouble
    from optlab.studies.folder import read_records, results_were_edited
    from optlab.studies.results import read_results
    from optlab.ui.shared.report_charts import charts_html

    source: Path = chosen.results
    report = build_report(read_results(source), chosen.baseline)
    out = chosen.out or (source / "report" if source.is_dir() else source.with_name(f"{source.stem}-report"))
    # Curves from the journal would contradict a table that was edited.
    records = list(read_records(source)) if source.is_dir() and not results_were_edited(source) else []
    files = {
        out / name: content for name, content in report_files(report, charts_html(report, records)).items()
    }
    if any(path.exists() and path.samefile(source) for path in files):
        raise OptlabError(f"The report would overwrite {source}; choose another folder with --out.")
    encoding = sys.stdout.encoding or "utf-8"
    print(to_text(report).encode(encoding, "replace").decode(encoding))
    try:
        out.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise OptlabError(
            f"Cannot write to {out}. {file_trouble(error)} Or choose another folder with --out."
        ) from None
    print(f"Wrote {', '.join(path.name for path in files)} to {out}", file=sys.stderr)
