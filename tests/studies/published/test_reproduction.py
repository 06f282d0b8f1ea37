import pandas as pd
import pytest

from optlab.studies.published.figures import figures_for, sources
from optlab.studies.published.reproduction import load_reproduction, table_names
from optlab.studies.published.reproduction_report import comparison


def results(*rows):
    """Rows of problem, dim, method, best known value, and each run's f (None if infeasible)."""
    return pd.DataFrame(
        {"problem": problem, "dim": dim, "method": method, "best_known": best, "run": run, "failure": ""}
        | {"feasible": f is not None, "fun": f or 0.0, "error": None if f is None else f - best}
        for problem, dim, method, best, values in rows
        for run, f in enumerate(values, 1)
    )


def test_every_source_has_a_table():
    assert {load_reproduction(name).source for name in table_names()} == set(sources().values())


@pytest.mark.parametrize("name", sorted(sources()))
def test_plans_have_the_published_problems_methods_budgets_and_runs(name):
    table = load_reproduction(name)
    for _, plan in table.checked_plans():
        for problem in plan.problems:
            figures = [
                each
                for each in figures_for(problem.label, problem.dim)
                if each.source == table.source
                and each.method == plan.methods[0].label
                and each.statistic in (table.statistic, "feasible_rate")
            ]
            assert figures, problem
            assert all(
                each.budget in (None, plan.budget) and each.runs in (None, plan.runs) for each in figures
            )


@pytest.mark.parametrize("name", sorted(sources()))
def test_a_quick_run_is_part_of_the_full_one(name):
    table = load_reproduction(name)
    full, quick = dict(table.checked_plans()), dict(table.checked_plans(quick=True))
    assert sum(len(plan.problems) for plan in quick.values()) == sum(
        len(each.get("quick", ())) for each in table.plans
    )
    for folder, plan in quick.items():
        whole = full[folder]
        assert (plan.methods, plan.budget, plan.seeds) == (whole.methods, whole.budget, whole.seeds[:3])


def test_rows_set_our_runs_beside_the_printed_figure():
    table = comparison(
        load_reproduction("ipaes"),
        results(
            ("g05", 4, "I-PAES", 5126.5, [None, None, None]),
            ("g12", 3, "I-PAES", -1.0, [-0.9, -0.9, -0.9]),
            ("g07", 10, "I-PAES", 24.306, [24.4, 24.5, 24.6]),
        ),
    )
    assert [[*row[3:6], row[7]] for row in table.rows] == [
        ["agrees", "none feasible", "none feasible", "0/3"],
        ["worse", "-1", "-0.9", "3/3"],  # a bare -1 is not taken as rounded to a whole number
        ["agrees", "24.527", "24.5", "3/3"],
    ]
    assert table.note.startswith("Agrees: 2; worse: 1. Measured is the mean of 3 runs")


def test_errors_are_compared_with_errors_at_the_thesiss_precision():
    table = comparison(
        load_reproduction("gravitational"), results(("goldstein-price", 2, "SGO+NM", 3, [3.000002] * 2))
    )
    assert table.rows[0][3] == "agrees"
    assert float(table.rows[0][5]) == pytest.approx(2e-6)


def test_missing_figures_failed_runs_and_a_subset_are_announced():
    runs = results(("g03", 10, "CDE", -1, [-0.5, -0.5]), ("g04", 5, "CDE", -30665.539, [None, None]))
    runs.loc[2, "failure"] = "MemoryError"
    table = comparison(load_reproduction("hyperheuristic"), runs, quick=True)
    assert [row[0] for row in table.rows] == ["g04"]
    for words in ("published for CDE on g03", "1 of the runs failed", "not comparable"):
        assert words in table.note
