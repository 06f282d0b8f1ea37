import io

import numpy as np
import pytest
from PIL import Image

import optlab
from optlab.problems.catalogue import PROBLEMS, Entry
from optlab.problems.spec import Formulas
from optlab.ui.problems.cards import Sample, card_of, sample_box, search
from optlab.ui.problems.editor_state import STARTERS, draft_of
from optlab.ui.problems.thumbnails import LIGHT, SIDE, thumbnail
from optlab.ui.shared.links import LinkReader


def ink(*constraints, objective="x + y"):
    problem = optlab.Problem.from_text(objective, [(-1, 1), (-1, 1)], constraints)
    return (np.array(Image.open(io.BytesIO(thumbnail(problem)))) == LIGHT.ink).all(axis=2)


def test_an_equality_is_a_curve_in_the_right_place():
    rows, columns = np.nonzero(ink("y = 0.5"))
    assert len(set(columns)) == SIDE and np.abs(rows - SIDE / 4).max() <= 3


def test_a_region_thinner_than_a_pixel_shows():
    rows, columns = np.nonzero(ink("0.25 <= x^2 + y^2 <= 0.250001"))
    assert len(rows) > 400 and np.abs(np.hypot(rows - SIDE / 2, columns - SIDE / 2) - SIDE / 4).max() < 3


@pytest.mark.parametrize("objective", ["sqrt(x)", "sqrt(-2 - x)", "3", "1/x"])
def test_undefined_and_flat_ground_is_drawn_without_false_curves(objective):
    assert not ink("sqrt(x) <= 5", objective=objective).any()


def test_the_feasible_share_is_measured_and_honest_about_its_ends():
    disc = sample_box(optlab.Problem.from_text("x", [(-1, 1)] * 2, ["x^2 + y^2 <= 1"]))
    assert disc.feasible / disc.points == pytest.approx(np.pi / 4, abs=0.04)
    whole = sample_box(optlab.Problem.from_text("x", [(0, 2)], ["x <= 0"], ["x"]))
    assert whole.feasible / whole.points == pytest.approx(1 / 3, abs=0.04)
    assert str(Sample(0, 1000)) == "none of 1,000 random points is feasible"
    assert str(Sample(4999, 5000)) == "4,999 of 5,000 random points are feasible"


def test_every_problem_has_a_card_whose_link_opens_it(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path))
    for entry in PROBLEMS:
        card = card_of(entry, LIGHT)
        link = LinkReader({key: text for key, text in card.link.items() if key != "view"})
        assert link.setup().problem.name == entry.name and not link.notices()
        assert card.info.about and card.info.formula
        assert card.png or "needs the CEC 2010 constants" in card.facts, card.facts
    assert card_of(PROBLEMS["c01"], LIGHT).link["dim"] == "2"


def test_a_problem_that_raises_still_has_a_card():
    problem = optlab.Problem(lambda x: 1 // 0, [(0, 1)], name="broken")
    entry = Entry("broken", "broken", "Your own", lambda dim: problem, 1)
    assert "cannot be evaluated" in card_of(entry, LIGHT).facts and search([entry], "brok") == [entry]


def test_the_editor_keeps_all_of_a_file():
    for draft in STARTERS.values():
        formulas, _ = draft.read()
        assert draft_of(formulas).read()[0] == formulas
    draft = draft_of(Formulas("min x\ns.t. x >= 1\nx <= 2", {"x": (0, 3)}, ("x >= 0",)))
    assert draft.read()[1].evaluate([3]).g.tolist() == [[-2, 1, -3]]
