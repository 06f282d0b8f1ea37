"""Forms that people type, against values worked out by hand at x = 2, y = 3."""

import math
import pickle

import numpy as np
import pytest

import optlab
from optlab import OptlabError, Problem

BOX = [(-5, 5), (-5, 5)]
SIN2, COS3 = math.sin(2), math.cos(3)
FORMS = [
    (4, ["x^2", "x**2", "x²", "x^{2}", "x.^2", "pow(x, 2)", "2x", "2×x", "2∗x", "2⋅x", "𝑥²", "$x^2$", "xx"]),
    (-4, ["-x^2", "−x²", "–x^2", "max x^2", "Maximise: x^2", "max (x+x)", "max(x+x)", "x^2 -> max"]),
    (512, ["2^3^2"]),
    (9, ["3(x+1)", "3[x+1]", r"3\left(x+1\right)", "y^x", "yˣ", "x + 7.", "x\u00a0+\u202f7\u200b"]),
    (6, ["(x+1)(y-1)", "x·y", "xy", "x y", "x1x2", "x_1 X2", "x₁x₂", "x_{1}x_{2}", "x[0]*x[1]", "x[1]x[2]"]),
    (
        6,
        ["|x||y|", r"x \cdot y", "f(x, y) = xy", "min f(x,y) := xy", "minimise xy", "z = xy", "f(a, b) = ab"],
    ),
    (8, ["x[y+1]", "x^3", "x^2*2"]),
    (12, ["x^2y", "x²y"]),
    (0.002, ["1e-3x", "1E-3 x", "10⁻³x", "1,0e-3x"]),
    (1, ["0,5x", "½x", "1/2 x", "x÷2", r"\frac{x}{2}", r"\frac12 x", "||x|-1|", "sign(x)", "floor(y/x)"]),
    (1, ["⌊y/x⌋", "log(e)", "ln e", "log10(10)", "log_2(x)", "log(y, 3)", "sin^2(x) + cos²x", "0{,}5x"]),
    (0.5, ["x^-1", "x⁻¹", "x^{-1}", "min(0,5; x)"]),
    (
        2,
        [
            "min(x, y)",
            "abs(-x)",
            "|-x|",
            "√(x+2)",
            "√4",
            r"\sqrt{2x}",
            "cbrt(8)",
            r"\sqrt[3]{8}",
            "0+max(0,1x)",
        ],
    ),
    (3, ["max(x, y)", "max (x, y)", "max(1, y, x)", r"\max\{x, y\}", "min max(x,y)", "np.maximum(x, y)"]),
    (SIN2, ["sin x", "Sin(x)", "sen(x)", "np.sin(x)", "math.sin(x)", r"\sin x", "sinx", "sin[x]", "sin|x|"]),
    (SIN2**2, ["sin^2(x)", "sin(x)^2", "sin²x", "sin^2 x", r"\sin^{2}(x)"]),
    (math.sin(4), ["sin 2x", "sin2x", "sin x^2"]),
    (2 * SIN2 * COS3, ["2 sin(x)cos(y)", "2 sin x cos y", "xsin(x)cos(y)", "2sinx cos(y)"]),
    (math.exp(2), ["e^x", "exp(x)", r"\mathrm{e}^{x}"]),
    (math.exp(-4), ["e^-x^2", "e^(-x²)"]),
    (2 * math.exp(2), ["2e^x", "xe^x"]),
    (math.pi, ["pi", "π", r"\pi", "np.pi", "4arctan(1)", "4atan2(x, x)", "2sin^-1(1)"]),
    (SIN2 * math.exp(3), ["sin x e^y", "e^ysin(x)"]),
    (0.75, ["1/(2x)y"]),
    (math.tan(2), ["tg x"]),
    (math.inf, ["9^9^9^9", "1/0"]),
]
REFUSALS = [
    ("x + w", "character 5 .*unknown name 'w'.*x, y"),
    ("sqr(x)", "did you mean sqrt"),
    ("2(x + 1", "character 2 .*never closed"),
    ("x + 1)", "character 6 .*closes nothing"),
    ("(x]", "does not match"),
    ("x +", "character 4 .*must come here"),
    ("", "must come here"),
    ("x.real", "character 2 .*not Python code"),
    ("__import__('os')", "character 1 .*unknown name"),
    ("np.load(x)", "not a known function"),
    ("1/2x", "fraction line"),
    ("1/(x+1)(y+1)", "fraction line"),
    ("e^2x", "exponent"),
    ("2^xy", "exponent"),
    ("√2x", "reaches"),
    ("2 3", "sign is missing"),
    ("2½", "sign is missing"),
    ("x2 + y", "power"),
    ("x_y", "unknown name"),
    ("x12", "unknown name"),
    ("x[1]", "from 0 or from 1"),
    ("x(1)", "x1"),
    ("|2|x|-1|", "abs"),
    ("max(0,5x)", "comma"),
    ("1 + min(0,5, x)", "comma"),
    ("1,000x", "comma"),
    ("x, y", "comma"),
    ("sin(x, y)", "one value"),
    ("x <= 1", "among the constraints"),
    ("x+" * 2500 + "x", "5,000"),
    ("(" * 101 + "x" + ")" * 101, "100 levels"),
    ("x^" * 101 + "x", "100 levels"),
    ("-" * 4000 + "x", "100 levels"),
    ("sin " * 1000 + "x", "100 levels"),
]


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, texts in FORMS for text in texts])
def test_form(text, value):
    assert Problem.from_text(text, BOX).evaluate([[2, 3], [2, 3]]).f == pytest.approx([value, value])


@pytest.mark.parametrize(("text", "message"), REFUSALS, ids=[text[:20] for text, _ in REFUSALS])
def test_refusal(text, message):
    with pytest.raises(OptlabError, match=f"^Objective.*{message}"):
        Problem.from_text(text, BOX)


@pytest.mark.parametrize(
    ("texts", "g", "h"),
    [
        (["x ≤ y", "x < y", "x =< y", "x ≦ y", r"x \le y", "y ≥ x", "y => x", "s.t. x <= y"], [-1], []),
        (["subject to: x <= y,", "g1(x) = x - y <= 0", "g_1(x, y) = x - y ≤ 0", "c1: x <= y"], [-1], []),
        (["x = y", "x == y", "h(x) = x - y = 0", "y(x - 1) = 4"], [], [-1]),
        (["1 <= x + y <= 3", "x + y >= 1\n\nx + y <= 3", "x + y >= 1, x + y <= 3"], [-4, 2], []),
        (["x, y >= 0", "x >= 0 and y >= 0"], [-2, -3], []),
        (["0 <= 0,5x <= 3"], [-1, -2], []),
    ],
)
def test_constraint(texts, g, h):
    for text in texts:
        values = Problem.from_text("x", BOX, text).evaluate([2, 3])
        assert (values.g[0].tolist(), values.h[0].tolist()) == (g, h), text


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        (["x <= 1", "x != y"], "Constraint 2, character 3 .*not equal"),
        (["x + y"], "needs <="),
        (["w = x"], "unknown name"),
        (["0 <= x, y <= 1"], "comma"),
        (["x<=1,2x+y<=3"], "comma"),
        (["x <= 1"] * 101, "100 constraints"),
        (["0 <= x <= 1"] * 51, "100 constraints"),
        ([abs], "must be text"),
    ],
)
def test_refused_constraint(constraints, message):
    with pytest.raises(OptlabError, match=message):
        Problem.from_text("x", BOX, constraints)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1)] * 101, "limit is 100"),
        ({"x": (1, 0)}, "x are reversed"),
        ({"x": (0, abs)}, "Upper bound of x"),
        ({"<b>": (0, 1)}, "cannot name"),
        ({"x1": (0, 1), "x_1": (0, 1)}, "twice"),
        ((0, 1), "pair"),
    ],
)
def test_refused_bounds(bounds, message):
    with pytest.raises(OptlabError, match=message):
        Problem.from_text("1", bounds)


def test_formulas_at_the_limits_work():
    assert Problem.from_text("x+" * 2499 + "xx", BOX).evaluate([2, 3]).f[0] == 5002
    assert Problem.from_text("1+1(" * 100 + "x^2" + ")" * 100, BOX).evaluate([2, 3]).f[0] == 104
    names = [f"x{i}" for i in range(1, 101)]
    wide = Problem.from_text("+".join(names), [(0, 1)] * 100, [f"{name} <= 1" for name in names])
    assert wide.evaluate(np.arange(100)).f[0] == 4950


def test_named_variables():
    bounds = {"theta": (0, "2pi"), "width": (0, 9), "R": (0, 9), "r": (0, 9), "α_1": (0, 9)}
    problem = Problem.from_text(r"θ Width + Rr^2 - \alpha_1", bounds, integers=["width", 2])
    assert problem.evaluate([1, 2.2, 3, 4, 5]).f[0] == 45
    assert problem.variables == tuple(bounds)
    assert problem.bounds[0, 1] == 2 * math.pi
    assert problem.info.formula[0].endswith(r"\theta\,\mathit{width} + R\,r^{2} - \alpha_{1}")


def test_a_variable_may_look_like_a_goal():
    assert Problem.from_text("max_t + 1", {"max_t": (0, 9)}).evaluate([2]).f[0] == 3


def test_a_whole_problem_is_typeset_pickled_and_solved():
    problem = Problem.from_text("max 3x1 + x2/2 s.t. 1 <= x1 + x2 <= 4", [(0, 3), (0, 3)])
    assert problem.info.negated
    assert problem.info.formula == (
        r"\max\; f(x_{1}, x_{2}) = 3 x_{1} + \frac{x_{2}}{2}",
        r"1 \le x_{1} + x_{2}",
        r"x_{1} + x_{2} \le 4",
    )
    result = optlab.minimize(pickle.loads(pickle.dumps(problem)), "de", budget=5000, seed=1)
    assert result.fun == pytest.approx(-9.5, abs=1e-3)
