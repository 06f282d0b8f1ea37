import shutil
from pathlib import Path

import pytest

from optlab import OptlabError
from optlab.cli import main
from optlab.studies.analysis.report import build_report
from optlab.studies.analysis.report_formats import report_files, to_text
from optlab.studies.results import read_results, to_csv

CLEAN = "problem,dim,method,fun,violation,feasible,nfev\n"
CLEAN += "g06,2,Peña,-6961.5,0,True,50000\ng06,2,NA,1.125,0.5,False,20\n"
SPANISH = CLEAN.replace(",", ";").replace(".", ",").replace("True", "VERDADERO").replace("False", "FALSO")
LABELS = ["<b>x</b>", "=1+1", "'=quoted", "@a, -b", "007", r"50% & \input{x}_"]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        SPANISH.replace("50000", "50.000").replace("-6961", "-6.961").encode(),
        f"sep=;\nMy results, final;;\n;;;\n{SPANISH};;;\n\n".encode(),
        CLEAN.replace("problem,dim,method,fun", " Problem ,DIM,Algorithm,Fun").encode(),
        CLEAN.replace("-6961.5", '"−6,961.50"')
        .replace("50000", "5E+04")
        .replace("g06,2,NA", "G06,,NA")
        .encode(),
    ],
)
def test_a_table_that_went_through_a_spreadsheet(data):
    results = read_results(data)
    assert results.equals(read_results(CLEAN.encode()))
    assert (list(results["fun"]), list(results["method"])) == ([-6961.5, 1.125], ["Peña", "NA"])


def test_one_label_in_two_spellings_is_one_method():
    table = "problem,method,fun\np,Peña DE,1\np,Pen\u0303a\xa0DE,2"
    assert set(read_results(table.encode())["method"]) == {"Peña DE"}


def test_one_name_in_several_spellings_is_one_problem():
    names = ["café 1", "cafe\u0301 1", "ｃａｆé\u3000１", "CAFÉ\xa0\u200b1", "cafe 1", "x²", "x2"]
    table = "problem,method,fun\n" + "\n".join(f"{name},DE,1" for name in names)
    assert list(read_results(table.encode())["problem"]) == [*["café 1"] * 4, *names[4:]]


def test_a_report_says_that_it_does_not_judge_fronts():
    report = build_report(read_results(b"method,problem,fun\nA,bnh,1\nA,g06,1\nA,mine,1"))
    assert "Only the first objective is judged on bnh;" in " ".join(report.notes)


def test_the_essential_columns_are_enough():
    results = read_results(b"method,problem,fun\nmine,g06,-6961.81387\nmine,g06,-6000\nmine,other,1")
    assert (list(results["run"]), list(results["dim"])) == ([1, 2, 1], [2, 2, 0])
    assert list(results["success"].dropna()) == [True, False]
    assert "count as feasible" in to_text(build_report(results))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no column problem, method, fun"),
        ("problem,method\na,b", "no column fun"),
        ("problem,method,fun\n", "no runs"),
        ("problem,method,fun\np,a,1\np,a,abc", "line 3: fun must be a number, not 'abc'"),
        ("problem,method,fun\np,a,1,5", "line 2: more cells"),
        ("problem,method,fun\np,,1", "line 2: a run needs"),
        ('problem,method,fun\np,a,"1,234"', "could be a fraction"),
        ("problem,method,fun,feasible\np,a,1,perhaps", "true or false"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(OptlabError, match=message):
        read_results(text.encode())


def test_labels_stay_text_and_come_back():
    results = read_results(b"problem,method,fun\n" + b"p,a,1\n" * len(LABELS)).assign(method=LABELS)
    assert list(read_results(to_csv(results).encode())["method"]) == LABELS
    files = {name: data.decode() for name, data in report_files(build_report(results)).items()}
    assert ",'=1+1," in files["summary.csv"]
    assert "&lt;b&gt;x&lt;/b&gt;" in files["report.html"]
    assert not any(each in files["report.html"] for each in ("<b>", "http", "<script"))
    assert r"50\% \& \textbackslash{}input\{x\}\_" in files["report.tex"]


def test_infeasible_runs_and_records_are_announced():
    table = "problem,method,fun,violation\ng06,a,-7000,0\ng06,a,-8000,2"
    text = to_text(build_report(read_results(table.encode())))
    assert all(
        each in text for each in ("-7000*", "below the best known", "infeasible by 2", "-7000 (1 of 2)")
    )
    assert "-8000" not in text


def test_the_command_writes_beside_its_input_and_never_over_it(tmp_path, capsys):
    folder = shutil.copytree(Path(__file__).parents[1] / "format_1", tmp_path / "study")
    assert main(["report", str(folder)]) == 0
    assert "Final values" in capsys.readouterr().out
    assert {"report.html", "report.tex", "summary.csv"} < {
        each.name for each in (folder / "report").iterdir()
    }
    (mine := tmp_path / "summary.csv").write_bytes(CLEAN.encode())
    assert main(["report", str(mine), "--out", str(tmp_path)]) == 2
    assert mine.read_bytes() == CLEAN.encode()
