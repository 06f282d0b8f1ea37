"""A slider that tells the player while it is held, and Streamlit on release."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import streamlit as st

from optlab.core.parameters import Parameter
from optlab.player.assets import join_modules

_ROUND_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)


@cache
def _script() -> str:
    return join_modules("live/slider.js")


def slider_range(parameter: Parameter) -> tuple[float, float] | None:
    """None if the parameter reaches too far for a slider."""
    low, high = parameter.slider or (parameter.low, parameter.high)
    return (low, high) if high - low <= 1e6 or (parameter.log and math.isfinite(high - low)) else None


def round_stops(low: float, high: float) -> Sequence[float]:
    """Round values from `low` to `high`, about evenly spaced on a logarithmic scale."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    stops = [float(f"{step}e{power}") for power in powers for step in _ROUND_STEPS]
    return [low, *(stop for stop in stops if low < stop < high), high]


def show_slider(
    parameter: Parameter,
    key: str,
    value: float,
    released: Callable[[Any], None],
    link_key: str,
    acknowledged: int,
    extra_stops: Iterable[float] = (),
) -> None:
    """`released` gets what the browser sent, and `acknowledged` is the number of the last such release."""
    kind, (low, high) = type(parameter.default), slider_range(parameter) or (0, 1)
    scale: dict[str, Any]
    if parameter.log and low > 0:
        scale = {"stops": sorted({kind(stop) for stop in [*round_stops(low, high), *extra_stops]})}
    else:
        step = 1 if kind is int else 10.0 ** math.floor(math.log10((high - low) / 40 or 1))
        scale = {"low": low, "high": high, "step": step}
    about = {"label": parameter.label or parameter.name, "help": parameter.help, "main": parameter.main}
    told = about | scale | {"key": link_key, "value": value, "acknowledged": acknowledged}
    component = st.components.v2.component("optlab_slider", js=_script(), isolate_styles=False)
    component(
        key=key,
        data=json.dumps(told).encode(),  # Streamlit would load pandas to search a dictionary for tables
        on_release_change=lambda: released(st.session_state[key].get("release")),
    )
