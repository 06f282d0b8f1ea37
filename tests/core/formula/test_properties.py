import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from optlab import OptlabError, Problem
from optlab.core.formula.functions import FUNCTIONS

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=200)
BOUNDS = {"x": (-3, 3), "theta_1": (-3, 3), "my_long_name": (-3, 3)}
POINTS = np.random.default_rng(1).uniform(-3, 3, (20, 3))
OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
PIECES = [
    *"xyze012.,;+-*/^()[]{}|=<>_ \\²⁻½√π₁$:\n",
    *("sin", "max", "log", "min ", r"\frac", r"\sqrt", r"\left", "f(x) =", "s.t.", "np.", "x[0]", "1e"),
]


def larger(smaller):
    unary = st.sampled_from([name for name, function in FUNCTIONS.items() if function.fewest == 1])
    binary = st.sampled_from([name for name, function in FUNCTIONS.items() if function.most != 1])
    return st.one_of(
        st.builds("({}){}({})".format, smaller, st.sampled_from([*"+-*/^", ""]), smaller),
        st.builds("{} {} {}".format, smaller, st.sampled_from("+-*/^"), smaller),
        st.builds("{}({})".format, unary | st.just("-"), smaller),
        st.builds("{}({}, {})".format, binary, smaller, smaller),
    )


formulas = st.recursive(st.sampled_from([*BOUNDS, "2", "3", "0.25", "pi", "e"]), larger, max_leaves=8)
arithmetic = st.recursive(
    st.sampled_from([*zip(BOUNDS, POINTS.T, strict=True), ("2.5", np.full(len(POINTS), 2.5))]),
    lambda smaller: st.tuples(smaller, st.sampled_from(list(OPERATIONS)), smaller),
    max_leaves=8,
)


def text_and_values(tree):
    if len(tree) == 2:
        return tree
    (left, a), sign, (right, b) = text_and_values(tree[0]), tree[1], text_and_values(tree[2])
    with np.errstate(all="ignore"):
        return f"({left} {sign} {right})", OPERATIONS[sign](a, b)


@QUICK
@given(formulas)
def test_the_typeset_formula_reads_back_with_the_same_values(text):
    problem = Problem.from_text(text, BOUNDS)
    again = Problem.from_text(problem.info.formula[0], BOUNDS)
    np.testing.assert_allclose(again.evaluate(POINTS).f, problem.evaluate(POINTS).f, rtol=1e-9, atol=1e-9)


@QUICK
@given(arithmetic)
def test_values_are_numpys(tree):
    text, values = text_and_values(tree)
    np.testing.assert_array_equal(Problem.from_text(text, BOUNDS).evaluate(POINTS).f, values)


@QUICK
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_gives_a_problem_or_a_refusal_on_one_line(text):
    for objective, constraints in [(text, []), ("x", [text]), ("x", [f"{text} <= 1"])]:
        try:
            problem = Problem.from_text(objective, [(0, 1)] * 3, constraints)
        except OptlabError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert problem.evaluate(POINTS).f.shape == (len(POINTS),)
