"""Showing a still chart."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st


def show_chart(figure: go.Figure, description: str, **arguments: Any) -> Any:
    """`description` is for screen readers. The mode bar is off, since one of its buttons leaves the app."""
    return st.plotly_chart(figure, config={"displayModeBar": False}, alt=description, **arguments)
