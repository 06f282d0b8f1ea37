"""The player outside the app: as one HTML file, or inline in a notebook."""

import base64
import sys
from dataclasses import dataclass
from html import escape
from importlib import import_module
from os import PathLike
from pathlib import Path
from string import Template

from optlab.player.assets import asset_text, player_script
from optlab.player.scene import Scene, Staging, scene_of
from optlab.run import Result


def player_page(scene: Scene, title: str, view: str | None = None) -> str:
    """A page that needs no network."""
    payload = scene.pack(Staging(height="calc(100vh - 56px)"), view)
    return Template(asset_text("player/page.html")).substitute(
        title=escape(title),
        style=asset_text("player/player.css"),
        script=player_script(),
        payload=base64.b64encode(payload).decode(),
    )


def run_title(result: Result) -> str:
    method = result.method
    parts = " + ".join(part.title or part.name for part in (method.algorithm, *method.operators))
    return f"{parts} on {result.problem.info.title}, seed {result.seed}"


def result_page(result: Result) -> str:
    return player_page(scene_of([result]), run_title(result))


def write_player(result: Result, path: str | PathLike[str]) -> None:
    Path(path).write_text(result_page(result), encoding="utf-8")


@dataclass(frozen=True, repr=False)
class InlinePlayer:
    """A notebook shows this as the player."""

    page: str

    def _repr_html_(self) -> str:
        frame = f'srcdoc="{escape(self.page)}" style="width:100%;height:640px;border:0" allowfullscreen'
        return f'<iframe title="optlab player" {frame}></iframe>'

    def __repr__(self) -> str:
        return "<optlab player: it plays in a notebook; elsewhere use result.to_html(path)>"


def notebook_player(result: Result) -> InlinePlayer | None:
    """Under IPython it is shown at once, wherever in a cell; other notebooks show what a cell returns."""
    player, ipython = InlinePlayer(result_page(result)), sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        return player
    import_module("IPython.display").display(player)
    return None
