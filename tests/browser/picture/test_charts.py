"""The charts and figures beside the stage, read off their own axes."""

import numpy as np
import pytest

import optlab
from tests.browser.picture.scenes import BOX, LINE, bowl, scripted

# Ten members a frame. The best is infeasible at first; then its f is 41, 9 and 5.25.
FRAMES = [[best, *[(9, 5)] * 9] for best in [(9, 4), (1, 1), (5, 1), (6.5, 1), (0, 0)]]


def test_the_curve_is_the_best_feasible_f_above_the_optimum(show):
    viewer = show(scripted(bowl(LINE, known=True), *FRAMES)).step_to("Frame E")
    chart = viewer.chart("above the optimum").by_its_ticks(logarithmic=True)
    assert all(chart.coloured(point) for point in [(25, 36), (35, 4), (45, 0.25)])
    assert not any(chart.coloured(point) for point in [(15, 36), (15, 22), (25, 4), (35, 36), (35, 0.25)])


def test_without_a_known_optimum_the_curve_is_f_and_is_bold_up_to_the_playhead(show):
    viewer = show(scripted(bowl(LINE), *FRAMES)).step_to("Frame C")
    chart = viewer.chart("Best f").by_its_ticks()
    assert chart.coloured((25, 41)) and chart.coloured((30, 9)) and not chart.coloured((15, 27))
    assert not chart.coloured((45, 5.25))
    assert {"9", "1 of 10", "30"} <= set(viewer.figures().values())


def test_a_run_with_no_feasible_point_shows_its_violation(show):
    frames = [[(x, 0)] * 10 for x in (0, 9, 9.9, 0)]
    viewer = show(scripted(bowl("x >= 10.1"), *frames)).step_to("Frame D")
    chart = viewer.chart("violation").by_its_ticks(logarithmic=True)
    assert all(chart.coloured(point) for point in [(15, 10.1), (25, 1.1), (35, 0.2)])


def test_figures_give_the_gap_to_the_optimum(show):
    viewer = show(scripted(bowl(LINE, known=True), *FRAMES))
    assert "5" in viewer.figures().values() and "27" not in viewer.figures().values()  # the violation, not f
    assert {"5.25", "0.25", "40"} <= set(viewer.step_to("Frame D").figures().values())


def test_a_series_is_charted_against_evaluations(show):
    def frame(up, down):
        return FRAMES[1], lambda sketch: sketch.series("Heat", {"up": up, "down": down})

    viewer = show(scripted(bowl(), frame(1.5, 30.5), frame(8.5, 20.5), frame(40.5, 2.5))).step_to("Frame C")
    chart = viewer.chart("Heat").by_its_ticks()
    assert all(chart.coloured(point) for point in [(15, 5), (28, 34.1), (15, 25.5), (28, 6.1)])
    assert chart.strongest((15, 5)) == pytest.approx(chart.strongest((28, 34.1)), abs=40)
    assert chart.strongest((15, 5)) != pytest.approx(chart.strongest((15, 25.5)), abs=40)


def test_bars_count_the_members_that_violate_each_constraint_or_lie_on_it(show):
    problem = optlab.Problem.from_text("x + y + z", BOX | {"z": (0, 9)}, ["x <= 4", "z <= 8"])
    chart = show(scripted(problem, [(4, 0, 1), (5, 0, 2), (7, 0, 3), (1, 0, 9)])).chart("violate")
    counts = {}
    for word in chart.words:
        column = chart.seen[: int(word.y) - 7, int(word.x)]
        red, blue = column[:, 0] - column[:, 2] > 100, column[:, 2] - column[:, 0] > 100
        counts[word.text] = np.array([red.sum(), blue.sum()])
    unit = counts["g2"][0]
    assert unit > 3 and counts["g2"][1] == 0 and counts["g1"] == pytest.approx([2 * unit, unit], abs=3)
