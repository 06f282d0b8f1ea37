import numpy as np
import pytest
from scipy import stats

from optlab.studies.published.agreement import Claim, Verdict, judge


def judged(claim, values, runs=None, optimum=None):
    return judge(claim, np.array(values, dtype=float), runs or len(values), optimum)


@pytest.mark.parametrize(
    ("published", "verdict"), [(14.8, "agrees"), (14.9, "better"), (9.2, "agrees"), (9.1, "worse")]
)
def test_a_mean_is_allowed_students_t_and_the_rounding(published, verdict):
    # s = 1, and t = 4.303 at 2 degrees of freedom: 4.303 × √(1/3 + 1/10) = 2.832, plus 0.05.
    outcome = judged(Claim("mean", published, 0.05, 10), [11, 12, 13])
    assert outcome == (verdict, 12, pytest.approx(2.882, abs=1e-3))


def test_a_published_deviation_is_pooled_with_ours():
    # Variance (2 × 1 + 9 × 4) / 11 = 3.4545, and t = 2.201: 2.201 × √(3.4545 × 0.4333) = 2.693.
    assert judged(Claim("mean", 10, 0, 10, std=2), [11, 12, 13]).allowed == pytest.approx(2.693, abs=1e-3)


def test_identical_runs_are_allowed_only_the_rounding():
    assert judged(Claim("mean", 680.630, 5e-4, 30), [680.6304] * 3).verdict == "agrees"
    assert judged(Claim("mean", 680.630, 5e-4, 30), [680.6306] * 3).verdict == "worse"


def test_a_median_of_few_runs_is_allowed_a_quarter_more_than_a_mean():
    assert judged(Claim("median", 12, 0, 10), [11, 12, 13]).allowed == pytest.approx(2.832 * 1.2533, abs=1e-3)


def test_one_stuck_run_does_not_excuse_a_median_of_many():
    values = [*np.linspace(1, 2, 29), 1e6]
    assert [judged(Claim("median", each, 0, 30), values).verdict for each in (0.9, 1.5, 2.1)] == [
        "worse",
        "agrees",
        "better",
    ]


@pytest.mark.parametrize(("statistic", "runs"), [("mean", 3), ("median", 3), ("median", 15)])
def test_runs_of_the_same_method_seldom_disagree(statistic, runs):
    rng = np.random.default_rng(1)
    claims = (Claim(statistic, getattr(np, statistic)(rng.normal(size=31)), 0, 31) for _ in range(400))
    disagreements = sum(
        judged(claim, rng.normal(size=runs)).verdict in ("better", "worse") for claim in claims
    )
    assert 2 <= disagreements <= 32


def test_a_value_below_the_optimum_is_no_target_unless_rounding_explains_it():
    assert judged(Claim("best", 0.9987, 5e-5, 1), [1, 1], optimum=1) == (Verdict.BELOW_OPTIMUM, 1, None)
    assert judged(Claim("best", 1.393, 5e-4, 1), [1.3934, 1.3934], optimum=1.3934).verdict == "agrees"


def test_one_run_can_agree_but_cannot_differ():
    assert judged(Claim("mean", 5, 0.5, 30), [5.2]).verdict == "agrees"
    assert judged(Claim("mean", 5, 0.5, 30), [9]).verdict == Verdict.TOO_FEW_RUNS


@pytest.mark.parametrize(("feasible", "verdict"), [(0, "agrees"), (1, "undecided"), (2, "better")])
def test_against_no_feasible_run_fishers_test_decides(feasible, verdict):
    # The chance that the only feasible runs of 33 are among our 3: 3/33 for one, 3/528 for two.
    assert judged(Claim("mean", None, 0, 30, feasible_runs=0), [7] * feasible, runs=3).verdict == verdict


def test_good_values_do_not_make_up_for_infeasible_runs():
    assert judged(Claim("mean", 5, 0, 30, feasible_runs=30), [1], runs=3).verdict == "worse"
    assert judged(Claim("mean", 5, 0, 30), [], runs=10) == ("worse", None, None)
    assert judged(Claim("mean", 5, 0, 30), [], runs=3).verdict == Verdict.TOO_FEW_RUNS


def test_unequal_spreads_are_allowed_what_welchs_test_allows():
    values = [0, 0, 0, 30, 40]
    allowed = judged(Claim("mean", 1, 0, 25, std=0.5), values).allowed
    edge = stats.ttest_ind_from_stats(14, np.std(values, ddof=1), 5, 14 - allowed, 0.5, 25, equal_var=False)
    assert edge.pvalue == pytest.approx(0.05)


def test_scattered_runs_do_not_make_a_tenfold_gap_an_agreement():
    def verdict(published):
        return judged(Claim("mean", published, 1e-6, 10), [5, 5, 8], optimum=5).verdict

    assert (verdict(5.001), verdict(5.5)) == ("undecided", "agrees")
