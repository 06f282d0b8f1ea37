"""Runs with and without an operator as charts."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from optlab.core.arrays import Array
from optlab.studies.analysis.summary import NEGLIGIBLE_ERROR
from optlab.ui.boundary_lab.ablation.trials import NEAR, Trial
from optlab.ui.shared.chart_style import axis, chart, faint, line_style, literal

_HEIGHT = 290


def trial_charts(
    sides: Mapping[str, Sequence[Trial]], counts: Array, best_f: float | None
) -> dict[str, go.Figure]:
    """Title -> chart. The last of `sides` is the one with operators."""

    def curves(name: str) -> dict[str, Array]:
        return {label: np.array([getattr(each, name) for each in trials]) for label, trials in sides.items()}

    return {
        "Members that are feasible": _share_chart(curves("feasible"), counts),
        f"Members within {NEAR:.1%} of the box from the boundary": _share_chart(curves("near"), counts),
        "Best feasible f: median and middle half of the runs": _best_chart(curves("best_f"), counts, best_f),
        "Evaluations taken by the operator": _share_chart(curves("operator_share"), counts),
    }


def _share_chart(curves: Mapping[str, Array], counts: Array) -> go.Figure:
    up = axis("Mean share", tickformat=".0%", range=[-0.03, 1.03])
    figure = chart(axis("Evaluations", range=[0, counts[-1]]), up, _HEIGHT)
    for place, (label, shares) in enumerate(curves.items()):
        figure.add_scatter(
            x=counts, y=shares.mean(axis=0), name=literal(label), mode="lines", line=line_style(place)
        )
    return figure


def _best_chart(curves: Mapping[str, Array], counts: Array, best_f: float | None) -> go.Figure:
    up = axis("f") if best_f is None else axis("f above the optimum", log=True)
    figure = chart(axis("Evaluations", range=[0, counts[-1]]), up, _HEIGHT, showlegend=True)
    for place, (label, values) in enumerate(curves.items()):
        shown = values if best_f is None else np.maximum(values - best_f, NEGLIGIBLE_ERROR)
        # A run with no feasible point ranks last, and a quartile that falls on one is left out.
        low, median, high = np.quantile(shown, [0.25, 0.5, 0.75], axis=0, method="higher")
        banded, drawn, line = np.isfinite(high), np.isfinite(median), line_style(place)
        figure.add_scatter(
            x=[*counts[banded], *counts[banded][::-1]],
            y=[*low[banded], *high[banded][::-1]],
            mode="none",
            fill="toself",
            fillcolor=faint(line["color"]),
            showlegend=False,
            hoverinfo="skip",
        )
        name = literal(label if drawn.any() else f"{label}: mostly infeasible")
        x, y = (counts[drawn], median[drawn]) if drawn.any() else ([None], [None])
        figure.add_scatter(x=x, y=y, name=name, mode="lines", line=line)
    return figure
