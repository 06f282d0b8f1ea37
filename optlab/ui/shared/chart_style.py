"""What all still charts share. Streamlit's theme supplies the ground, the grid and the colour of text."""

from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

#: The player's order of Okabe-Ito colours, in shades that stand out on a light and on a dark ground.
COLOURS = ("#1f87c9", "#e09600", "#0fa37a", "#c76ba0", "#e0641a", "#6cb8e6", "#b3a000", "#85909d")
GREY = COLOURS[-1]
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_FONT = {"size": 15}


def literal(text: object) -> str:
    """Escaped, so that Plotly shows it as it is."""
    return escape(str(text), quote=False)


def line_style(place: int) -> dict[str, Any]:
    """A series' colour, with a dash of its own so that nothing rests on colour alone."""
    return {"color": COLOURS[place % len(COLOURS)], "dash": _DASHES[place % len(_DASHES)], "width": 3}


def faint(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, log: bool = False, **more: Any) -> dict[str, Any]:
    scale = {"type": "log", "exponentformat": "power", "minorloglabels": "complete"} if log else {}
    named = {"title": {"text": literal(title), "font": _FONT}, "tickfont": {"size": 14}, "automargin": True}
    return named | scale | more


def decades(values: ArrayLike) -> dict[str, Any]:
    """For a logarithmic axis: the whole powers of ten round these values, and no ticks between them."""
    given = np.asarray(values, dtype=float)
    powers = np.log10(given[np.isfinite(given) & (given > 0)])
    if not powers.size:
        return {}
    low, high = np.floor(powers.min()), np.floor(powers.max()) + 1
    margin = 0.03 * (high - low)
    return {"range": [low - margin, high + margin], "dtick": int(1 + (high - low) // 10)}


def chart(across: dict[str, Any], up: dict[str, Any], height: int = 420, **layout: Any) -> go.Figure:
    """An empty chart between two axes made by `axis`, with its legend on top."""
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": _FONT}
    margin = {"l": 10, "r": 10, "t": 10, "b": 10}
    usual = {"xaxis": across, "yaxis": up, "height": height, "legend": legend, "margin": margin}
    return go.Figure(layout=usual | layout)
