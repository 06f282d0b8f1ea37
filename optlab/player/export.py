"""The player outside the app: as one HTML file, or inline in a notebook."""

import base64
import sys
from dataclasses import dataclass
from html import escape
from importlib import import_module
from string import Template

from optlab.player.assets import asset_text, player_script
from optlab.player.scene import Scene, Staging


def player_page(scene: Scene, title: str, view: str | None = None) -> str:
    """A page that needs no network."""
    payload = scene.pack(Staging(height="calc(100vh - 56px)"), view)
    return Template(asset_text("player/page.html")).substitute(
        title=escape(title),
        style=asset_text("player/player.css"),
        script=player_script(),
        payload=base64.b64encode(payload).decode(),
    )


@dataclass(frozen=True, repr=False)
class InlinePlayer:
    """A notebook shows this as the player."""

    page: str

    def _repr_html_(self) -> str:
        frame = f'srcdoc="{escape(self.page)}" style="width:100%;height:640px;border:0" allowfullscreen'
        return f'<iframe title="optlab player" {frame}></iframe>'

    def __repr__(self) -> str:
        return "<optlab player: it plays in a notebook; elsewhere use result.to_html(path)>"


def notebook_player(page: str) -> InlinePlayer | None:
    """Under IPython it is shown at once, wherever in a cell; other notebooks show what a cell returns."""
    player, ipython = InlinePlayer(page), sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        return player
    import_module("IPython.display").display(player)
    return None
