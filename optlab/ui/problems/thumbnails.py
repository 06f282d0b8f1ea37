"""A small still picture of a problem, in the look of the player."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from optlab.core.arrays import Array, Mask
from optlab.core.marks import Drawing
from optlab.core.problem import Problem
from optlab.player.plane import Plane

#: Twice the size at which it is shown, which smooths the curves.
SIDE = 256
_LEVELS = 12
_Colour = tuple[int, int, int]


class Palette(NamedTuple):
    low: _Colour
    high: _Colour
    level: _Colour
    veil: _Colour
    ink: _Colour
    paper: _Colour
    optimum: _Colour


LIGHT = Palette(
    (255, 252, 236),
    (176, 205, 226),
    (40, 70, 100),
    (150, 150, 150),
    (22, 32, 43),
    (255, 255, 255),
    (184, 66, 141),
)
DARK = Palette(
    (70, 98, 122), (22, 33, 50), (200, 220, 240), (14, 14, 14), (242, 245, 248), (14, 17, 23), (236, 156, 201)
)


def thumbnail(problem: Problem, palette: Palette = LIGHT) -> bytes:
    """A PNG of the best design if the problem draws one, and otherwise of its landscape."""
    best, draw = problem.bounds.mean(axis=1) if problem.best_x is None else problem.best_x, problem.info.draw
    image = _design(draw(best), palette) if draw else _opening_view(problem, best, palette)
    png = io.BytesIO()
    image.save(png, "png")
    return png.getvalue()


def _design(drawing: Drawing, palette: Palette) -> Image.Image:
    marks = [mark for mark in drawing.marks if mark.kind == "lines" and not mark.layer.dashed]
    corners = np.concatenate([mark.corners.reshape(-1, 2) for mark in marks])
    low, high = np.nanmin(corners, axis=0), np.nanmax(corners, axis=0)
    scale = np.array([1, -1]) * 1.8 * SIDE / (high - low).max()
    # Pillow's lines have hard edges, so they are drawn large and then reduced.
    image = Image.new("RGB", (2 * SIDE, 2 * SIDE), palette.low)
    pen = ImageDraw.Draw(image)
    for mark in marks:
        sizes = np.ones(len(mark.corners)) if mark.sizes is None else mark.sizes
        for path, size in zip(mark.corners, mark.layer.size * sizes, strict=True):
            pixels = SIDE + scale * (path[np.isfinite(path).all(axis=1)] - (low + high) / 2)
            pen.line(pixels.ravel().tolist(), palette.ink, round(2 + 2.5 * size))
    return image.reduce(2)


def _opening_view(problem: Problem, anchor: Array, palette: Palette) -> Image.Image:
    with np.errstate(all="ignore"):
        plane = Plane(problem, problem.info.axes, anchor)
        x = plane.grid(plane.home, plane.side)
        values = problem.evaluate(x)
        pixels = _landscape(values.f, palette)
        _hatch(pixels, values.g, palette)
        outlines = problem.info.outlines(x) if problem.info.outlines else np.hstack([values.g, values.h])
        # Each curve comes from its constraint's own values, so a region thinner than a pixel still shows.
        for k, outline in enumerate(outlines.T):
            if (outline > 0).any() and (outline < 0).any():
                _tint(pixels, _curve(outline, equality=k >= problem.n_ineq), palette.ink, 1)
    image = Image.fromarray(pixels.astype(np.uint8))
    _mark_optima(image, plane, palette)
    return image


def _enlarged(values: Array) -> Array:
    """Values on a grid as (SIDE, SIDE) pixels, top row first."""
    side = round(len(values) ** 0.5)
    image = Image.fromarray(values.reshape(side, side)[::-1].clip(-1e30, 1e30).astype(np.float32))
    # The outer nodes lie on the picture's edges, not half a cell inside them.
    nodes = (0.5, 0.5, side - 0.5, side - 0.5)
    return np.asarray(image.resize((SIDE, SIDE), Image.Resampling.BILINEAR, nodes), dtype=float)


def _tint(pixels: Array, where: Mask, colour: _Colour, strength: float) -> None:
    pixels[where] += strength * (np.array(colour) - pixels[where])


def _edges(classes: Array | Mask, defined: Mask) -> Mask:
    edges = np.zeros(classes.shape, dtype=bool)
    edges[1:] = (classes[1:] != classes[:-1]) & defined[1:] & defined[:-1]
    edges[:, 1:] |= (classes[:, 1:] != classes[:, :-1]) & defined[:, 1:] & defined[:, :-1]
    return edges


def _landscape(f: Array, palette: Palette) -> Array:
    pixels = np.full((SIDE, SIDE, 3), palette.paper, dtype=float)
    finite = np.isfinite(f)
    if finite.any():
        levels = np.unique(np.quantile(f[finite], np.linspace(0, 1, _LEVELS + 1) ** 1.6))
        places = _enlarged(np.where(finite, np.interp(f, levels, np.arange(len(levels))), np.nan))
        defined = np.isfinite(places)
        bands = np.floor(places.clip(0, max(len(levels) - 2, 0)))
        shares = bands[defined, None] / max(len(levels) - 2, 1)
        pixels[defined] = palette.low + shares * np.subtract(palette.high, palette.low)
        _tint(pixels, _edges(bands, defined), palette.level, 0.3)
    return pixels


def _hatch(pixels: Array, inequalities: Array, palette: Palette) -> None:
    infeasible = np.zeros((SIDE, SIDE), dtype=bool)
    for g in inequalities.T:
        if (g > 0).any():
            infeasible |= _enlarged(g) > 0
    _tint(pixels, infeasible, palette.veil, 0.4)
    _tint(pixels, infeasible & (np.indices(infeasible.shape).sum(axis=0) % 14 < 2), palette.ink, 0.2)


def _curve(outline: Array, equality: bool) -> Mask:
    fine = _enlarged(outline)
    curve = _edges(fine > 0, np.isfinite(fine))
    for _ in range(2 if equality else 1):
        curve[1:] |= curve[:-1].copy()
        curve[:, 1:] |= curve[:, :-1].copy()
    return curve


def _mark_optima(image: Image.Image, plane: Plane, palette: Palette) -> None:
    problem, (x0, x1, y0, y1) = plane.problem, plane.home
    optima = np.array(problem.info.optima, dtype=float).reshape(-1, problem.dim)
    pen = ImageDraw.Draw(image)
    for x, y in plane.project(optima if problem.dim == 2 else optima[:1]):
        centre = SIDE * np.array([(x - x0) / (x1 - x0), (y1 - y) / (y1 - y0)])
        pen.ellipse([*(centre - 11), *(centre + 11)], outline=palette.optimum, width=3)
        for way in np.vstack([np.eye(2), -np.eye(2)]):
            pen.line([*(centre + 5 * way), *(centre + 17 * way)], palette.optimum, 3)
