"""A page's settings. They outlive the widgets that show them, and the address bar mirrors them."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NoReturn

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.slider import show_slider, slider_range
from optlab.ui.widgets.text import plain


class Settings:
    """Streamlit forgets a widget's value once the widget is hidden, so the values are kept here."""

    def __init__(self, page: str) -> None:
        self._page = page
        self.values: dict[str, Any] = st.session_state.setdefault(f"settings of {page}", {})

    def follow_link(self, load: Callable[[LinkReader], None], first: str = "") -> None:
        """Call `load` with the address bar's link if that is new, or else once with the link `first`."""
        query = st.query_params.to_dict()
        # A widget's change may arrive with an address that is a step behind.
        by_widget = self.values.pop("by widget", False)
        if query and query != self.values.get("link") and not by_widget:
            self.open(query, load)
        elif "link" not in self.values:
            self.open(first, load)

    def open(self, link: Mapping[str, str] | str, load: Callable[[LinkReader], None]) -> None:
        reader = LinkReader(link)
        self.values["by hand"] = set()
        load(reader)
        self.values |= {"link": None, "notices": reader.notices()}

    def show_link(self, query: Mapping[str, str]) -> None:
        self.values["link"] = dict(query)
        if st.query_params.to_dict() != query:
            st.query_params.from_dict(query)

    def show_notices(self) -> None:
        """What was wrong with the link; it stays until a setting changes."""
        if self.values.get("notices"):
            st.warning("  \n".join(map(plain, self.values["notices"])), icon=":material/link_off:")

    def set(self, key: str, value: object) -> None:
        """For callbacks: a change that the user asked for."""
        self.values |= {key: value, "by widget": True, "notices": []}
        self.values.setdefault("by hand", set()).add(key)

    def set_by_hand(self, key: str) -> bool:
        """Since the page's link or example was opened."""
        return key in self.values.get("by hand", ())

    def rerun(self) -> NoReturn:
        """Draw the page again, without taking an address that is a step behind for a new link."""
        self.values["by widget"] = True
        st.rerun()

    def widget(
        self,
        make: Callable[..., Any],
        label: str,
        key: str,
        default: Any,
        then: Callable[[], None] | None = None,
        **arguments: Any,
    ) -> Any:
        """Any Streamlit input, showing and setting the value under `key`. `then` follows a change."""
        widget_key = f"{self._page}/{key}"
        value = self.values.setdefault(key, default)
        if widget_key not in st.session_state or st.session_state[widget_key] != value:
            st.session_state[widget_key] = value

        def keep() -> None:
            self.set(key, st.session_state[widget_key])
            if then:
                then()

        make(label, key=widget_key, on_change=keep, **arguments)
        return value

    def choose(
        self, label: str, key: str, options: Mapping[Any, str], default: Any = None, **arguments: Any
    ) -> Any:
        """A searchable list of ids, shown by their labels."""
        if self.values.get(key, object()) not in options:
            self.values[key] = default if default in options else next(iter(options))
        return self.widget(
            st.selectbox,
            label,
            key,
            None,
            options=list(options),
            format_func=options.__getitem__,
            **arguments,
        )

    def parameter(self, parameter: Parameter, key: str, default: Any = None, link_key: str = "") -> Any:
        """The control that suits a declared parameter. In the link, "budget of de" is "budget"."""
        label, usual = parameter.label, parameter.default if default is None else default
        about: dict[str, Any] = {"help": parameter.help or None}
        if parameter.options:
            return self.choose(label, key, parameter.options, usual, **about)
        if isinstance(usual, bool):
            return self.widget(st.toggle, label, key, usual, **about)
        kind: Any = type(parameter.default)
        if slider_range(parameter) is None:
            ends = parameter.slider or (parameter.low, parameter.high)
            low, high = (kind(end) if math.isfinite(end) else None for end in ends)
            return self.widget(st.number_input, label, key, usual, min_value=low, max_value=high, **about)
        value, link_key = self.values.setdefault(key, kind(usual)), link_key or key.split(" of ")[0]
        # Values from links stay among the stops, or the slider would change under the hand.
        stops = self.values.setdefault(f"stops of {key}", {usual})
        stops.add(value)

        def released(release: Any) -> None:
            with suppress(OptlabError, KeyError):
                self.set(key, parameter.read(self.accept(release)[link_key]))

        acknowledged = self.acknowledged(link_key)
        show_slider(parameter, f"{self._page}/{key}", value, released, link_key, acknowledged, stops)
        return value

    def accept(self, release: Any) -> dict[str, str]:
        """The link's keys that the hand changed before it let go. The browser is told that they arrived."""
        match release:
            case {"n": int(number), "changes": dict(changes)}:
                self.values.setdefault("releases", {}).update(dict.fromkeys(changes, number))
                return {key: str(text) for key, text in changes.items()}
        return {}

    def acknowledged(self, prefix: str = "") -> int:
        """The number of the last release that changed a link's key with this prefix."""
        releases = self.values.get("releases", {})
        return max((number for key, number in releases.items() if key.startswith(prefix)), default=0)
