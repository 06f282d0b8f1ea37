import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from optlab import list_algorithms, list_handlers, list_operators
from optlab.core.errors import OptlabError
from optlab.setups import MethodSpec
from optlab.studies.analysis.significance import verdict
from optlab.studies.recheck import judge
from optlab.studies.records import COLUMNS
from optlab.studies.results import read_results
from optlab.ui.benchmark.published_table import beside_published
from optlab.ui.benchmark.uploads import read_upload
from optlab.ui.compare.comparison import read_comparison
from optlab.ui.shared import links
from optlab.ui.shared.examples import examples
from optlab.ui.shared.method_list import method_names
from optlab.ui.shared.study_charts import box_chart, targets_chart
from optlab.ui.tune.charts import sweep_chart
from optlab.ui.tune.sweep_form import knobs, read_tuning


def table(problem, values):
    """Results from method -> final values, of which None is infeasible."""
    rows = [
        f'{problem},"{method}",{0 if f is None else f},{int(f is None)}'
        for method, own in values.items()
        for f in own
    ]
    return read_results("\n".join(["problem,method,fun,violation", *rows]).encode())


def tuning(link):
    return read_tuning(links.LinkReader(link))


@pytest.mark.parametrize(("folder", "read"), [("races", read_comparison), ("sweeps", read_tuning)])
def test_examples_are_sound_links(folder, read):
    for example in examples(folder).values():
        link = links.LinkReader(example.link)
        described = read(link)
        assert not link.notices() and len(example.title) <= 34
        assert read(links.LinkReader(described.query())) == described


def finals(title):
    race = read_comparison(links.LinkReader(examples("races")[title].link))
    return [each.run() for each in race.runs.setups]


def test_the_races_go_as_their_notes_say():
    alone, helped = finals("With and without boundary search")
    assert (alone.fun, helped.fun) == pytest.approx((1, 0.75), abs=1e-3)
    *others, death = finals("Four ways to handle constraints")
    assert not death.feasible or death.fun > max(each.fun for each in others)
    assert np.argmax([each.fun for each in finals("Three families on ripples")]) == 2


def test_the_lucky_lead_is_chance():
    plan = read_comparison(links.LinkReader(examples("races")["A lead that is only luck"].link)).plan()
    ends = {place: [plan.setup(0, place, run + 1).run().fun for run in range(plan.runs)] for place in (0, 1)}
    assert "can be chance" in verdict(table("g24", ends))


@cache
def median_error(title, *cell):
    sweep = tuning(examples("sweeps")[title].link).sweep()
    runs = [sweep.setup_of(cell, run + 1).run() for run in range(sweep.runs)]
    return np.median([run.fun - run.problem.best_f if run.feasible else np.inf for run in runs])


@pytest.mark.parametrize(
    ("title", "good", "poor"),
    [
        ("SGO: β against G", (1e5, 0.4), [(1e5, 0.2), (1e5, 0.7), (1e4, 0.4), (1e6, 0.4)]),
        ("SGO: α against G", (1e5, 0.005), [(1e5, 0.5), (1e3, 1.0)]),
        ("SGO: gravity, G", (1e4,), [(1.0,), (1e7,)]),
        ("SGO: asteroids against iterations", (10,), [(2,), (200,)]),
        ("DE: F against CR", (0.6, 0.9), [(0.6, 0.1), (0.8, 0.1)]),
    ],
)
def test_the_sweeps_go_as_their_notes_say(title, good, poor):
    assert median_error(title, *good) < min(median_error(title, *cell) for cell in poor)


def test_names_say_only_what_differs():
    methods = [
        MethodSpec("de", "epsilon", options={"F": 0.5}),
        MethodSpec("de", "epsilon", ("bs",), {"F": 0.9}),
    ]
    assert method_names(methods) == ["DE, F = 0.5", "DE + BS, F = 0.9"]
    assert method_names([MethodSpec("pso")] * 2) == ["PSO (A)", "PSO (B)"]


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("beta", "0.9, 0.1 0.5,0.1", [0.1, 0.5, 0.9]),
        ("beta", "0,1; 0,5", [0.1, 0.5]),
        ("beta", "From 0.9 to 0.1 in 3 steps", [0.1, 0.5, 0.9]),
        ("G", "1 to 1e4 in 3", [1, 100, 10_000]),
        ("population", "1 to 3 in 9 steps", [1, 2, 3]),
        ("wall", "relaunch,stop", ["relaunch", "stop"]),
    ],
)
def test_values_are_read_as_typed(key, text, values):
    assert knobs(MethodSpec("sgo", options={"gravity": "constant"}))[key].read_values(text) == values


@pytest.mark.parametrize(
    "text", ["", "x", "0", "1e9", "1,000, 2,000", "1 to 100 in 21 steps", "1 to 9 in 0", "nan"]
)
def test_bad_values_name_their_parameter(text):
    with pytest.raises(OptlabError, match="Gravity, G"):
        knobs(MethodSpec("sgo", options={"gravity": "constant"}))["G"].read_values(text)


def test_every_parameter_has_usual_values_that_explore_accepts():
    methods = [MethodSpec(name) for name in list_algorithms()]
    methods += [MethodSpec("de", name) for name in list_handlers()]
    methods += [MethodSpec("de", None, (name,)) for name in list_operators()]
    for method in methods:
        for knob in knobs(method).values():
            values = knob.read_values(knob.usual_values())
            assert [knob.parameter.read(links.as_text(value)) for value in values] == values


LOW, HIGH = np.arange(1.0, 11), np.arange(11.0, 21)


@pytest.mark.parametrize(
    ("winner", "rival", "confirmed", "said"),
    [
        (LOW, HIGH, True, "holds up as the best"),
        (LOW, LOW + 0.5, False, "not clearly best"),
        (LOW, LOW, False, "not clearly best"),
        (LOW + 0.5, LOW, False, "did not hold up: on 10 fresh seeds “F = 0.9” did better"),
        ([None] * 10, LOW, False, "against infeasible)."),
        ([None] * 10, [None] * 10, False, "no leading cell found a feasible point"),
    ],
)
def test_a_winner_is_best_only_if_fresh_seeds_agree(winner, rival, confirmed, said):
    sweep = tuning("problem=g24&algorithm=de&sweep.x=F&sweep.x.values=0.2,0.5,0.9").sweep()
    found = judge(sweep, (0.5,), table("g24", {"F = 0.5": winner, "F = 0.9": rival}), "median_error")
    assert found.confirmed == confirmed and said in found.sentence


def test_a_heat_map_puts_each_result_on_its_own_cell():
    tuned = tuning("problem=g24&algorithm=de&sweep.x=F&sweep.x.values=.2,.5,.9&sweep.y=CR&sweep.y.values=0,1")
    sweep = tuned.sweep()
    results = table("g24", {"F = 0.9, CR = 0": [94.492], "F = 0.2, CR = 1": [None]})
    _, infeasible, errors, points = sweep_chart(sweep, tuned.knobs, sweep.table(results), "median_error").data
    assert errors.text[0][2] == "100" and infeasible.text[1][0] == "infeasible"
    assert (points.x, points.y) == ((0, 2), (1, 0))
    assert [sweep.cells[row] for row in points.customdata] == [(0.2, 1), (0.9, 0)]


def test_a_curve_has_bars_between_its_quartiles():
    tuned = tuning("problem=branin&algorithm=de&sweep.x=F&sweep.x.values=.5,.9")
    results = table("mine", {"F = 0.5": [0, 1, 3, 7, 9], "F = 0.9": [None]})
    curve, infeasible = sweep_chart(
        tuned.sweep(), tuned.knobs, tuned.sweep().table(results), "median_error"
    ).data
    assert (curve.y[0], curve.error_y.arrayminus[0], curve.error_y.array[0]) == (3, 2, 4)
    assert infeasible.x == (1,)


def test_a_run_that_only_one_method_has_done_gives_it_no_lead():
    alone = journal(problem="g08", fun=-0.095825, curve=[[1, -0.095825, 0]])
    _, records = read_upload((journal() + journal(method="b") + alone).encode(), "runs.jsonl")
    a, b = targets_chart(records).data
    # An error of 0.508 meets the targets from 100 down to 0.63.
    assert a.y == b.y == pytest.approx((12 / 31,))


def test_boxes_hold_only_feasible_runs_and_count_them():
    figure = box_chart(table("mine", {"a": [1, 2, None], "b": [None]}), ["a", "b"])
    assert [box.y for box in figure.data] == [(1, 2), ()]
    assert [tick.split("<br>")[1] for tick in figure.layout.xaxis.ticktext] == ["2 of 3", "0 of 1"]


def test_published_figures_come_with_budget_and_credit():
    shown, sources = beside_published(table("g06", {"mine": [-6000, None]}), "g06", 2)
    rows = pd.DataFrame(shown.rows, columns=shown.header).set_index("Method")
    assert rows.loc["mine", ["Budget", "Mean", "Feasible"]].tolist() == ["not given", "-6000 (1 of 2)", "50%"]
    assert rows.loc["I-PAES", ["Budget", "Runs", "Worst"]].tolist() == ["350,000", "30", "-6961.810"]
    assert "ipaes" in {source.name for source in sources}


def journal(**changes):
    run = dict.fromkeys(COLUMNS) | {"problem": "g24", "method": "a", "fun": -5, "violation": 0}
    return json.dumps(run | {"x": [1, 2], "curve": [[1, -5, 0]]} | changes) + "\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_journal_is_read_around_its_damaged_lines(encoding):
    text = "# mine\n" + journal() + journal(curve=[1, 2]) + journal(method="é") + journal()[:30]
    results, records = read_upload(text.encode(encoding), "runs.jsonl")
    assert [record["method"] for record in records] == ["a", "é"]
    assert "Damaged lines were left out: 3." in results.attrs["notes"]


@pytest.mark.parametrize(
    "text",
    ["", '{"format": 1}', journal(fun="much"), journal(method=None), "problem,method,fun\n" * 20_001],
    ids=range(5),
)
def test_other_uploads_are_refused_by_name(text):
    with pytest.raises(OptlabError, match="mine"):
        read_upload(text.encode(), "mine")
