import re

import pytest

from optlab.algorithms.base import ALGORITHMS
from optlab.handlers.base import HANDLERS


@pytest.mark.parametrize("part", [*ALGORITHMS, *HANDLERS], ids=lambda part: part.name)
def test_a_slider_has_a_name_of_its_own_and_says_what_raising_it_does(part):
    parameters = part.parameters.values()
    assert len({each.label for each in parameters}) == len(parameters)
    for each in parameters:
        assert re.search(r"[A-Za-z]{4}", each.label) and each.help, each.name
        if not isinstance(each.default, str | bool):
            assert re.search(r"\b(Higher|higher|More|Larger)\b", each.help), each.name
