import numpy as np
import pytest
from scipy import stats

from optlab.core.evaluator import Improvement
from optlab.studies.analysis import significance
from optlab.studies.analysis.curves import best_so_far, median_curves, targets_reached
from optlab.studies.analysis.summary import summarise
from optlab.studies.records import CHECKPOINTS, thin
from optlab.studies.results import read_results


def results(**problems):
    """Problem -> method -> runs, each f or (f, violation); an f of "" is a failed run."""
    lines = ["problem,method,fun,violation"]
    for problem, methods in problems.items():
        for method, runs in methods.items():
            for f, violation in (run if isinstance(run, tuple) else (run, 0) for run in runs):
                lines.append(f"{problem},{method},{f},{violation}")
    return read_results("\n".join(lines).encode())


def test_infeasible_and_failed_runs_rank_last_and_stay_out_of_the_mean():
    row = summarise(results(p={"a": [3, 1, 8, (-100, 2), ""]})).iloc[0]
    assert (row["best"], row["median"], row["mean"], row["std"]) == (1, 8, 4, pytest.approx(13**0.5))
    assert (row["feasible_runs"], row["failed_runs"], row["feasible_rate"]) == (3, 1, 0.6)
    assert np.isnan(row["worst"])
    row = summarise(results(p={"a": [5, (-9, 2), (0, 1), (7, 3)]})).iloc[0]
    assert (row["median_violation"], row["worst"], row["worst_violation"]) == (1.5, 7, 3)


def test_success_follows_the_cec_rules():
    table = "problem,method,fun,violation,best_known,nfev_to_success\n"
    table += "p,a,1.00005,0,1,100\np,a,0.5,0,1,300\np,a,1.0002,0,1,\np,a,0,3,1,"
    row = summarise(read_results(table.encode())).iloc[0]
    assert (row["success_rate"], row["nfev_to_success"], row["success_performance"]) == (0.5, 200, 400)
    assert (row["best"], row["below_best_known"]) == (0.5, 1)


def test_the_bootstrap_interval_is_near_the_normal_one():
    values = np.random.default_rng(1).normal(size=200)
    row = summarise(results(p={"a": values})).iloc[0]
    expected = stats.norm.interval(0.95, values.mean(), stats.sem(values))
    assert (row["mean_low"], row["mean_high"]) == pytest.approx(expected, abs=0.015)


def test_holm_by_hand():
    assert significance.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert list(significance.holm([0.6, 0.7])) == [1, 1]


def test_the_tests_agree_with_scipy():
    rng = np.random.default_rng(2)
    a, b, c, d = (rng.normal(centre, 1, 20) for centre in (0, -2, 2, 0))
    table = results(p={"a": a, "b": b, "c": c, "d": d})
    tests = significance.rank_sum_tests(table)
    assert list(tests["sign"]) == ["+", "-", "="]
    assert list(tests["p"]) == pytest.approx([stats.mannwhitneyu(each, a).pvalue for each in (b, c, d)])
    assert tuple(significance.kruskal_wallis(table).loc[0, ["h", "p"]]) == pytest.approx(
        stats.kruskal(a, b, c, d)
    )
    assert "".join(significance.post_hoc_tests(table)["sign"]) == "-+=++-"
    assert significance.verdict(table) == "b is better than a, c and d by more than chance (p < 0.001)."


def test_a_low_f_does_not_help_an_infeasible_run():
    tests = significance.rank_sum_tests(results(p={"a": [5, 6, 7, 8], "b": [(-n, n) for n in range(1, 5)]}))
    assert (tests["sign"][0], tests["p"][0]) == ("-", pytest.approx(2 / 70))


def test_friedman_agrees_with_scipy():
    values = np.random.default_rng(3).random((8, 3)) + np.array([0, 0.3, 0.6])
    found = significance.friedman(
        results(**{f"p{i}": {"a": [a], "b": [b], "c": [c]} for i, (a, b, c) in enumerate(values)})
    )
    assert found.p == pytest.approx(stats.friedmanchisquare(*values.T).pvalue)
    assert list(found.ranks[["a", "b", "c"]]) == list(stats.rankdata(values, axis=1).mean(axis=0))
    assert significance.friedman(results(**{f"p{i}": {"a": [1], "b": [2]} for i in range(6)})).p == 2 / 64


@pytest.mark.parametrize("runs", [[1], [1] * 5, [""] * 5, [("inf", "inf")] * 5])
def test_ties_and_single_runs_give_plain_verdicts(runs):
    same = dict.fromkeys("abc", runs)
    table = results(p=same, q=same)
    assert len(summarise(table)) == 6
    assert set(significance.rank_sum_tests(table)["sign"]) == {"="}
    assert set(significance.post_hoc_tests(table)["p_holm"]) == {1}
    assert set(significance.kruskal_wallis(table)["p"]) == {significance.friedman(table).p} == {1}
    assert "better" not in significance.verdict(results(p=same))


def test_rounding_at_the_optimum_decides_nothing():
    table = "problem,method,fun,best_known\n" + "p,a,1e-12,0\np,b,1e-20,0\n" * 10
    assert significance.verdict(read_results(table.encode())).startswith("There is no difference")


def test_a_verdict_names_the_rival_that_was_not_beaten():
    table = results(p={"a": range(10), "b": range(1, 11), "c": range(50, 60)})
    assert significance.verdict(table).endswith("but its lead over b may be chance.")


def test_a_thinned_curve_is_exact_at_the_checkpoints():
    history = [Improvement(n, 1 / n, 0.0) for n in range(1, 60_000, 7)]
    counts = np.array([each for each in CHECKPOINTS if each <= 60_000])
    assert {5000, 20_000, 50_000} < set(counts)
    assert len(thin(history)) < 100
    assert list(best_so_far({"curve": thin(history)}, counts)) == list(1 / (counts - (counts - 1) % 7))


def test_curves_by_hand():
    run = {"problem": "p", "dim": 1, "method": "a", "nfev": 4, "best_known": 1.0}
    curves = [[(1, 9, 0), (3, 1, 0)], [(1, -5, 2), (2, 3, 0)], [(1, -7, 1)]]
    records = [run | {"number": n, "curve": curve} for n, curve in enumerate(curves)]
    band = median_curves(records)
    np.testing.assert_array_equal(band["median"], [np.nan, 9, 3, 3])
    assert (band["low"].iloc[-1], band["high"].isna().all()) == (2, True)
    assert list(6 * targets_reached(records, np.array([2, 0.1]))["share"]) == pytest.approx([0, 1, 3, 3])
