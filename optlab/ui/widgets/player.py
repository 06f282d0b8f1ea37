"""The player as a Streamlit component."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component

from optlab.player.assets import player_script
from optlab.player.scene import Scene, Staging

#: Leaves room for the menu, and for one line above the player.
WINDOW_HEIGHT = "calc(100vh - 112px)"


def _plotly_address() -> str:
    """Streamlit serves the copy of plotly.js in the plotly package, so no request leaves the machine."""
    package = find_spec("plotly")
    assert package is not None and package.origin is not None
    served = declare_component("plotlyjs", path=Path(package.origin).parent / "package_data")
    return f"component/{served.name}/plotly.min.js"


def show_player(
    scene: Scene,
    key: str,
    staging: Staging,
    view: str | None = None,
    opening: str = "",
    on_click: Callable[[tuple[float, float]], None] | None = None,
) -> None:
    """Show a scene; `key` must be unique in the app. `on_click` gets a clicked point before the rerun."""

    def clicked() -> None:
        click = st.session_state[key].get("click")
        if click and on_click:
            on_click((float(click[0]), float(click[1])))

    zoom = (st.session_state.get(key) or {}).get("view")
    payload = scene.pack(staging, view, key=key, opening=opening, zoom=zoom, plotly=_plotly_address())
    component = st.components.v2.component("optlab_player", js=player_script(), isolate_styles=False)
    component(key=key, data=payload, on_view_change=lambda: None, on_click_change=clicked)
