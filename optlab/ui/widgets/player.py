"""The player as a Streamlit component."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from optlab.core.errors import OptlabError
from optlab.player.assets import player_script
from optlab.player.scene import Scene, Staging
from optlab.ui.live.drafts import BAND, BandFunction, DraftFunction, register
from optlab.ui.live.handles import Handle, ShapeHandle
from optlab.ui.shared.links import query_text
from optlab.ui.widgets.settings import Settings

#: Leaves room for the menu, and for one line above the player.
WINDOW_HEIGHT = "calc(100vh - 112px)"


@dataclass(frozen=True)
class Live:
    """What makes a player answer while a slider or a handle is held."""

    settings: Settings
    draft: DraftFunction
    handles: Sequence[Handle] = ()
    #: Gets the link's keys and texts that a handle changed, before the rerun. A shape's are set without it.
    on_drop: Callable[[dict[str, str]], None] | None = None
    band: BandFunction | None = None
    #: Keys for `draft` beside those of the page's link.
    link: Mapping[str, str] = field(default_factory=dict)
    #: Where a page has several players: how the keys of this one's sliders start.
    prefix: str = ""
    #: What stands before a link's key in the settings.
    scope: str = ""

    def describe(self) -> dict[str, Any]:
        return {
            "draft": register(self.draft),
            "band": self.band and register(self.band, BAND),
            "link": query_text({**(self.settings.values.get("link") or {}), **self.link}),
            "prefix": self.prefix,
            "acknowledged": self.settings.acknowledged(self.prefix),
            "handles": [handle.describe() for handle in self.handles],
        }

    def drop(self, release: object) -> None:
        changes = self.settings.accept(release)
        with suppress(OptlabError):
            for shape in (handle for handle in self.handles if isinstance(handle, ShapeHandle)):
                for key in shape.parameters.keys() & changes.keys():
                    self.settings.set(self.scope + key, shape.parameters[key].read(changes.pop(key)))
            if changes and self.on_drop:
                self.on_drop(changes)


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
    live: Live | None = None,
) -> None:
    """Show a scene; `key` must be unique in the app. `on_click` gets a clicked point before the rerun."""

    def clicked() -> None:
        click = st.session_state[key].get("click")
        if click and on_click:
            on_click((float(click[0]), float(click[1])))

    def dropped() -> None:
        if live:
            live.drop(st.session_state[key].get("release"))

    payload = scene.pack(
        staging,
        view,
        key=key,
        opening=opening,
        zoom=(st.session_state.get(key) or {}).get("view"),
        plotly=_plotly_address(),
        extra={"live": live and live.describe()},
    )
    component = st.components.v2.component("optlab_player", js=player_script(), isolate_styles=False)
    component(
        key=key, data=payload, on_view_change=lambda: None, on_click_change=clicked, on_release_change=dropped
    )
