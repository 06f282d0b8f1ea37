import math
from collections import Counter

import pytest

from optlab.problems.catalogue import PROBLEMS
from optlab.studies.published.figures import all_figures, figures_for, sources


def one(problem, dim, method, statistic):
    (found,) = [f for f in figures_for(problem, dim) if (f.method, f.statistic) == (method, statistic)]
    return found


def test_a_figure_comes_with_its_credit_and_setting():
    figure = one("G01", 13, "I-PAES", "mean")
    assert (figure.table, figure.value, figure.budget, figure.runs) == ("Table 5.1", -14.494, 350_000, 30)
    assert figure.source.credit.startswith("G. Lizárraga (2002), Una técnica")


def test_one_problem_gathers_several_sources_and_keeps_dimensions_apart():
    assert {each.source.name for each in figures_for("g07", 10)} == {"brainstorm", "hyperheuristic", "ipaes"}
    assert {each.budget for each in figures_for("c01", 10)} == {200_000}
    assert {each.budget for each in figures_for("c01", 30)} == {600_000}
    assert figures_for("g07", 3) == figures_for("my problem", 10) == []


@pytest.mark.parametrize(
    ("cell", "rounding"),
    [
        (("es1", 2, "ES", "best"), 5e-5),  # 1.3900
        (("g01", 13, "I-PAES", "std"), 5e-3),  # 9.3E-01
        (("g01", 13, "MBSO+epsilon", "median"), 0.5),  # -15
    ],
)
def test_rounding_is_half_the_last_digit(cell, rounding):
    assert one(*cell).rounding == pytest.approx(rounding)


def test_misprints_are_left_out():
    # The thesis prints a mean of -7229 for random descent on g06, whose minimum is -6961.8.
    assert min(each.value for each in figures_for("g06", 2)) > -6962


def test_every_figure_is_one_number_for_a_built_in_problem():
    figures = all_figures()
    assert {each.source for each in figures} == set(sources().values())
    assert all(math.isfinite(each.value) for each in figures)
    assert all(PROBLEMS[each.problem].read_dim(each.dim) == each.dim for each in figures)
    cells = Counter((each.table, each.problem, each.dim, each.method, each.statistic) for each in figures)
    assert max(cells.values()) == 1
