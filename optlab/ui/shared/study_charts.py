"""Charts of repeated runs: how they converged, where they ended, and which targets they reached."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from optlab.studies.analysis.curves import median_curves, targets_reached
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.studies.records import Record
from optlab.ui.shared.chart_style import COLOURS, axis, chart, decades, faint, line_style, literal

_HEIGHT = 400


def _heights(f: "pd.Series[float]", best_known: float) -> "pd.Series[float]":
    return f if np.isnan(best_known) else (f - best_known).clip(lower=NEGLIGIBLE_ERROR)


def _height_axis(f: "pd.Series[float]", best_known: float) -> dict[str, Any]:
    if np.isnan(best_known):
        return axis("Best feasible f")
    return axis("Error: f − best known", log=True, **decades(_heights(f, best_known)))


def convergence_chart(records: Sequence[Record], names: Sequence[str]) -> go.Figure:
    """The median of each method on one problem, in a band from the lower to the upper quartile."""
    curves = median_curves(records)
    known = curves["best_known"].iloc[0]
    up = _height_axis(pd.concat([curves["low"], curves["median"], curves["high"]]), known)
    figure = chart(axis("Evaluations", rangemode="tozero"), up, _HEIGHT, hovermode="x")
    for place, name in enumerate(names):
        own, style = curves[curves["method"] == name], line_style(place)
        band = own.dropna(subset="high")
        figure.add_scatter(
            x=[*band["evaluations"], *band["evaluations"][::-1]],
            y=[*_heights(band["low"], known), *_heights(band["high"], known)[::-1]],
            mode="none",
            fill="toself",
            fillcolor=faint(style["color"]),
            hoverinfo="skip",
            showlegend=False,
            legendgroup=str(place),
        )
        figure.add_scatter(
            x=own["evaluations"].tolist(),
            y=_heights(own["median"], known).tolist(),
            name=literal(name),
            mode="lines",
            line=style,
            hovertemplate="%{y:.4g}<extra></extra>",
            legendgroup=str(place),
        )
    return figure


def box_chart(results: pd.DataFrame, names: Sequence[str]) -> go.Figure:
    """The final values of each method's feasible runs on one problem, over a count of those runs."""
    known = results["best_known"].iloc[0]
    runs = [results[results["method"] == name] for name in names]
    ticks = [
        f"<b>{letter}</b><br>{own['feasible'].sum()} of {len(own)}"
        for letter, own in zip(ascii_uppercase, runs, strict=False)
    ]
    places = list(range(len(names)))
    across = axis(
        "Feasible runs", tickvals=places, ticktext=ticks, tickangle=0, range=[-0.6, len(names) - 0.4]
    )
    figure = chart(
        across, _height_axis(results.loc[results["feasible"], "fun"], known), _HEIGHT, showlegend=False
    )
    for place, own in enumerate(runs):
        colour = line_style(place)["color"]
        figure.add_box(
            x0=place,
            y=_heights(own.loc[own["feasible"], "fun"], known).tolist(),
            boxpoints="all",
            pointpos=0,
            jitter=0.6,
            width=0.6,
            marker={"color": colour, "size": 5},
            fillcolor=faint(colour),
            hoverinfo="y",
            yhoverformat=".4g",
        )
    return figure


def _in_common(records: Sequence[Record]) -> list[Record]:
    """The runs that every method has done, so that an unfinished study favours none."""
    which = itemgetter("problem", "dim", "run")
    done = Counter(map(which, records))
    methods = len({record["method"] for record in records})
    return [record for record in records if done[which(record)] >= methods]


def targets_chart(records: Sequence[Record]) -> go.Figure | None:
    """None if no problem has a best known value to measure targets from."""
    shares = targets_reached(_in_common(records) or records)
    if shares.empty:
        return None
    up = axis("Share of targets reached", range=[0, 1.02], tickformat=".0%")
    figure = chart(
        axis("Evaluations", log=True, dtick=1, exponentformat="none", separatethousands=True),
        up,
        _HEIGHT + 80,
        hovermode="x",
        showlegend=True,
    )
    for place, (name, own) in enumerate(shares.groupby("method", sort=False)):
        figure.add_scatter(
            x=own["evaluations"].tolist(),
            y=own["share"].tolist(),
            name=literal(name),
            mode="lines",
            line=line_style(place),
            hovertemplate="%{y:.0%}<extra></extra>",
        )
    return figure


def rank_chart(ranks: "pd.Series[float]") -> go.Figure:
    """Each method's mean rank, the best at the top."""
    places = list(range(len(ranks)))
    ticks = [literal(name if len(name) < 45 else f"{name[:43]}…") for name in map(str, ranks.index)]
    up = axis("", tickvals=places, ticktext=ticks, autorange="reversed", showgrid=False, zeroline=False)
    figure = chart(axis("Mean rank (1 is best)", rangemode="tozero"), up, 90 + 34 * len(ranks))
    return figure.add_bar(
        x=ranks.tolist(),
        y=places,
        orientation="h",
        marker_color=COLOURS[0],
        texttemplate="%{x:.2f}",
        hoverinfo="skip",
    )
