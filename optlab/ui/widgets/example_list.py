"""A page's list of ready-made examples."""

from collections.abc import Callable
from functools import cache

import streamlit as st

from optlab.ui.shared.examples import Example, examples
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import in_group

Reader = Callable[[LinkReader], object]


class ExampleList:
    """`read` gives what a link describes, and `load` puts that in the settings."""

    def __init__(
        self, settings: Settings, folder: str, read: Reader, load: Callable[[LinkReader], None]
    ) -> None:
        self._settings, self._load = settings, load
        self._examples, self._titles = examples(folder), _titles(folder, read)

    def follow_link(self) -> None:
        self._settings.follow_link(self._load, first=next(iter(self._examples.values())).link)

    def opened(self, described: object) -> None:
        """For `load` to call, with what it read."""
        self._settings.values |= {"opened example": self._titles.get(repr(described)), "as opened": None}

    def offer(self, chosen: object) -> Example | None:
        """Draw the list. It gives the example if `chosen`, which the forms made, is still as it came."""
        values = self._settings.values
        values["as opened"] = values["as opened"] or chosen
        values["example"] = values["opened example"] if chosen == values["as opened"] else None
        self._settings.widget(
            st.selectbox,
            "Example",
            "example",
            None,
            then=self._open,
            options=list(self._examples),
            format_func=self._label,
            placeholder="Choose an example",
        )
        return self._examples.get(values["example"])

    def _label(self, title: str) -> str:
        grouped = len({example.group for example in self._examples.values()}) > 1
        return in_group(title, self._examples[title].group) if grouped else title

    def _open(self) -> None:
        if title := self._settings.values["example"]:
            self._settings.open(self._examples[title].link, self._load)


@cache
def _titles(folder: str, read: Reader) -> dict[str, str]:
    return {repr(read(LinkReader(example.link))): title for title, example in examples(folder).items()}
