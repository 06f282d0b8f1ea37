import io
import shutil
import time
import zipfile

import pytest
from streamlit.testing.v1 import AppTest

import optlab
from optlab.player.assets import APP_ROOT
from optlab.studies.jobs import scheduler, store
from optlab.studies.plan_file import load_plan
from optlab.ui.benchmark.uploads import read_upload
from optlab.ui.widgets import reports
from tests.ui.pages import scenes, sliders

RACE = {"problem": "g24", "a.algorithm": "de", "b.algorithm": "pso", "budget": "300"}
SWEEP = {"problem": "g24", "algorithm": "de", "population": "10", "budget": "300", "sweep.runs": "3"}
SWEEP |= {"sweep.x": "F", "sweep.x.values": "0.5, 0.9", "sweep.y": "variant"}
LABELLED = b"""
problems = ["g08"]
runs = 4
budget = 200
methods = [{ label = "<b>x</b>", algorithm = "de" }, { label = "=1+1", algorithm = "pso" }]
"""


@pytest.fixture(autouse=True)
def own_jobs(tmp_path, monkeypatch):
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "jobs"))
    monkeypatch.setattr(scheduler, "workers", lambda long: 1)
    yield
    for folder in tmp_path.glob("jobs/*"):
        store.cancel(folder.name)


@pytest.fixture
def offered(monkeypatch):
    """File name -> what makes it, for every download button."""
    files, offer = {}, reports.offer_files
    monkeypatch.setattr(reports, "offer_files", lambda new: (files.update(new.values()), offer(new)))
    return files


def ran(runnable):
    app = runnable.run()
    assert not app.exception
    return app


def opened(page, query):
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=90)
    app.query_params.update(query)
    return ran(app.switch_page(f"pages/{page}.py"))


def link(app):
    return {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}


def named(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def press(app, label):
    return ran(named(app.button, label).click())


def finished(app, key="job"):
    deadline = time.monotonic() + 120
    while store.status(link(app)[key]).active:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return ran(app)


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def charts(app):
    return [chart.proto.spec for chart in app.get("plotly_chart")]


def panels(app):
    return scenes(app)[0]["panels"]


def test_compare_opens_on_a_race_and_takes_up_to_four():
    app = opened("compare", {})
    assert [panel["title"] for panel in panels(app)] == ["MBSO (A)", "MBSO + BS (B)"]
    ran(named(app.number_input, "Set-ups").set_value(4))
    again = opened("compare", link(app))
    assert not again.warning and link(again) == link(app)
    assert len(panels(again)) == 4


def test_repeats_survive_a_reload_and_never_pass_for_another_set_ups():
    app = finished(press(opened("compare", RACE), "Repeat over 30 seeds"))
    saved = link(app)
    assert len(charts(app)) == 2 and "chance" in words(app.markdown)
    assert charts(opened("compare", saved)) == charts(app)

    ran(named(app.number_input, "Seed").set_value(2))
    assert not charts(app) and "job" not in link(app)
    assert panels(app)[0]["frames"]["bestF"][-1] == optlab.minimize("g24", "de", budget=300, seed=2).fun

    edited = opened("compare", saved | {"a.F": "0.3"})
    assert not charts(edited) and "other settings" in words(edited.warning)

    shutil.rmtree(store.jobs_folder() / saved["job"])
    ran(named(app.number_input, "Seed").set_value(1))
    assert not charts(app) and "no longer has" in words(app.warning)


@pytest.mark.parametrize(("page", "query"), [("compare", RACE), ("tune", SWEEP), ("benchmark", {})])
@pytest.mark.parametrize("job", ["0" * 32, "../x"])
def test_a_made_up_job_gets_a_sentence(page, query, job):
    app = opened(page, query | {"job": job})
    assert "no such job" in words(app.warning) and "job" not in link(app)


@pytest.mark.parametrize(
    ("page", "query", "button"),
    [
        ("compare", RACE, "Repeat over 30 seeds"),
        ("tune", SWEEP, "Run the sweep"),
        ("benchmark", {"runs": "2"}, "Run"),
    ],
)
def test_a_full_queue_gets_a_sentence(monkeypatch, page, query, button):
    monkeypatch.setattr(scheduler, "WAITING_AT_MOST", (0, 0))
    app = press(opened(page, query), button)
    assert "queue is full" in words(app.error) and "job" not in link(app)


def test_a_sweep_is_rechecked_and_its_cell_opens_the_very_run():
    app = opened("tune", SWEEP)
    assert not app.warning and "Scale, F" not in {slider["label"] for slider in sliders(app).values()}
    app = finished(finished(press(app, "Run the sweep")), "recheck")
    assert "20 fresh seeds" in words([*app.info, *app.success])
    sweep, fresh = (store.results(link(app)[key]) for key in ("job", "recheck"))
    assert set(sweep["seed"]).isdisjoint(fresh["seed"])

    app = opened("tune", link(app))
    ran(named(app.selectbox, "Open a cell in Explore").set_value(1))
    cell = sweep[sweep["method"] == sweep["method"].unique()[1]]
    assert panels(app)[0]["frames"]["bestF"][-1] == cell["fun"].median()


def test_the_first_visitors_to_tune_share_one_job(monkeypatch):
    monkeypatch.setattr(scheduler, "RUNNING_AT_ONCE", (0, 0))
    first, second = opened("tune", {}), opened("tune", {})
    assert link(first)["job"] == link(second)["job"]
    assert "Cancel" not in {button.label for button in second.button}


def test_another_algorithm_offers_its_own_parameters_and_bad_values_are_named():
    app = opened("tune", SWEEP)
    ran(named(app.selectbox, "Algorithm").set_value("pso"))
    assert link(app)["sweep.x"] == "population" and "sweep.y" not in link(app)
    ran(named(app.text_input, "Values").set_value("10, many"))
    assert "'many'" in words(app.error)


def test_a_job_can_be_cancelled_and_resumed(monkeypatch):
    monkeypatch.setattr(scheduler, "RUNNING_AT_ONCE", (0, 0))
    app = press(opened("benchmark", {"problems": "g06", "runs": "2", "budget": "100"}), "Run")
    assert "number 1 in the queue" in app.get("progress")[0].proto.text
    assert "Stopped after 0 of 2 runs" in words(press(app, "Cancel").warning)
    monkeypatch.setattr(scheduler, "RUNNING_AT_ONCE", (1, 1))
    app = finished(press(app, "Resume"))
    tables = " ".join(element.proto.body for element in app.get("html"))
    assert "Lizárraga (2002)" in tables and "350,000" in tables and "These runs" in tables
    assert not app.info
    assert "not the one chosen now" in words(ran(named(app.number_input, "Runs").set_value(3)).info)


def test_an_uploaded_plan_runs_and_its_labels_stay_text(offered):
    app = opened("benchmark", {"runs": "2"})
    ran(app.radio[0].set_value("Upload a plan"))
    ran(app.file_uploader[0].upload("plan.toml", LABELLED))
    app = finished(press(app, "Run"))
    assert "<b>x" not in "".join([*charts(app), *(element.proto.body for element in app.get("html"))])
    assert "lt;b" in charts(app)[0]

    assert load_plan(offered["plan.toml"]().encode()) == load_plan(LABELLED)
    table, results = offered["results.csv"](), store.results(link(app)["job"])
    assert b",'=1+1," in table
    assert read_upload(table, "results.csv")[0]["fun"].tolist() == results["fun"].tolist()
    assert "summary.csv" in zipfile.ZipFile(io.BytesIO(offered["report.zip"]())).namelist()

    before, journal = charts(app), offered["runs.jsonl"]().encode()
    ran(app.radio[0].set_value("Open results"))
    assert charts(ran(app.file_uploader[0].upload("runs.jsonl", journal))) == before


def test_failed_runs_and_a_table_without_curves_are_explained():
    app = opened("benchmark", {"runs": "2"})
    ran(app.radio[0].set_value("Open results"))
    ran(app.file_uploader[0].upload("mine.csv", b"problem;method;fun\ng06;mine;-6900,5\ng06;mine;\n"))
    assert "1 of the runs failed" in words(app.warning) and "only final values" in words(app.info)


def test_a_typed_problem_can_be_benchmarked():
    app = opened(
        "benchmark", {"problem": "own", "objective": "x^2", "bounds": "-1 <= x <= 1", "problems": "g06"}
    )
    assert not app.warning and "2 problems" in words(app.markdown)
    assert link(opened("benchmark", link(app))) == link(app)


def test_missing_constants_are_offered(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path))
    app = opened("benchmark", {"suite": "cec2010"})
    assert "CEC 2010 constants" in words(app.subheader)
    ran(app.radio[0].set_value("Upload a plan"))
    ran(named(app.file_uploader, "Plan (TOML)").upload("p.toml", b'suite="cec2010"\nbudget=9\nmethods="de"'))
    assert "CEC 2010 constants" in words(app.subheader)
