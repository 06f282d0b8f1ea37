import pytest

from benchmarks.reproduction import evidence
from benchmarks.reproduction import stored_runs as stored
from optlab.problems.cec2010.data import DataMissing
from optlab.studies.published.figures import figures_for, sources
from optlab.studies.published.reproduction import load_reproduction, table_names
from optlab.studies.published.reproduction_report import comparison, pair_summary, shipped_rows
from optlab.studies.published.verdict_rows import verdict_rows


def results(*rows):
    """Rows of problem, dim, method, best known value, and each run's f (None if infeasible)."""
    return [
        {"problem": problem, "dim": dim, "method": method, "best_known": best, "failure": None}
        | {"feasible": f is not None, "violation": float(f is None), "fun": f or 0.0}
        | {"error": None if f is None else f - best}
        for problem, dim, method, best, values in rows
        for f in values
    ]


def counted(problem, dim, method, *counts):
    return [{"problem": problem, "dim": dim, "method": method, "counts": each} for each in counts]


def judged(name, records, *columns):
    return [[row[column] for column in columns] for row in verdict_rows(load_reproduction(name), records)]


def plans(table, **how):
    try:
        return dict(table.checked_plans(**how))
    except DataMissing:
        pytest.skip("needs the CEC 2010 constants")


def test_every_source_has_a_table():
    assert {load_reproduction(name).source for name in table_names()} == set(sources().values())


@pytest.mark.parametrize("name", table_names())
def test_plans_have_the_published_methods_budgets_and_runs_and_the_shipped_rows(name):
    table = load_reproduction(name)
    planned = set()
    for plan in plans(table).values():
        planned |= {(each.label, method.label) for each in plan.problems for method in plan.methods}
        for method in plan.methods if table.statistic not in ("ranks", "improvements") else ():
            figures = [
                each
                for problem in plan.problems
                for each in figures_for(problem.label, problem.dim)
                if (each.source, each.method) == (table.source, method.label)
                and each.statistic in (table.statistic, "success_rate")
            ]
            assert figures, method.label
            # Figure 5.14 has three batches of ten runs.
            assert all(each.runs in (None, 1, plan.runs) for each in figures) or method.label == "SGO+NM"
            # The hybrids of SGO end by their moves, and their budget never binds.
            assert (
                plan.budget is None
                or plan.budget >= 10**8
                or {each.budget for each in figures} == {plan.budget}
            )
    assert {
        (row["problem"], row["method"]) for row in shipped_rows(table) if row["problem"] != "all"
    } <= planned


@pytest.mark.parametrize("name", sorted(sources()))
def test_a_quick_run_is_part_of_the_full_one(name):
    table = load_reproduction(name)
    full, quick = plans(table), plans(table, quick=True)
    assert sum(len(plan.problems) for plan in quick.values()) == sum(
        len(each.get("quick", ())) for each in table.plans
    )
    for folder, plan in quick.items():
        whole = full[folder]
        assert (plan.methods, plan.budget, plan.seeds) == (whole.methods, whole.budget, whole.seeds[:3])


@pytest.mark.parametrize("name", ["es-penalty", "hyperheuristic-redraw", "gravitational-segmentation"])
def test_shipped_verdicts_are_those_of_the_stored_runs(name):
    table = load_reproduction(name)
    assert verdict_rows(table, stored.records(table, stored.load())) == shipped_rows(table)


def test_the_manual_counts_the_shipped_verdicts():
    assert evidence.page() == evidence.PAGE.read_text(encoding="utf-8")


def test_merging_keeps_the_longer_series_of_each_set_up():
    one, other = {"a": {"fun": [1, 2]}, "b": {"fun": [3]}}, {"a": {"fun": [1]}, "b": {"fun": [3, 4]}}
    assert stored.merged([one, other]) == {"a": {"fun": [1, 2]}, "b": {"fun": [3, 4]}}


def test_topping_up_continues_with_the_next_seed_and_agrees_with_the_stored_runs(tmp_path):
    cell, path = next(stored.cells(load_reproduction("gravitational-velocities"))), tmp_path / "runs.jsonl"
    store = {}
    stored.add(store, cell.key, *stored.timed_run(cell.task(0)))
    stored.save(store, path)
    stored.top_up(path, [cell, cell], most=2, minutes=5, jobs=1)
    first, second = stored.load(path)[cell.key]["fun"]
    assert first != second
    assert first == pytest.approx(stored.load()[cell.key]["fun"][0], abs=1e-6)


def test_rows_set_our_runs_beside_the_printed_figure():
    runs = results(
        ("g05", 4, "I-PAES", 5126.5, [None, None, None]),
        ("g12", 3, "I-PAES", -1.0, [-0.9, -0.9, -0.9]),
        ("g07", 10, "I-PAES", 24.306, [24.4, 24.5, 24.6]),
    )
    assert judged("ipaes", runs, "verdict", "published", "measured", "feasible", "runs") == [
        ["agrees", "none feasible", "none feasible", "0", "3"],
        ["worse", "-1", "-0.9", "3", "3"],  # a bare -1 is not taken as rounded to a whole number
        ["agrees", "24.527", "24.5", "3", "3"],
    ]
    note = comparison(load_reproduction("ipaes"), runs).note
    assert note.startswith("Agrees: 2; worse: 1. Runs a row: 3, of 30 in full.")


def test_errors_are_compared_with_errors_at_the_thesiss_precision():
    runs = results(("goldstein-price", 2, "SGO+NM", 3, [3.000002] * 2))
    assert judged("gravitational", runs, "verdict", "measured") == [["agrees", "2e-06"]]


def test_a_published_success_rate_gets_a_row_of_its_own():
    runs = results(("g01", 13, "Roulette R2", -15, [-15] * 4 + [-14.999, None] * 3))
    assert judged("hyperheuristic", runs, "of", "verdict", "published", "measured")[1] == [
        *("success rate", "worse", "100%", "40%")
    ]


def test_two_runs_say_nothing_of_a_rate():
    runs = results(("g01", 13, "Roulette R2", -15, [-15, -15]))
    assert judged("hyperheuristic", runs, "of", "verdict")[1] == ["success rate", "too few runs"]


def test_the_consensus_table_gets_its_counts_from_a_real_run():
    table = load_reproduction("brainstorm-consensus")
    plans(table)  # skips without the constants
    record, _ = stored.timed_run(next(stored.cells(table)).task(0))
    assert 50 < record["counts"]["consensus improvements"] <= record["counts"]["consensus starts"] <= 100


def test_consensus_counts_are_pooled_over_runs_and_problems():
    sample = {"consensus starts": 100, "consensus improvements": 50}
    runs = counted("c04", 10, "CC-R+V", sample, sample) + counted("c09", 10, "CC-R+V", sample)
    assert judged("brainstorm-consensus", runs, "problem", "verdict", "published", "measured") == [
        ["all", "worse", "73.0%", "50.0%"],
        ["c04", "worse", "100.0%", "50.0%"],
        ["c09", "agrees", "46.0%", "50.0%"],
    ]


@pytest.mark.parametrize(
    ("problem", "runs", "verdict"), [("g01", 6, "agrees"), ("g02", 6, "differs"), ("g01", 5, "undecided")]
)
def test_the_leading_crossover_needs_a_sign_test(problem, runs, verdict):
    counts = [{"improvements by best/1/exp": 1, "improvements by rand/1/bin": 3}] * runs
    found = judged(
        "hyperheuristic-variants", counted(problem, 13, "Roulette R2", *counts), "verdict", "h1", "h8"
    )
    assert found == [[verdict, "25.0%", "75.0%"]]


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        ([1.1, 1.2, 1.3, 1.4, 1.5], "better"),
        ([None] * 5, "worse"),
        ([2.0, 2.5, 3.5, 9, None], "no difference"),
        ([1.1, 1.2], "too few runs"),
    ],
)
def test_an_open_question_ranks_infeasible_runs_last(ours, verdict):
    runs = results(("g11", 2, "Adaptive", 1, ours), ("g11", 2, "R+V", 1, [2, 3, 4, 5, 6]))
    assert judged("adaptive-repair-cec2006", runs, "against", "verdict") == [["R+V", verdict]]


def test_two_methods_that_both_solve_a_problem_do_not_differ():
    runs = results(("g11", 2, "Adaptive", 1, [1 + 1e-9] * 9), ("g11", 2, "R+V", 1, [1 + 1e-6] * 9))
    assert judged("adaptive-repair-cec2006", runs, "verdict") == [["no difference"]]
    (summary,) = pair_summary(comparison(load_reproduction("adaptive-repair-cec2006"), runs))
    assert summary.rows == [["Adaptive", "R+V", "0", "1", "0", "1"]]


def test_missing_figures_failed_runs_and_a_subset_are_announced():
    runs = results(("g03", 10, "CDE", -1, [-0.5, -0.5]), ("g04", 5, "CDE", -30665.539, [None, None]))
    runs[2]["failure"] = "MemoryError"
    table = comparison(load_reproduction("hyperheuristic"), runs, quick=True)
    for words in ("published for CDE on g03", "1 of the runs failed", "not comparable"):
        assert words in table.note
