"""The sets of test functions on which two theses report."""

from optlab.problems.catalogue import add_suite

# Laguna and Martí's 40 instances, in the order of M. J. Zapatero Moreno's thesis (2015).
_GRAVITATIONAL = [
    (2, "branin b2 easom goldstein-price shubert beale booth matyas six-hump-camel"),
    (2, "schwefel rosenbrock zakharov"),
    (3, "sphere hartmann-3"),
    (4, "colville shekel-5 shekel-7 shekel-10 perm perm-0 power-sum"),
    (6, "hartmann-6 schwefel trid"),
    (10, "trid rastrigin griewank sum-squares rosenbrock zakharov"),
    (20, "rastrigin griewank sum-squares rosenbrock zakharov"),
    (24, "powell"),
    (25, "dixon-price"),
    (30, "levy sphere ackley"),
]
# f1 to f9 of J. C. Villela Tinoco's thesis (2010), which runs them at 10, 30, 50 and 100 variables.
_HYPERHEURISTIC = (
    "ackley-centred hyperellipsoid rastrigin-wide griewank-centred penalised-1 "
    "schwefel-1-2 schwefel-2-22 schwefel-2-26 penalised-2"
)

add_suite("gravitational", [(name, dim) for dim, names in _GRAVITATIONAL for name in names.split()])
add_suite("hyperheuristic-functions", [(name, None) for name in _HYPERHEURISTIC.split()])
