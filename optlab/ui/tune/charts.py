"""A sweep's table as a curve or a heat map. A clickable point carries its row as `customdata`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from optlab.core.arrays import Array
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.studies.sweep import Measure, Sweep
from optlab.ui.shared.chart_style import COLOURS, GREY, axis, chart, decades, faint, literal
from optlab.ui.tune.sweep_form import MEASURE, Knob

_HEIGHT = 470
#: Lighter all the way, and light enough for dark figures on every tile.
_BAD_TO_GOOD = ("#5b8fc7", "#a9cdd9", "#ffee70")
_INK = "#16202b"
_MOST_LABELLED_COLUMNS = 12


def score_text(score: float, measure: Measure) -> str:
    if not math.isfinite(score):
        return "" if math.isnan(score) else "infeasible"
    if measure == "success_rate":
        return f"{score:.0%}"
    if score < NEGLIGIBLE_ERROR:
        return "≈ 0"
    digits, _, power = f"{score:.1e}".partition("e")
    return f"{float(f'{score:.2g}'):g}" if -4 <= int(power) < 5 else f"{digits}e{int(power)}"


def _stacked(score: float, measure: Measure) -> str:
    """In lines of three or four characters, which stay legible on a narrow tile."""
    text = score_text(score, measure)
    if len(text) <= 4:
        return text
    if len(text.removeprefix("0")) == 4:
        return text[1:]
    if math.isinf(score):
        return "✕"
    digits, _, power = f"{score:.1e}".partition("e")
    return f"{digits}<br>e{int(power)}"


def cell_texts(sweep: Sweep, table: pd.DataFrame, measure: Measure) -> dict[int, str]:
    """Row -> a description, for each cell that has a run."""
    return {
        row: f"{sweep.label(cell)}: {score_text(score, measure)}"
        + f" ({rate:.0%} of runs feasible)" * (0 < rate < 1)
        for row, (cell, score, rate) in enumerate(
            zip(sweep.cells, table[measure], table["feasible_rate"], strict=True)
        )
        if not math.isnan(score)
    }


def sweep_chart(
    sweep: Sweep, knobs: Sequence[Knob], table: pd.DataFrame, measure: Measure, narrow: bool = False
) -> go.Figure:
    """`narrow` lays it out for a phone."""
    # Values stand evenly apart, as they were chosen: a sweep may be logarithmic, uneven or of choices.
    axes = [
        axis(
            knob.label,
            tickvals=list(range(len(values))),
            ticktext=[literal(knob.shown(value)) for value in values],
            range=[-0.5, len(values) - 0.5],
            fixedrange=True,
            showgrid=False,
            zeroline=False,
        )
        for knob, values in zip(knobs, sweep.axes.values(), strict=True)
    ]
    texts = cell_texts(sweep, table, measure)
    if len(axes) == 1:
        figure = _curve(axes[0], table, texts, measure, joined=not knobs[0].choices)
    else:
        figure = _heat_map(
            axes, table[measure].to_numpy(float).reshape(len(axes[0]["tickvals"]), -1), texts, measure, narrow
        )
    if not texts:
        middle = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
        figure.add_annotation(text="No runs of these settings yet.", font_size=18, **middle)
    return figure.update_layout(showlegend=False, hovermode="closest", hoverdistance=-1, dragmode=False)


def _clickable(rows: Sequence[int], texts: dict[int, str]) -> dict[str, Any]:
    hints = [f"{literal(texts[row])}<br>Click to watch its median run" for row in rows]
    return {"customdata": list(rows), "hovertext": hints, "hoverinfo": "text"}


def _curve(
    across: dict[str, Any], table: pd.DataFrame, texts: dict[int, str], measure: Measure, joined: bool
) -> go.Figure:
    errors, scores = measure == "median_error", table[measure].to_numpy(float)
    drawn = table[["low_error", measure, "high_error"]].to_numpy(float).T
    low, heights, high = np.where(np.isfinite(drawn), np.maximum(drawn, NEGLIGIBLE_ERROR * errors), np.nan)
    scale = (
        {"log": True, **decades([low, heights, high])}
        if errors
        else {"range": [-0.05, 1.1], "tickformat": ".0%"}
    )
    up = axis(
        MEASURE.options[measure], fixedrange=True, showticklabels=bool(texts), showgrid=bool(texts), **scale
    )
    figure = chart(across, up, _HEIGHT, yaxis2={"overlaying": "y", "range": [0, 1], "visible": False})
    rows, lost = list(texts), [row for row in texts if math.isinf(scores[row])]
    words = {
        "textposition": "top right" if errors else "top center",
        "textfont": {"size": 15},
        "cliponaxis": False,
    }
    figure.add_scatter(
        x=rows,
        y=heights[rows].tolist(),
        mode="lines+markers+text" if joined else "markers+text",
        text=[score_text(scores[row], measure) for row in rows],
        line={"color": COLOURS[0], "width": 3},
        marker={"size": 14},
        error_y={
            "visible": errors,
            "array": np.nan_to_num(high - heights)[rows].tolist(),
            "arrayminus": np.nan_to_num(heights - low)[rows].tolist(),
            "color": faint(COLOURS[0], 0.35),
            "thickness": 8,
            "width": 0,
        },
        **words,
        **_clickable(rows, texts),
    )
    if lost:
        figure.add_scatter(
            x=lost,
            y=[0.95] * len(lost),
            yaxis="y2",
            mode="markers+text",
            text=["infeasible"] * len(lost),
            marker={"size": 14, "symbol": "circle-open", "color": GREY, "line": {"width": 3}},
            **words,
            **_clickable(lost, texts),
        )
    return figure.update_layout(margin={"t": 30})


def _heat_map(
    axes: Sequence[dict[str, Any]], scores: Array, texts: dict[int, str], measure: Measure, narrow: bool
) -> go.Figure:
    # The tiles' figures shrink from this size until they fit.
    figure = chart(axes[0], axes[1], _HEIGHT, font={"size": 17})
    finite, labelled = np.isfinite(scores), len(scores) <= _MOST_LABELLED_COLUMNS
    spelt = _stacked if narrow and len(scores) > 4 else score_text
    words = np.array([[spelt(score, measure) for score in column] for column in scores])
    if narrow:
        figure.update_layout(height=max(_HEIGHT, 180 + 40 * scores.shape[1]), margin={"l": 8, "r": 0})
        figure.update_xaxes(tickangle=-90 if len(scores) > 4 else None, tickfont_size=13)
        figure.update_yaxes(tickfont_size=13, title_standoff=12)

    def add_tiles(shades: Array, where: Any, **style: Any) -> None:
        figure.add_heatmap(
            z=np.where(where, shades, np.nan).T.tolist(),
            text=np.where(where, words, "").T.tolist(),
            texttemplate="%{text}" if labelled else None,
            textfont={"color": _INK},
            xgap=2,
            ygap=2,
            hoverinfo="skip",
            **style,
        )

    for where, colour in [(np.isnan(scores), faint(GREY, 0.12)), (np.isinf(scores), "#b9c0c8")]:
        if where.any():
            add_tiles(np.zeros(scores.shape), where, colorscale=[colour, colour], showscale=False)
    if finite.any():
        shades = scores if measure == "success_rate" else np.log10(np.maximum(scores, NEGLIGIBLE_ERROR))
        add_tiles(shades, finite, colorscale=_BAD_TO_GOOD, **_colour_scale(shades[finite], measure, narrow))
    # A heat map's tiles cannot be selected, so an unseen point stands on each.
    across, up = np.divmod(list(texts), scores.shape[1])
    unseen = {"size": 30, "color": "rgba(0,0,0,0)"}
    figure.add_scatter(
        x=across.tolist(), y=up.tolist(), mode="markers", marker=unseen, **_clickable(list(texts), texts)
    )
    return figure


def _colour_scale(shades: Array, measure: Measure, narrow: bool) -> dict[str, Any]:
    """Bright is good under either measure."""
    bar: dict[str, Any] = {
        "title": {"text": MEASURE.options[measure], "side": "right"},
        "thickness": 14,
        "tickfont": {"size": 14},
    }
    if narrow:
        bar |= {"orientation": "h", "y": 1, "title": {"text": MEASURE.options[measure], "side": "top"}}
    if measure == "success_rate":
        return {"zmin": 0, "zmax": 1, "colorbar": bar | {"tickformat": ".0%"}}
    powers = range(math.floor(shades.min()), math.floor(shades.max()) + 2)
    shown = powers[:: 1 + len(powers) // 6] if narrow else powers
    ticks = {"tickvals": list(shown), "ticktext": [f"10<sup>{power}</sup>" for power in shown]}
    return {"zmin": powers[0], "zmax": powers[-1], "reversescale": True, "colorbar": bar | ticks}
