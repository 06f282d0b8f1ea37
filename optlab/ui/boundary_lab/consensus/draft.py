"""Part 2's settings, and its picture while one of them is held."""

import math
from dataclasses import replace
from functools import partial

from optlab.core.errors import match_name
from optlab.core.parameters import Parameter
from optlab.operators.constraint_consensus.operators import Basic
from optlab.player.scene import Scene
from optlab.ui.boundary_lab.consensus.maps import start_map
from optlab.ui.boundary_lab.consensus.paths import VARIANTS, Limits, plane_of_start
from optlab.ui.boundary_lab.consensus.scene import repair_scene
from optlab.ui.boundary_lab.lab_links import held_points, read_problem, read_values
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.shared.links import LinkReader

START = ("start",)
MAIN_VARIANTS = list(VARIANTS)[:5]
MAP = Parameter(
    False, "Map of starting points", "Colours each point by the steps needed from it.", name="map"
)
LIMITS = tuple(
    replace(Basic.parameters[name], default=usual, main=name != "beta")
    for name, usual in vars(Limits()).items()
)
_DRAFT_MAP_SIDE = 28


def _read_variant(text: str) -> str:
    return match_name("consensus variant", text, VARIANTS)


def read_shown(link: LinkReader) -> tuple[list[str], str, bool]:
    """The variants whose paths are drawn, the one among them that is explained, and whether with its map."""

    def read_variants(text: str) -> list[str]:
        return [_read_variant(item) for item in text.split(",") if item.strip()]

    # A link that names a variant means the full picture by what it leaves out; a bare one, the simplest.
    full = link.has("variants") or link.has("explain")
    named = link.take("variants", read_variants, MAIN_VARIANTS if full else [])
    explained = link.take("explain", _read_variant, (named or MAIN_VARIANTS)[0])
    return [each for each in VARIANTS if each in {*named, explained}], explained, link.value(MAP, full)


def draft(link: LinkReader, request: DraftRequest) -> Scene:
    link.take("part", str, "")
    problem, limits = request.problem(read_problem(link)), Limits(**read_values(link, LIMITS))
    variants, explained, mapped = read_shown(link)
    plane, (start,) = held_points(link, START, problem, partial(plane_of_start, problem))
    backdrop = None
    # Without one the player keeps the map that it has, which moving the start does not change.
    if mapped and request.held != {*START}:
        backdrop = start_map(plane, explained, limits, lambda _: request.pause(), _DRAFT_MAP_SIDE)
    upto = math.inf if request.upto is None else request.upto
    return repair_scene(plane, start, variants, explained, limits, backdrop, upto)
