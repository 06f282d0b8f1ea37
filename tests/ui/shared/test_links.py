import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optlab
from optlab.algorithms.base import ALGORITHMS
from optlab.ui.shared.links import LinkReader, query_text, setup_query
from optlab.ui.shared.python_snippet import python_code

TYPED = {
    "problem": "own",
    "objective": "max 2x + y",
    "bounds": "0 <= x <= 4\ny in [0, 2pi]",
    "constraints": "x² + y² ≤ 9\nx >= 1",
    "integers": "x",
    "title": "<b>mine</b> & 'yours'",
}
LINKS = [
    "/?problem=g06&algorithm=mbso&handler=epsilon&operators=bs,cc-rv&population=40&epsilon.cp=3&seed=1",
    "problem=schwefel&dim=3&shift=7&constraint=ring&algorithm=sgo&generations=20&seed=9007199254740991",
    query_text(TYPED),
    "problem=branin&algorithm=pso&budget=200&start_region=-4,0,1.5,3",
    *(f"problem=g24&algorithm={name}&budget=300" for name in optlab.list_algorithms()),
]


def read(link):
    reader = LinkReader(link)
    return reader.setup(), reader.notices()


@pytest.mark.parametrize("link", LINKS)
def test_a_link_survives_writing_and_reading(link):
    setup, notices = read(link)
    assert not notices
    assert read(query_text(setup_query(setup))) == (setup, [])


@pytest.mark.parametrize("link", LINKS[:5])
def test_the_python_code_repeats_the_run(link):
    setup, scope = read(link)[0], {}
    exec(python_code(setup), scope)
    assert scope["result"].history == setup.run().history


def test_a_link_is_the_call_with_the_same_names():
    call = optlab.minimize("g06", "de", handler="epsilon", options={"F": 0.5}, budget=900, seed=4)
    link = "problem=G06&algorithm=DE&handler=epsilon&f=0.5&budget=900&seed=4"
    assert read(link)[0].run().history == call.history


def test_a_link_also_holds_defaults():
    assert setup_query(read("problem=g06&algorithm=de")[0]).items() >= {("CR", "0.9"), ("population", "50")}


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("problem", "g99"),
        ("algorithm", "psoo"),
        ("handler", "lenient"),
        ("operators", "xx"),
        ("population", "many"),
        ("population", "100000"),
        ("population", "2.5"),
        ("budget", "1e9"),
        ("seed", "-1"),
        ("seed", "nan"),
        ("dim", "7"),
        ("popsize", "3"),
    ],
)
def test_a_bad_value_gives_the_default_and_a_notice(key, text):
    setup, notices = read({key: text})
    assert setup == read("")[0]
    assert len(notices) == 1 and key in notices[0]


def test_a_faulty_typed_problem_gives_a_notice():
    setup, notices = read(TYPED | {"objective": "x +"})
    assert setup.problem.name == "g24" and "own problem" in notices[0]


KEYS = ["problem", "dim", "shift", "constraint", "algorithm", "handler", "operators", "seed", "bounds"]
KEYS += sorted({name for kind in ALGORITHMS for name in kind.parameters})
WORDS = ["branin", "own", "disc", "bs,bs", "0", "1", "3", "-1", "1e400", "", *optlab.list_algorithms()]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(st.sampled_from(KEYS), st.sampled_from(WORDS) | st.text(max_size=5), max_size=8))
def test_any_link_gives_a_set_up_that_builds(query):
    setup, _ = read(query)
    assert setup.problem.build().dim >= 1 and setup.method.build().algorithm.name == setup.method.algorithm
