"""What a release offered stays: links that users stored still open, whole. Only ever add lines here."""

from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import optlab
from optlab.ui.shared.links import LinkReader, setup_query

STORED = Path(__file__).with_name("released")


@pytest.mark.parametrize(
    "link", (STORED / "links.txt").read_text(encoding="utf-8").split(), ids=lambda link: link[:70]
)
def test_a_stored_link_keeps_every_value(link):
    reader = LinkReader(link)
    setup = reader.setup()
    assert not reader.notices()
    assert setup_query(setup).items() >= set(parse_qsl(link))


def test_names_stay():
    assert set((STORED / "names.txt").read_text(encoding="utf-8").split()) <= {
        *optlab.__all__,
        *optlab.list_problems(),
    }
