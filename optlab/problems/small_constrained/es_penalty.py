"""The six small problems on which Ortiz, Velásquez and Jaramillo tried their evolution strategy.

The paper gives no box for es1, es2, es4 and es6; those are optlab's.
"""

from dataclasses import replace

from optlab.core.arrays import Array
from optlab.core.problem import ProblemInfo, Values, batch_problem, values
from optlab.problems.catalogue import add_fixed, add_suite
from optlab.problems.cec2006.define import CEC2006
from optlab.problems.functions.classic import rosenbrock
from optlab.problems.functions.valleys import colville

CITATION = (
    "Ortiz, Velásquez and Jaramillo (2011). Evolution strategies as an option for optimizing non-linear "
    "functions with restrictions. Revista Ingenierías Universidad de Medellín 10(18), 117–126."
)


def es1(x: Array) -> Values:
    x1, x2 = x.T
    return values((x1 - 2) ** 2 + (x2 - 1) ** 2, [x1 * x1 / 4 + x2 * x2 - 1], [x1 - 2 * x2 + 1])


def es2(x: Array) -> Values:
    return values(rosenbrock(x))


def es3(x: Array) -> Values:
    return values(colville(x))


def es4(x: Array) -> Values:
    x1, x2 = x.T
    return values((x1 - 2) ** 2 + (x2 - 1) ** 2, [x1 * x1 - x2, x1 + x2 - 2])


_ES1 = ProblemInfo(
    "es1",
    "es1 · line in an ellipse",
    (
        r"f = (x_1 - 2)^2 + (x_2 - 1)^2",
        r"g_1 = x_1^2/4 + x_2^2 - 1 \le 0",
        r"h_1 = x_1 - 2x_2 + 1 = 0",
    ),
    "Only the piece of a line that lies inside an ellipse is feasible, and the optimum is at its end. "
    "The paper's 1.3900 is lower than the optimum because its point breaks both constraints by 0.001.",
    CITATION,
    # Where h1 = 1e-4 meets the ellipse; h1 = 0 gives 1.3934650.
    best_f=1.3933055392040905,
    optima=[(0.8229445526760626, 0.9114222763380313)],
)
_ES2 = ProblemInfo(
    "es2",
    "es2 · Rosenbrock's valley",
    (r"f = 100(x_2 - x_1^2)^2 + (1 - x_1)^2",),
    "There are no constraints, only a narrow valley that bends. "
    "Steps must be short across it and long along it, and those directions keep changing.",
    CITATION,
    best_f=0.0,
    optima=[(1, 1)],
)
_ES3 = ProblemInfo(
    "es3",
    "es3 · Wood's function",
    (
        r"f = 100(x_2 - x_1^2)^2 + (1 - x_1)^2 + 90(x_4 - x_3^2)^2 + (1 - x_3)^2",
        r"\quad + 10.1\left[(x_2 - 1)^2 + (x_4 - 1)^2\right] + 19.8(x_2 - 1)(x_4 - 1)",
    ),
    "Two bent valleys are coupled, without constraints. A search can stall on a flat spot at f = 7.877.",
    CITATION,
    best_f=0.0,
    optima=[(1, 1, 1, 1)],
    view=((-3, 3), (-2, 4)),
)
_ES4 = ProblemInfo(
    "es4",
    "es4 · parabola and line",
    (r"f = (x_1 - 2)^2 + (x_2 - 1)^2", r"g_1 = x_1^2 - x_2 \le 0", r"g_2 = x_1 + x_2 - 2 \le 0"),
    "The bottom of the bowl is out of reach, so the optimum is the corner where a parabola meets a line. "
    "The paper's 0.9987 is lower than the optimum because its point breaks both constraints by 0.001.",
    CITATION,
    best_f=1.0,
    optima=[(1, 1)],
)
_G04, _G15 = CEC2006["g04"], CEC2006["g15"]
_ES5 = replace(
    _G04.info,
    name="es5",
    title="es5 · Himmelblau's problem",
    about="This is g04, whose optimum is a corner of two constraints and three bounds. "
    "The paper's −30667.0 is lower than the optimum because its point breaks all five by 0.001.",
    citation=CITATION,
)
_ES6 = replace(
    _G15.info,
    name="es6",
    title="es6 · sphere cut by a plane",
    about="This is g15 in a smaller box: only the arc where a sphere meets a plane is feasible. "
    "The paper's 955.42 is lower than the optimum, but its point is far from that arc.",
    citation=CITATION,
)
_SIX = [
    batch_problem(es1, [(-3, 3)] * 2, _ES1),
    batch_problem(es2, [(-2, 2), (-1, 3)], _ES2),
    batch_problem(es3, [(-10, 10)] * 4, _ES3),
    batch_problem(es4, [(-3, 3)] * 2, _ES4),
    batch_problem(_G04.batch, _G04.bounds, _ES5),
    batch_problem(_G15.batch, [(0, 5)] * 3, _ES6),
]

for problem in _SIX:
    add_fixed(problem, "Small constrained")
add_suite("es-penalty", [(problem.name, None) for problem in _SIX])
