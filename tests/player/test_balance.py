"""The gradients at the optimum, against multipliers worked out by hand."""

import numpy as np
import pytest

import optlab
from optlab.player.packing import unpack
from optlab.player.scene import Scene, Staging


def scene_of(problem):
    """The run is far too short to find the optimum."""
    result = optlab.minimize(problem, "de", budget=100, seed=1, trace=True)
    return Scene(problem, [("", result.trace)])


def typed(objective, constraints, bounds=((0, 10), (0, 10))):
    return optlab.Problem.from_text(objective, bounds, constraints)


@pytest.mark.parametrize(
    ("problem", "at", "multipliers"),
    [
        (typed("maximise 3x + 5y", ["x <= 4", "2y <= 12", "3x + 2y <= 18"]), (2, 6), {"g2": 1.5, "g3": 1}),
        (typed("x + 2y", "x + y >= 3"), (3, 0), {"g1": 1, "y ≥ 0": 1}),
        (typed("x^2 + y^2", "x + y = 2"), (1, 1), {"h1": -2}),
        (typed("1e6 x + 1e6 y", "x y >= 1e-6", [(1e-4, 0.01)] * 2), (1e-3, 1e-3), {"g1": 1e9}),
        (typed("(x - 1)^2 + (y - 2)^2", "x + y <= 9"), (1, 2), {}),
    ],
)
def test_the_pushes_cancel_the_pull(problem, at, multipliers):
    balance = unpack(scene_of(problem).pack(Staging()))["balance"]
    assert balance["at"] == pytest.approx(at, rel=1e-4, abs=1e-8)
    found = {push["name"]: push["multiplier"] for push in balance["pushes"]}
    assert found == pytest.approx(multipliers, rel=1e-3)
    pushed = sum((np.array(push["vector"]) for push in balance["pushes"]), np.zeros(2))
    assert -pushed == pytest.approx(balance["pull"], rel=1e-3, abs=1e-5)


def test_a_draft_follows_a_named_constant():
    for limit in (2, 4):
        problem = optlab.Problem.from_text("x^2 + y^2", [(0, 9)] * 2, "x + y >= c", constants={"c": limit})
        balance = unpack(scene_of(problem).pack_draft(upto=50))["balance"]
        assert balance["throughout"] and balance["pushes"][0]["multiplier"] == pytest.approx(limit, rel=1e-4)


@pytest.mark.parametrize(
    "problem",
    [
        typed("x^2 + y^2", ()),
        typed("abs(x - 1) + abs(y - 1)", "x + y <= 9"),
        typed("(x - 2)^2 + (y - 6)^2", "(x - y)^2 = 0"),
        typed("x", ["y - 5 = (x - 5)^2", "y = 5"]),
    ],
)
def test_there_is_none_where_no_multiplier_exists(problem):
    assert unpack(scene_of(problem).pack(Staging()))["balance"] is None
