"""Four searches for a boundary as a chart."""

import numpy as np
import plotly.graph_objects as go

from optlab.ui.boundary_lab.search.steps import Comparison
from optlab.ui.shared.chart_style import GREY, axis, chart, line_style

_SYMBOLS = ("circle", "square", "triangle-up", "diamond")
#: How far below the tolerance the logarithmic axis goes.
_BELOW_TOLERANCE = 1e-3


def cost_chart(comparison: Comparison, tolerance: float) -> go.Figure:
    """How far from zero each step's constraint value is, against the evaluations spent."""
    floor, at_b = tolerance * _BELOW_TOLERANCE, comparison.target.values(comparison.pair)[1]
    figure = chart(
        axis("Evaluations", rangemode="tozero"), axis(f"|{comparison.target.symbol}|", log=True), 330
    )
    for place, attempt in enumerate(comparison.attempts):
        if attempt.steps:
            sizes = np.abs([at_b, *attempt.values])
            figure.add_scatter(
                x=[0, *attempt.costs],
                y=[max(size, floor) if np.isfinite(size) else None for size in sizes.tolist()],
                customdata=sizes,
                hovertemplate="%{customdata:.3g} after %{x} evaluations",
                name=attempt.name,
                mode="lines+markers",
                line=line_style(place) | {"width": 2},
                marker={"symbol": _SYMBOLS[place], "size": 8},
            )
    dearest = max(cost for attempt in comparison.attempts for cost in [1, *attempt.costs])
    level = {"color": GREY, "width": 1}
    figure.add_scatter(
        x=[0, dearest], y=[tolerance] * 2, name="δ", mode="lines", line=level, hoverinfo="skip"
    )
    return figure
