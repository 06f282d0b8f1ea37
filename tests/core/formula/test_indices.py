"""Sums, families and constants, against NumPy and hand arithmetic."""

import itertools
import pickle

import numpy as np
import pytest

import optlab
from optlab import OptlabError, Problem
from optlab.problems.spec import Formulas

X = np.array([2.0, 3, 5, 7])
DATA = {"c": [1, 10, 100, 1000], "A": np.arange(16).reshape(4, 4), "S": [1, 3], "a": 3}
SUMS = [
    (87, ["sum(x_i^2, i = 1..n)", "Σ x_i^2", r"\sum_{i=1}^{n} x_i^2", "∑ᵢ₌₁⁴ xᵢ²", "x1^2 + ... + xn^2"]),
    (87, ["sum(x[i]**2 for i in range(4))", "sum(x_k^2, k, 1, 4)", "Σ_{1<=i<=4} x(i)^2"]),
    (210, ["prod(x_i, i = 1..n)", r"\prod_{i=1}^4 x_i", "x1 x2 ... x4"]),
    (18, ["Σ x_i + 1"]),
    (21, ["Σ (x_i + 1)"]),
    (7532, ["Σ c_i x_i", "Σ_i cixi", "c1x1 + c2x2 + ... + c4x4"]),
    (51, ["Σ a x_i", "x1 + 2x2 + ... + 4x4"]),
    (7, ["sum(x_i, i in S)", "sum(x_i, i = 1, 3)", "sum(x_(2i-1), i = 1..2)"]),
    (101, ["Σ_{i=1}^4 Σ_{j=i+1}^4 x_i x_j", "Σ_{i<j} x_i x_j"]),
    (202, [r"\sum_{i=1}^4 \sum_{j=1, j \ne i}^4 x_i x_j"]),
    (X @ DATA["A"] @ X, ["Σ_i Σ_j A_ij x_i x_j", "sum(A[i][j] x_i x_j, i = 1..4, j = 1..4)"]),
]


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, texts in SUMS for text in texts])
def test_a_sum_and_its_typeset_form(text, value):
    constants = {name: each for name, each in DATA.items() if name in text}
    problem = pickle.loads(pickle.dumps(Problem.from_text(text, [(0, 9)] * 4, constants=constants)))
    assert problem.evaluate(X).f[0] == value
    again = Problem.from_text(problem.info.formula[0], [(0, 9)] * 4, constants=constants)
    assert again.evaluate(X).f[0] == value


def test_a_family_of_constraints():
    problem = Problem.from_text(
        "Σ x_i", {"x": (0, 9)}, ["x_i <= x_(i+1) for i = 1..n-1"], ["x"], constants={"n": 4}
    )
    assert problem.evaluate(X).g.tolist() == [[-1, -2, -2]]
    assert problem.info.constraints == ("x1 <= x2", "x2 <= x3", "x3 <= x4")
    assert problem.integers.tolist() == [0, 1, 2, 3] and problem.bounds.tolist() == [[0, 9]] * 4


def test_two_subscripts_are_ordered_by_row_and_linear():
    cost = np.arange(20).reshape(2, 10)
    problem = Problem.from_text(
        "Σ c_ij x_ij", "x_ij binary", ["Σ_j x_ij = 1 for all i"], constants={"c": cost}
    )
    c, _, _, _, rows, sides = problem.linear
    assert c.tolist() == list(range(20)) and sides.tolist() == [1, 1]
    assert rows.tolist() == np.kron(np.eye(2), np.ones(10)).tolist()


@pytest.mark.parametrize(
    ("objective", "constraints", "message"),
    [
        ("sum(x_i, i = 1..101)", [], "100 variables"),
        ("sum(x_i, i = 1..10^9)", [], "too large"),
        ("sum(sum(sum(x, i = 1..999), j = 1..999), k = 1..999)", [], "20,000"),
        ("x", ["x^2 <= i for i = 1..101"], "100 constraints"),
        ("sum(x_i, i = 1..2.5)", [], "whole numbers"),
        ("sum(x_i, i = 3..1)", [], "empty"),
        ("sum(x_i, i = 1..3) + x", [], "several numbers"),
        ("sum(x_(i-2), i = 1..3)", [], "subscript -1"),
        ("x1 + ... + y5", [], "dots"),
        ("sum(x_i+1 - x_i, i = 1..3)", [], "part of the subscript"),
    ],
)
def test_refusal(objective, constraints, message):
    with pytest.raises(OptlabError, match=message):
        Problem.from_text(objective, None, constraints)


@pytest.mark.parametrize("value", [None, [[1, 2], [3]], float("nan"), "a + 1", "q", range(10**9), {"b": 1}])
def test_refused_constant(value):
    with pytest.raises(OptlabError, match=r"onstant a|10,000"):
        Problem.from_text("x", constants={"a": value})


@pytest.mark.parametrize(
    "text", ["x < 5", "x < 4.5", "0.1x + 0.2y < 0.9", "x y > 6", "sqrt(x) < 2", "2^x < 8", "x/3 < y"]
)
def test_strict_among_whole_numbers(text):
    points = np.array(list(itertools.product(range(8), repeat=2)))
    x, y = points.T
    exact = {"0.1x + 0.2y < 0.9": x + 2 * y < 9, "x y > 6": x * y > 6, "sqrt(x) < 2": x < 4, "2^x < 8": x < 3}
    expected = (exact | {"x/3 < y": x < 3 * y}).get(text, x < 5)
    problem = Problem.from_text("x", [(0, 7)] * 2, [text], [0, 1])
    assert problem.evaluate(points).feasible.tolist() == expected.tolist()
    assert Problem.from_text("x", [(0, 7)] * 2, ["x < 5"]).evaluate([5, 0]).feasible[0]


@pytest.mark.parametrize(
    ("bounds", "constraints"),
    [("0 < x < 5", []), ("x in [1, 5)", []), (None, ["x in (0, 5)"]), (None, ["x > 0", "x < 5"])],
)
def test_strict_bounds_of_a_whole_number(bounds, constraints):
    assert Problem.from_text("x", bounds, constraints, "x").limits.tolist() == [[1, 4]]


def test_a_number_that_may_be_a_sum():
    bounds = dict.fromkeys("DEF", (0, 1))
    with pytest.raises(OptlabError, match="E is a name"):
        Problem.from_text("4D + 2E-3F", bounds)
    with pytest.warns(UserWarning, match="read as a number"):
        assert Problem.from_text("D + 2E+3", bounds).evaluate([0, 0, 0]).f[0] == 2000


def test_a_sentence_among_the_constraints_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="Both are equal"):
        Problem.from_text("max x + y\ns.t. x + y <= 1\nBoth are equal.")


def test_an_accent_typed_apart_makes_no_second_name():
    problem = Problem.from_text("cafe\u0301^2 + ｘ", {"café": (0, 9), "x": (0, 9)}, integers=["cafe\u0301"])
    assert problem.evaluate([2.2, 1]).f[0] == 5


def test_slopes_agree_with_differences():
    text = "sum(x_i^i sin(x_(i+1)), i = 1..3) + sqrt(x1)/ln(x4) + max(x1, x2) + atan2(x3, x1) + x1^x2"
    problem, steps = Problem.from_text(text), 1e-6 * np.eye(4)
    differences = (problem.evaluate(X + steps).f - problem.evaluate(X - steps).f) / 2e-6
    np.testing.assert_allclose(problem.slopes(X[None])[0, 0], differences, rtol=1e-6)


def test_sliders_move_a_constraint_within_a_box_that_stays():
    constants = {"n": 2, "b": 18, "top": "b/3", "unused": 1, "c": [3, 5]}
    lines = ("x1 <= 4", "x2 <= top", "3x1 + 2x2 <= b", "x >= 0")
    formulas = Formulas("max sum(c_i x_i, i = 1..n)", constraints=lines, constants=constants)
    assert {name: each.slider for name, each in formulas.sliders.items()} == {"b": (0, 36)}
    low, high = (formulas.with_constants({"b": b}) for b in (9, 36))
    assert low.sliders["b"].slider == (0, 36) and low.sliders["b"].default == 9
    assert [optlab.minimize(each.build(), seed=1).value for each in (low, high)] == pytest.approx([18, 72])
    assert low.build().bounds.tolist() == high.build().bounds.tolist()


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("max 3x + 5y s.t. x + y <= 1000, x, y >= 0", [0, 1000]),
        ("min x + y s.t. x + 2y >= 400, 3x + y >= 600, x, y >= 0", [160, 120]),
        ("min x + y s.t. x^2 + y^2 <= 10000", [-71, -71]),
    ],
)
def test_the_made_up_box_takes_in_the_constraints(text, point):
    low, high = Problem.from_text(text).bounds.T
    assert (low <= point).all() and (point < high).all() and (high < 2000).all()


@pytest.mark.parametrize("volume", [3.3e-4, 3.3e-10])
def test_the_box_round_a_small_can_is_small(volume):
    text = f"min 2pi r^2 + 2pi r h + (z - 3)^2 s.t. pi r^2 h = {volume:.12f}, r, h, z >= 0"
    problem = optlab.Problem.from_text(text)
    ends, height = (
        dict(zip(problem.variables, problem.bounds[:, 1], strict=True)),
        np.cbrt(4 * volume / np.pi),
    )
    assert 2 * height < ends["r"] == ends["h"] < 20 * height and ends["z"] == 10
