import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlab import OptlabError
from optlab.core.formula.bound_lines import read_bounds, write_bounds
from optlab.problems.problem_file import read_problem, write_problem
from optlab.problems.spec import Formulas

TEXT = (Path(__file__).parent / "format-1.toml").read_text(encoding="utf-8")
STORED = Formulas(
    "(x - 10)³ + (y - 20)^3",
    {"x": (13.5, 100), "y": (0, 100)},
    ("(x - 5)^2 + (y - 5)^2 >= 100", "(x - 6)^2 + (y - 5)^2 <= 82.81"),
    ("y",),
    "Función cúbica",
)
QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=60)
ranges = st.tuples(*[st.floats(-1e300, 1e300)] * 2).map(lambda pair: tuple(sorted(pair)))
boxes = st.dictionaries(st.sampled_from(["x", "x_2", "θ", "e", "width", "title", "in"]), ranges, min_size=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_format_1_however_it_is_saved(encoding):
    assert read_problem(TEXT.replace("\n", "\r\n").encode(encoding)) == STORED


def test_stored_files_with_the_newer_keys():
    stored = Path(__file__).parents[1] / "released" / "problems"
    formulas = read_problem((stored / "constants.toml").read_bytes())
    assert write_problem(formulas) == (stored / "constants.toml").read_text(encoding="utf-8")
    problem = formulas.build()
    assert problem.limits.tolist() == [[0, 5], [0, math.inf], [-math.inf, 9.5], [-math.inf, math.inf]]
    assert (problem.tolerance, problem.x0.tolist()) == (1e-7, [[0, 0.5, 2.5, 1]])
    at_start = problem.evaluate(problem.x0)
    assert (at_start.f[0], at_start.g.tolist(), at_start.h.tolist()) == (-3.25, [[-0.5, -2]], [[-1]])
    knapsack = read_problem((stored / "exercise.toml").read_bytes()).build()
    assert knapsack.evaluate([[0, 1, 1], [1, 1, 1]]).feasible.tolist() == [True, False]


def test_a_variable_may_be_called_like_a_key():
    formulas = read_problem(b'objective = "x0 + tolerance"\n[bounds]\nx0 = ["0", "pi"]\ntolerance = [0, 1]')
    assert formulas.build().variables == ("x0", "tolerance")


def test_a_file_pasted_with_its_code_fence():
    assert read_problem(f"```toml\n{TEXT}```\n".encode()) == STORED


def test_one_bad_byte_does_not_turn_utf8_into_another_encoding():
    with pytest.raises(OptlabError, match="damaged character on line 2"):
        read_problem(TEXT.encode().replace(b"Func", b"F\xfcnc"))


def test_format_1_is_written_and_built():
    assert write_problem(STORED) == TEXT
    assert STORED.build().evaluate([14, 1.2]).f[0] == 4**3 - 19**3


@pytest.mark.parametrize(
    "text",
    [
        'Objective = "x"\nCONSTRAINTS = "x <= 1"\n[Bounds]\nx = [0, "2pi"]',
        '[bounds]\nx = ["0", "2π"]\nobjective = "x"\nconstraints = ["x <= 1"]',
        'objective = "x"\nconstraints = ["x <= 1"]\nbounds = [[0, "2pi"]]',
        'objective = "x"\nconstraints = ["x <= 1"]\nbounds = "0 <= x <= 2pi"',
        "objective = “x”\nconstraints = [“x <= 1”]\n[bounds]\nx\u00a0= [−0, “2pi”]",
    ],
)
def test_other_ways_to_write_a_file(text):
    assert read_problem(text.encode()) == Formulas("x", {"x": (0, 2 * math.pi)}, ("x <= 1",))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nnew = 1", "newer optlab"),
        ("constraints", "constrains", "Did you mean constraints"),
        ("[13.5, 100]", "[0,5, 1,5]", "x .*comma"),
        ("[13.5, 100]", "[0, nan]", "no number"),
        ("[13.5, 100]", '[0, "2y"]', "Upper bound of x, character 2"),
        ("objective =", "# objective =", "objective is missing"),
        ("(x - 10)³", r"\frac{x}{2}", "single quotes"),
        ("(x - 10)³", r"\sqrt{x}", "single quotes"),
        ("title", "Objective", "twice"),
    ],
)
def test_refused_file(old, new, message):
    with pytest.raises(OptlabError, match=f"^mine.toml.*{message}"):
        read_problem(TEXT.replace(old, new).encode(), "mine.toml")


@pytest.mark.parametrize(
    "text",
    [
        "-0.5 <= x <= 2\n\n2 ≥ y ≥ −1/2  # reversed",
        "x in [-0,5; 2]; y ∈ (-0,5, 2)",
        "x, y ∈ [-½, 2]",
        "-0,5 < x, y < 2",
        "x = [-.5,2], y: -0.5..sqrt(4)",
        "x from -0.5 to 2\ny: (-1/2)..(1+1)",
    ],
)
def test_lines_of_bounds(text):
    assert read_bounds(text) == {"x": (-0.5, 2), "y": (-0.5, 2)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = [0,5,1]", "comma"),
        ("x: 0..1\nx: 0..2", "already"),
        ("x in [1, 0]", "reversed"),
    ],
)
def test_refused_lines(text, message):
    with pytest.raises(OptlabError, match=message):
        read_bounds(text)


@pytest.mark.parametrize(
    "text",
    [
        "x_i in [0, 1], i = 1..2",
        "0 <= x_i <= 1 ∀i",
        "x >= 0\nx_i <= u for all i",
        "1 >= x1, x2 >= 0",
        "x binary",
    ],
)
def test_lines_of_bounds_for_a_family(text):
    formulas = Formulas("sum(x_i, i = 1..2)", text, constants={"u": 1})
    assert formulas.build().limits.tolist() == [[0, 1], [0, 1]]


@pytest.mark.parametrize(
    ("text", "message"), [("x binary", "y has no bounds"), ("0 <= x <= pii\ny free", "pii and x are neither")]
)
def test_a_misspelt_name_is_caught_among_such_lines(text, message):
    with pytest.raises(OptlabError, match=message):
        Formulas("x + y", text).build()


def test_a_run_of_variables():
    bounds = read_bounds("x1, …, x98 in [-1/3e20, 1/3e20]\n0 <= x99..x100 <= 1")
    assert list(bounds) == [f"x{i}" for i in range(1, 101)]
    assert read_bounds(write_bounds(bounds)) == bounds


@QUICK
@given(boxes, st.text())
def test_what_is_written_reads_back_exactly(bounds, title):
    assert list(read_bounds(write_bounds(bounds)).items()) == list(bounds.items())
    formulas = Formulas(r"\frac{1}{2}", bounds, (r"2 \times 3 <= 7",), (), title)
    assert read_problem(write_problem(formulas).encode()) == formulas
