"""Runs an example of the Explore page by its title, so that tests can check its note."""

from dataclasses import replace
from urllib.parse import parse_qsl

from optlab.ui.shared.examples import examples
from optlab.ui.shared.links import LinkReader, as_text


def play(title, operators=True, changes=()):
    """The traced run of the one example that has these words in its title, with `changes` to its link."""
    (example,) = [example for example in examples().values() if title in example.title]
    keys = dict(parse_qsl(example.link)) | {key: as_text(value) for key, value in dict(changes).items()}
    link = LinkReader(keys)
    setup, _ = link.setup(), link.take("view", str, None)
    link.check()
    if not operators:
        names = setup.method.operators
        options = {
            key: value for key, value in setup.method.options.items() if key.split(".")[0] not in names
        }
        setup = replace(setup, method=replace(setup.method, operators=(), options=options))
    return setup.run(trace=True)
