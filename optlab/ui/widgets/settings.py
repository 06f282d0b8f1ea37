"""A page's settings. They outlive the widgets that show them, and the address bar mirrors them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import streamlit as st

from optlab.core.parameters import Parameter
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.text import plain

_ROUND_STEPS = (1, 1.5, 2, 3, 5, 7)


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

    def parameter(self, parameter: Parameter, key: str, default: Any = None) -> Any:
        """The control that suits a declared parameter."""
        label, usual = parameter.label, parameter.default if default is None else default
        about: dict[str, Any] = {"help": parameter.help or None}
        if parameter.options:
            return self.choose(label, key, parameter.options, usual, **about)
        if isinstance(usual, bool):
            return self.widget(st.toggle, label, key, usual, **about)
        kind = type(parameter.default)
        low, high = parameter.slider or (parameter.low, parameter.high)
        if not math.isfinite(high - low) or (high - low > 1e6 and not parameter.log):
            ends = [kind(end) if math.isfinite(end) else None for end in (low, high)]
            return self.widget(
                st.number_input, label, key, usual, min_value=ends[0], max_value=ends[1], **about
            )
        if parameter.log and low > 0:
            # Values from links stay among the stops, or the slider would change under the hand.
            odd = self.values.setdefault(f"stops of {key}", {usual})
            odd.add(self.values.get(key, usual))
            stops = sorted({kind(stop) for stop in [*round_stops(low, high), *odd]})
            return self.widget(
                st.select_slider, label, key, usual, options=stops, format_func=_short, **about
            )
        step = 1 if kind is int else 10.0 ** math.floor(math.log10((high - low) / 40))
        about |= {"min_value": kind(low), "max_value": kind(high), "step": step}
        return self.widget(st.slider, label, key, kind(usual), format="%d" if kind is int else "%g", **about)


def round_stops(low: float, high: float) -> Sequence[float]:
    """Round values from `low` to `high`, about evenly spaced on a logarithmic scale."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    stops = [float(f"{step}e{power}") for power in powers for step in _ROUND_STEPS]
    return [low, *(stop for stop in stops if low < stop < high), high]


def _short(value: float) -> str:
    return (
        f"{value:,}"
        if isinstance(value, int)
        else f"{value:.12g}"
        if 1e-3 <= value < 1e5
        else _scientific(value)
    )


def _scientific(value: float) -> str:
    digits, _, power = f"{value:.9e}".partition("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(power)}"
