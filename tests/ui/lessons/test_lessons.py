"""The lessons say what their runs do, and a teacher's files are read or clearly refused."""

import codecs
import tomllib

import numpy as np
import pytest

from optlab import OptlabError
from optlab.algorithms.differential_evolution.selectors import spin
from optlab.cli import main
from optlab.player.assets import ASSETS
from optlab.ui.lessons.catalogue import LESSONS_VARIABLE, add_folder, lessons
from optlab.ui.lessons.parser import Explanation, Question, read_lesson
from optlab.ui.lessons.player_block import Experiment
from optlab.ui.shared.links import LinkReader, setup_query

CLAIMS = tomllib.loads((ASSETS / "lessons" / "claims.toml").read_text(encoding="utf-8"))


def members(result, frame=-1):
    return result.trace.frames[frame].members.population


def distances(result):
    return np.linalg.norm(members(result).x[:, None] - np.array(result.problem.info.optima), axis=2)


def first_operator_cost(result):
    frames = result.trace.frames
    return max(f.evaluations for f in frames if f.inner and f.generation == 1) - frames[0].evaluations


OF_RESULT = {
    "f": lambda r: r.fun if r.feasible else np.inf,
    "error": lambda r: r.fun - r.problem.best_f if r.feasible else np.inf,
    "violation": lambda r: r.violation,
    "evaluations": lambda r: r.nfev,
    "operator share": lambda r: r.counts["operator evaluations"] / r.nfev,
    "last multiplier": lambda r: r.constraints[-1].multiplier,
    "nearest constraint": lambda r: np.abs(r.problem.evaluate(r.x).g).min(),
}
OF_TRACE = {
    "typical error": lambda r: np.median(members(r).f) - r.problem.best_f,
    "feasible members": lambda r: members(r).feasible.sum(),
    "spread": lambda r: (np.ptp(members(r).x, axis=0) / np.ptp(r.problem.bounds, axis=1)).max(),
    "distance moved": lambda r: np.abs(members(r).x - members(r, 0).x).max(),
    "optima held": lambda r: (distances(r).min(axis=0) < 0.5).sum(),
    "largest share at an optimum": lambda r: np.bincount(distances(r).argmin(axis=1)).max() / len(members(r)),
    "first operator cost": first_operator_cost,
    "captions": lambda r: " ".join(frame.caption for frame in r.trace.frames if frame.generation == 1),
}


def blocks(lesson, kind):
    return [block for block in lesson.blocks if isinstance(block, kind)]


@pytest.mark.parametrize(
    ("name", "claim"),
    [pytest.param(name, claim, id=f"{name}: {claim['says']}") for name in CLAIMS for claim in CLAIMS[name]],
)
def test_the_claim_is_made_and_true(name, claim):
    (path,) = (ASSETS / "lessons").glob(f"*-{name}.md")
    assert claim["says"] in " ".join(path.read_text(encoding="utf-8").split())
    player, panel = claim["run"]
    setup = blocks(lessons()[name], Experiment)[player - 1].setups({})[panel - 1]
    found = []
    for seed in range(1, claim["seeds"] + 1) if "seeds" in claim else [setup.seed]:
        changes = {key: str(value) for key, value in claim.get("set", {}).items()}
        link = LinkReader(setup_query(setup) | changes | {"seed": str(seed)})
        result = link.setup().run(trace=claim["measure"] in OF_TRACE)
        assert not link.notices()
        found.append((OF_RESULT | OF_TRACE)[claim["measure"]](result))
    low, high = claim.get("within", (0, 0))
    true = sum(claim["holds"] in each if "holds" in claim else low <= each <= high for each in found)
    least, most = claim.get("times", [len(found)] * 2)
    assert least <= true <= most, found


def test_the_three_wheels_give_each_variant_the_same_share():
    weights, draws = np.array([1.0, 4, 2, 1, 7, 5]), (np.arange(200) + 0.5) / 200
    for order in (np.arange(6), np.roll(np.arange(6), 2), np.array([3, 0, 5, 1, 4, 2])):
        assert np.bincount([spin(weights, order, draw) for draw in draws]).tolist() == list(10 * weights)


def test_each_lesson_predicts_tries_and_explains_and_each_player_has_a_claim():
    assert list(lessons()) == list(CLAIMS) and len(CLAIMS) == 8
    for name, lesson in lessons().items():
        kinds = [type(block) for block in lesson.blocks if not isinstance(block, str)]
        rounds = max(3, len(kinds) // 3)
        assert kinds == [Question, Experiment, Explanation] * rounds, lesson.fault
        assert all(len(question.right) == 1 for question in blocks(lesson, Question))
        assert {claim["run"][0] for claim in CLAIMS[name]} == {*range(1, rounds + 1)}


SAMPLE = """# Señales

Text with `code`.

````markdown
```player
not a player
```
````

```question
¿Qué
pasa?
- [ ] Nada
- [X] Algo
  más
```

```Player
links = ["http://localhost:8501/?problem=g24&algorithm=de&F=0.3&view=felt", "problem=g24&algorithm=de&F=0.9"]
sliders = "f, seed"
```

~~~explanation
Porque sí.
~~~
"""


def test_a_lesson_is_read_block_by_block():
    lesson = read_lesson(SAMPLE.encode(), "a.md")
    text, question, experiment, explanation = lesson.blocks
    assert lesson.title == "Señales" and "not a player" in text
    assert question == Question("¿Qué pasa?", ("Nada", "Algo más"), (1,))
    assert explanation == Explanation("Porque sí.") and experiment.view == "felt"
    moved = experiment.setups({"F": 0.5, "seed": 7})
    assert [(setup.method.options["F"], setup.seed) for setup in moved] == [(0.3, 7), (0.5, 7)]


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + SAMPLE.encode(),
        SAMPLE.encode("utf-16"),
        SAMPLE.replace("\n", " \r\n").encode("cp1252").replace(b"`. \r", b"`.\r"),
        SAMPLE.replace('"f, seed"', "“f, seed”").encode(),
    ],
)
def test_other_ways_of_saving_give_the_same_lesson(data):
    lesson, clean = read_lesson(data, "a.md"), read_lesson(SAMPLE.encode(), "a.md")
    assert (lesson.title, lesson.blocks[1:]) == (clean.title, clean.blocks[1:])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("F=0.9", "F=nine", "the player at line 19: The link's F was not used. F must be a number"),
        ("F=0.9", "speed=3", "no setting called speed."),
        ('"problem=g24', '"problem=g06', "need the same problem"),
        ("f, seed", "sead", "Did you mean seed"),
        ('"f, seed"', "seed", "at line 21"),
        ('"f, seed"', "3", "sliders takes text"),
        ("sliders =", 'titles = ["one"]\nsliders =', "a title for each link"),
        ("sliders =", "slides =", "Did you mean sliders"),
        ("- [ ] Nada\n", "", "the question at line 11"),
        ("```Player", "```playr", "line 19: there is no block 'playr'. Write player."),
        ("  más\n```", "", "the block at line 11 is not closed"),
        ("sí.\n~~~", "", "the block at line 24 is not closed"),
        (SAMPLE, "\n", "is empty"),
        (SAMPLE, "PK\x03\x04\x00\x00word", "not a text file"),
    ],
)
def test_a_fault_names_the_file_and_the_place(old, new, message):
    fault = read_lesson(SAMPLE.replace(old, new).encode(), "a.md").fault
    assert fault.startswith("a.md") and message in fault and "instead" not in fault


@pytest.mark.parametrize(("title", "encoding"), [("# Урок", "cp1251"), ("# 优化", "gbk")])
def test_another_code_page_is_refused_rather_than_garbled(title, encoding):
    assert "save it as UTF-8" in read_lesson(title.encode(encoding), "a.md").fault


def test_a_teachers_folder_comes_first_and_a_faulty_file_spoils_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv(LESSONS_VARIABLE, "")
    files = {"10 Last week.MD": SAMPLE, "2-gravity.md": "# Mine", "3-bad.md.txt": "```player\n```"}
    for name, text in (files | {"notes.txt": "private", ".hidden.md": "x", "~$2-gravity.md": "x"}).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    (fault,) = add_folder(str(tmp_path))
    assert fault.startswith("3-bad.md.txt, the player at line 1") and str(tmp_path) not in fault
    assert list(lessons())[:4] == ["gravity", "bad", "last-week", "landscapes"] and len(lessons()) == 10
    (tmp_path / "2-gravity.md").write_text("# Edited")
    assert lessons()["gravity"].title == "Edited"


def test_a_missing_folder_is_refused_before_the_app_starts(tmp_path, capsys):
    with pytest.raises(OptlabError, match="takes a folder"):
        add_folder(str(tmp_path / "nowhere"))
    assert main(["app", "--lessons", str(tmp_path / "nowhere")]) == 2
    assert "takes a folder" in capsys.readouterr().err
