"""pdflatex itself judges the report."""

import shutil
import subprocess

import numpy as np
import pytest

from optlab.studies.analysis.latex import to_latex
from optlab.studies.analysis.report import build_report
from optlab.studies.results import read_results

AWKWARD = ["ϵ ≈ 0, x₁²", "Muñoz, Dvořák, Nguyễn", "差分進化", "Рой 🐝", "[a]*", "50% & \\input{x}_", "W" * 60]


def latex_of(methods, problems=("p", "q")):
    rng = np.random.default_rng(1)
    runs = [(problem, method) for problem in problems for method in methods for _ in range(2)]
    results = read_results(b"problem,method,fun\n" + b"p,a,1\n" * len(runs))
    results[["problem", "method"]] = runs
    return to_latex(build_report(results.assign(fun=-1e-5 * rng.random(len(runs)))))


def test_signs_are_spelt_and_unknown_letters_still_differ():
    text = latex_of(["ϵ≈x₁", "é", "e\u0300", "差", "分"])
    for spelt in (r"$\epsilon$$\approx$x\textsubscript{1}", r"\'{e}", r"\`{e}", "U+5DEE", "U+5206"):
        assert spelt in text


def test_any_label_compiles_and_every_table_fits(tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    codes = [*range(1, 0x400), *range(0x2000, 0x2300), *np.random.default_rng(1).integers(0x400, 0xD000, 99)]
    every = ["".join(map(chr, codes[at : at + 120])) for at in range(0, len(codes), 120)]
    methods = [*AWKWARD, *(f"MBSO with boundary search, ratio {k}" for k in range(7))]
    document = latex_of(methods).removesuffix("\\end{document}\n")
    document += latex_of(["a", "b"], every).partition("\\begin{document}")[2]
    (tmp_path / "report.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "report.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout[-1500:]
    assert "Overfull \\hbox" not in log.stdout
    assert "part 2 of" in document
