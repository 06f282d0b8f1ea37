"""Everything that the player needs to show one to four runs on one problem."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from optlab.core.arrays import Array
from optlab.core.definition.tolerance import band_factors
from optlab.core.problem import Problem
from optlab.core.trace import Frame, Trace
from optlab.handlers.base import Handler
from optlab.player.backdrop import Backdrop
from optlab.player.balance import pack_balance
from optlab.player.director.film import direct, pack_ticks
from optlab.player.packed_marks import LayerList
from optlab.player.packing import fingerprint, pack, packed
from optlab.player.panel import (
    draft_frames,
    pack_curve,
    pack_design,
    pack_panel,
    unit_coordinates,
)
from optlab.player.plane import Plane, widened_to_hold
from optlab.player.sections import pack_sections

#: What a link's `view` may be. "follow", from before the camera followed by itself, is the landscape.
VIEWS = ("landscape", "follow", "surface", "felt", "objectives", "parallel", "design")
_TRACE_BYTES = 480_000
_DRAFT_SIDE, _DRAFT_TILE_BYTES = 56, 50_000


@dataclass(frozen=True)
class Staging:
    """How a page wants a scene shown."""

    height: str = "600px"
    #: Align panels by evaluations spent, as whole runs always are; otherwise frame by frame.
    by_evaluations: bool = True
    #: "still" waits at the first frame, and its charts do not give away what comes.
    start: Literal["play", "end", "still"] = "play"
    #: The figures, curve and best point of an optimisation; off for steps shown by themselves.
    figures: bool = True
    #: Off, the camera stays on the whole box until Follow is pressed.
    follow: bool = True
    clickable: bool = False
    equal_scales: bool = False
    #: Hatch only where this constraint is above zero, even if it is an equality.
    sides_of: int | None = None
    #: Otherwise the wheel zooms only with Ctrl, and scrolls the page.
    wheel_zoom: bool = False
    #: Offer only these views.
    views: tuple[str, ...] = VIEWS


class Scene:
    """Traces, each under its title, on the plane of `axes` through the best point of them all.

    With the `handler` of a lone run, the scene also holds the landscape as that handler feels it.
    `extra` joins the header, for the scripts of extensions.js.
    """

    def __init__(
        self,
        problem: Problem,
        traces: Sequence[tuple[str, Trace]],
        axes: tuple[int, int] | None = None,
        handler: Handler | None = None,
        picture: str = "landscape",
        backdrop: Backdrop | None = None,
        footnote: str = "",
        extra: Mapping[str, Any] | None = None,
    ) -> None:
        self._traces = traces
        self._picture = picture
        self._felt = handler is not None
        self._note = footnote
        self._extra = dict(extra or {}) | ({"backdrop": backdrop.describe()} if backdrop else {})
        ends = [trace.frames[-1].best for _, trace in traces]
        anchor = min(ends, key=lambda best: (best.violation[0], best.f[0])).x[0]
        self.problem = problem = widened_to_hold(problem, anchor)
        with np.errstate(all="ignore"):
            self._plane = Plane(
                problem,
                axes or problem.info.axes,
                anchor,
                handler,
                all(trace.whole_run for _, trace in traces),
            )
        self._described: dict[str, Any] = {}
        self._pacing: tuple[list[Array], list[Array]] = [], []
        self._lock = threading.Lock()

    @property
    def _header(self) -> dict[str, Any]:
        """Worked out when first packed, so that a draft never pays for it."""
        with self._lock, np.errstate(all="ignore"):
            if not self._described:
                self._described = self._describe()
                self._traces = ()  # scenes are cached, and traces are large
        return self._described

    def _panel(self, title: str, trace: Trace, frames: Sequence[Frame], layers: LayerList) -> dict[str, Any]:
        panel = pack_panel(frames, self._plane, layers)
        if self.problem.info.draw and len(self._traces) == 1:
            panel["design"] = pack_design(frames, self.problem, layers)
        panel["sections"] = pack_sections(frames, self._plane, 1 / len(self._traces))
        return panel | {
            "title": title,
            "cast": trace.cast,
            "glides": trace.glides,
            "curve": pack_curve(trace.frames),
        }

    def _describe(self) -> dict[str, Any]:
        problem, plane, layers = self.problem, self._plane, LayerList()
        room = _TRACE_BYTES * (0.7 if problem.info.draw else 1) / len(self._traces)
        film = direct([trace for _, trace in self._traces], plane, int(room))
        panels = [
            self._panel(title, trace, frames, layers) | {"seconds": packed(seconds)}
            for (title, trace), frames, seconds in zip(self._traces, film.frames, film.seconds, strict=True)
        ]
        self._pacing = (
            [np.array([frame.evaluations for frame in frames]) for frames in film.frames],
            film.seconds,
        )
        header: dict[str, Any] = {
            "panels": panels,
            "layers": layers.entries,
            "footnote": self._footnote(film.notes),
            "balance": self._balance(),
        }
        tiles = plane.opening_tiles()
        if film.camera:
            views = plane.ranges(film.camera.views)
            tiles += plane.tiles_for(np.unique(views, axis=0), tiles)
            header["camera"] = {"times": film.camera.times.tolist(), "views": views.tolist()}
        described = self._describe_plane()
        identity = fingerprint(header | {"plane": described})
        header |= self._extra | {"id": identity, "ground": plane.ground}
        return header | {"plane": described | {"tiles": tiles}}

    def pack_draft(
        self,
        ground: str = "",
        upto: int | None = None,
        range: Sequence[float] | None = None,
        extra: Mapping[str, Any] | None = None,
    ) -> bytes:
        """One frame of each panel, the last within `upto` evaluations, for the player's `showDraft`.

        Tiles are left out if the player already holds this `ground`; `range` is what it has in view.
        """
        plane, layers = self._plane, LayerList()
        with np.errstate(all="ignore"):
            panels = [
                self._panel(title, trace, draft_frames(trace, upto), layers) for title, trace in self._traces
            ]
            spans = [] if ground == plane.ground else [plane.box, *_usable_range(range, plane)]
            tiles = [plane.tile(span, _DRAFT_SIDE, _DRAFT_TILE_BYTES) for span in spans]
            header = {"panels": panels, "layers": layers.entries, "ground": plane.ground} | self._extra
            header["balance"] = self._balance() if upto is None or self.problem.typed else None
            return pack(header | {"plane": self._describe_plane() | {"tiles": tiles}} | dict(extra or {}))

    def _balance(self) -> dict[str, Any] | None:
        lone_run = len(self._traces) == 1 and self._traces[0][1].whole_run
        return pack_balance(self._plane) if lone_run else None

    def _describe_plane(self) -> dict[str, Any]:
        problem, plane = self.problem, self._plane
        optima = np.array(problem.info.optima, dtype=float).reshape(-1, problem.dim)
        names = [problem.variables[axis] for axis in plane.axes]
        return {
            "id": f"{problem.name} {problem.dim} {plane.axes} {plane.home.tolist()}",
            "box": plane.box.tolist(),
            "home": plane.home.tolist(),
            "names": [names[0], "f"] if plane.graph else names,
            "graph": plane.graph,
            "trueShape": plane.true_shape,
            "projected": problem.dim > 2,
            "variables": problem.variables,
            "objectives": (*problem.info.objectives, "f2")[: min(problem.n_objectives, 2)],
            "constraints": [f"g{i + 1}" for i in range(problem.n_ineq)]
            + [f"h{i + 1}" for i in range(problem.n_eq)],
            "inequalities": problem.n_ineq,
            "bands": [0] * problem.n_ineq + (problem.bands.tolist() if problem.n_eq else []),
            "bestF": None if problem.best_f is None else float(problem.best_f),
            "negated": problem.info.negated,
            "optima": plane.project(optima, np.full(len(optima), problem.best_f or 0.0)).tolist(),
            "optimumUnit": unit_coordinates(problem, optima[0]) if len(optima) else None,
        }

    def _footnote(self, cuts: Sequence[str]) -> str:
        first, second = (self.problem.variables[axis] for axis in self._plane.axes)
        notes = [self._note] if self._note else []
        if self.problem.dim > 2 and not self._note:
            notes.append(
                f"The landscape is the plane of {first} and {second} through the run's best point; "
                f"members are projected onto it from {self.problem.dim} variables."
            )
        factors = band_factors(self.problem.bands) if self.problem.n_eq else ()
        if stretched := [f"h{k + 1} × {times:,.6g}" for k, times in enumerate(factors) if times != 1]:
            more = ", and so on" * (len(stretched) > 2)
            notes.append(f"Steps and violations count {', '.join(stretched[:2])}{more}, for a band of 1e-4.")
        return " ".join([*notes, *cuts])

    def _views(self, with_surface: bool) -> dict[str, str]:
        problem, first = self.problem, self._header["panels"][0]
        alone = len(self._header["panels"]) == 1
        several = problem.n_objectives > 1
        offered = {
            "landscape": "Landscape",
            "surface": with_surface and alone and problem.dim > 1 and "3-D",
            "felt": self._felt and "weight" in first["frames"] and problem.dim > 1 and "With penalty",
            "objectives": "Objectives" if several else problem.constrained and "f and violation",
            "parallel": problem.dim > 2 and "All variables",
            "design": "design" in first and problem.info.drawing_title,
        }
        return {name: label for name, label in offered.items() if isinstance(label, str)}

    def pack(
        self,
        staging: Staging,
        view: str | None = None,
        *,
        key: str = "player",
        opening: str = "",
        zoom: Mapping[str, Any] | None = None,
        plotly: str = "",
        extra: Mapping[str, Any] | None = None,
    ) -> bytes:
        """The bytes for the player called `key`.

        It turns to `view`, and plays from the start, whenever `view` or `opening` changes. `zoom` is
        what the player last reported, and gets a finer tile. `plotly` is the address of plotly.js.
        `extra` joins the header, for other scripts to read.
        """
        views = {name: text for name, text in self._views(bool(plotly)).items() if name in staging.views}
        wanted = view or ("objectives" if self.problem.n_objectives > 1 else self._picture)
        plane = self._header["plane"]
        plane = plane | {"tiles": plane["tiles"] + self._zoomed_tiles(zoom)}
        # The camera's tiles differ from run to run, so the player itself checks the tile that is in view.
        painted = plane | {"tiles": [], "backdrop": self._header.get("backdrop"), "options": asdict(staging)}
        return pack(
            self._header
            | {
                "plane": plane,
                "landscape": fingerprint(painted),
                "views": list(views.items()),
                "view": wanted if wanted in views else "landscape",
                "ticks": pack_ticks(*self._pacing, staging.by_evaluations or "camera" in self._header),
                "opening": f"{wanted} {opening}",
                "options": asdict(staging),
                "key": key,
                "plotly": plotly,
            }
            | dict(extra or {})
        )

    def _zoomed_tiles(self, zoom: Mapping[str, Any] | None) -> list[dict[str, Any]]:
        if not zoom or zoom.get("plane") != self._header["plane"]["id"]:
            return []
        with np.errstate(all="ignore"):
            return [
                self._plane.tile(span, most_bytes=100_000)
                for span in _usable_range(zoom["range"], self._plane)
            ]


def _usable_range(edges: Sequence[float] | None, plane: Plane) -> list[Array]:
    """The range that the player reported, a little wider; nothing if it is nonsense or the whole box."""
    span = np.array(edges or (), dtype=float)
    if span.shape != (4,) or not (np.isfinite(span).all() and (span[1::2] > span[::2]).all()):
        return []
    span = plane.widened(span, 1.15)
    return [] if np.array_equal(span, plane.box) else [span]
