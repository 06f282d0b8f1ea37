"""Reading the player's picture as a viewer does. Only this file knows the player's DOM.

Nothing here uses the player's own mapping from data to pixels. A map's frame is found in the pixels and
spans `data-range`; any other plot is measured by the numbers written along its axes.
"""

import base64
import copy
import io
import re
import unicodedata
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

#: A mark differs from the ground by at least this, in some channel of 255.
LOUD = 45

#: Lets every canvas remember what is written on it, and where.
REMEMBER_WORDS = """
const pen = CanvasRenderingContext2D.prototype, { fillText, clearRect } = pen;
pen.clearRect = function (...area) { this.canvas.words = []; clearRect.apply(this, area); };
pen.fillText = function (text, x, y) {
  const shift = { left: 0.5, start: 0.5, center: 0 }[this.textAlign] ?? -0.5;
  const at = this.getTransform().transformPoint({ x: x + shift * this.measureText(text).width, y });
  (this.canvas.words ??= []).push([String(text), at.x / this.canvas.width, at.y / this.canvas.height]);
  fillText.call(this, text, x, y);
};
"""

_READ = """async (node) => {
  const player = node.closest(".ol-player"), tick = () => new Promise(requestAnimationFrame);
  for (let before; before !== player.dataset.range; await tick(), await tick()) before = player.dataset.range;
  const box = node.getBoundingClientRect(), words = [];
  const flatten = (selector) => {
    const sheet = Object.assign(document.createElement("canvas"), { width: box.width, height: box.height });
    const pen = sheet.getContext("2d", { willReadFrequently: true });
    for (const canvas of node.querySelectorAll(selector)) {
      const { left, top, width, height } = canvas.getBoundingClientRect();
      const [x, y] = [Math.round(left - box.left), Math.round(top - box.top)];
      if (!width || !height) continue;
      pen.drawImage(canvas, x, y, Math.round(width), Math.round(height));
      if (selector !== "canvas") continue;
      words.push(...(canvas.words ?? []).map(([text, u, v]) => [text, x + u * width, y + v * height]));
    }
    return sheet.toDataURL().split(",")[1];
  };
  const light = getComputedStyle(player).color.match(/\\d+/)[0] < 128;
  return [flatten("canvas"), flatten("canvas.ol-ground"), words, light, player.dataset.range];
}"""

_STEP_TO = """(player, words) => {
  const press = (name) => player.querySelector(`[aria-label="${name}"]`).click();
  const there = () => [...player.querySelectorAll(".ol-caption, .ol-panel-caption")]
    .some((caption) => caption.textContent.includes(words));
  for (const name of ["Step forward", "Step back"]) for (let i = 0; i < 60 && !there(); i++) press(name);
  return there();
}"""


def with_controls(page):
    """An exported page on which a test can do what the app's server does."""
    controls = """
    window.receive = ([text, afresh]) => {
      if (afresh) players.forEach(({ node }, key) => players.delete(key) && node.remove());
      const data = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
      mount({ data, parentElement: document.querySelector("main") });
    };
    window.receiveBand = (band) => [...players.values()][0].showBand(band);
    """
    head, end, tail = page.rpartition("</script>")
    return head + controls + end + tail


class Word(NamedTuple):
    text: str
    #: The pixel at its middle.
    x: float
    y: float

    @property
    def number(self):
        try:
            if len(self.text) == 1:
                return unicodedata.numeric(self.text)  # such as ¾
            return float(self.text.replace("−", "-").replace(",", ""))
        except ValueError:
            return None


class Viewer:
    """Works the first player on a page."""

    def __init__(self, page):
        self.page = page
        self.player = page.locator(".ol-player[data-scene]").first

    def step_to(self, words):
        """Go to the frame whose caption has these words."""
        assert self.player.evaluate(_STEP_TO, words), f"no caption says {words!r}"
        return self

    def receive(self, page, afresh=False):
        """The run of another exported page arrives: as after a change of a setting, or in a new player."""
        self.page.evaluate("(run) => receive(run)", [re.search(r'atob\("([^"]+)"', page)[1], afresh])
        return self

    def receive_band(self, band):
        self.page.evaluate("(band) => receiveBand(band)", band)
        return self

    def press(self, name):
        return self._click(f'button[aria-label="{name}"]')

    def switch(self, layer):
        return self._click(f'[data-layer="{layer}"]')

    def turn_to(self, view):
        return self._click(f'button[data-view="{view}"]')

    def _click(self, selector):
        self.player.locator(selector).first.dispatch_event("click")
        return self

    def map(self, panel=0, whole=True):
        """The plane of two variables: all of it, or else wherever the camera is."""
        if whole:
            self.press("Reset view")
        return Picture(self.player.locator(".ol-picture").nth(panel)).spanning_its_range()

    def stage(self):
        """Any other view, still to be measured."""
        return Picture(self.player.locator(".ol-picture").first)

    def chart(self, title):
        return Picture(self.player.locator(".ol-chart", has_text=title).first)

    def figures(self):
        """The numbers beside the stage, by their labels."""
        labels, values = (
            self.player.locator(f".ol-figures {tag}").all_text_contents() for tag in ("dt", "dd")
        )
        return dict(zip(labels, values, strict=True))

    def legend(self):
        return self.player.locator("[data-layer]").all_text_contents()

    def multipliers(self):
        said = self.player.get_by_role("group", name="Lagrange multipliers").locator("b").all_text_contents()
        return {name: Word(value, 0, 0).number for name, value in (text.split(": λ = ") for text in said)}

    def colour_key(self):
        """From left to right, the three values written under the bar and the bar's colours there."""
        key = self.player.get_by_role("group", name="Colours of f")
        texts = [re.sub(r"[a-z]{3,}| ", "", text) for text in key.locator("span").all_text_contents()]
        paint = key.locator("i").evaluate("(bar) => getComputedStyle(bar).backgroundImage")
        assert "to right" in paint
        low, high = np.array(re.findall(r"(\d+), (\d+), (\d+)", paint), dtype=float)
        return [Word(text, 0, 0).number for text in texts], [low, (low + high) / 2, high]

    def click(self, picture, point):
        x, y = picture.pixel(point)
        picture.node.click(position={"x": x, "y": y})
        return self

    def save_picture(self):
        with self.page.expect_download() as download:
            self._click('button:text-is("PNG")')
        return download.value.path()

    def hover(self, picture, point):
        """What the player says about the place under the pointer."""
        x, y = picture.pixel(point)
        picture.node.hover(position={"x": x, "y": y})
        return self.player.locator(".ol-tip").first.text_content()


class Picture:
    """The canvases within `node`, as pixels. Points are in the problem's coordinates, lengths in pixels."""

    def __init__(self, node):
        self.node = node
        whole, ground, words, light, span = node.evaluate(_READ)
        self.paper = np.full(3, 255 if light else 17)
        self.seen, self._painted = self._on_paper(whole)
        self.ground, _ = self._on_paper(ground)
        #: Where something is drawn over the ground.
        loud = np.abs(self.seen - self.ground) > LOUD
        self.ink = loud[..., 0] | loud[..., 1] | loud[..., 2]
        self.words = [Word(*word) for word in words]
        self.range = [float(edge) for edge in span.split()]
        self._logarithmic = False

    def _on_paper(self, png):
        drawn = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGBA")
        sheet = Image.new("RGB", drawn.size, tuple(self.paper))
        sheet.paste(drawn, mask=drawn)
        return np.asarray(sheet).astype(np.int16), np.asarray(drawn.getchannel("A")) > 51

    @cached_property
    def frame(self):
        """Left, right, bottom and top: the outermost long, unbroken lines of the largest thing drawn."""
        pieces, _ = ndimage.label(self._painted)
        plot = pieces == np.bincount(pieces[self._painted]).argmax()
        rows, columns = _longest_lines(plot), _longest_lines(plot.T)
        return columns[0] + 1, columns[-1], rows[-1], rows[0] + 1

    def spanning_its_range(self):
        left, right, bottom, top = self.frame
        return self.measured(np.c_[self.range[:2], [left, right]], np.c_[self.range[2:], [bottom, top]])

    def inset(self, across, up):
        """The small framed picture on top of this one, which spans these two ranges."""
        rows, columns = _longest_lines(self.ink), _longest_lines(self.ink.T)
        return copy.copy(self).measured(
            np.c_[across, [columns[0] + 1, columns[-1]]], np.c_[up, [rows[-1], rows[0] + 1]]
        )

    def ticks(self):
        """Rows of (number, pixel) along the bottom, and up the left side."""
        left, right, bottom, _ = self.frame
        numbers = [word for word in self.words if word.number is not None]
        below = [(word.number, word.x) for word in numbers if word.y > bottom + 3 and word.x < right + 9]
        beside = [(word.number, word.y) for word in numbers if word.x < left and word.y <= bottom + 3]
        return np.array(below), np.array(beside)

    def by_its_ticks(self, logarithmic=False):
        across, up = self.ticks()
        self._logarithmic = logarithmic
        if logarithmic:
            up[:, 0] = np.log10(up[:, 0])
        return self.measured(across, up)

    def measured(self, across, up):
        """Take the scales from rows of (value, pixel), which must lie evenly, rightwards and upwards."""
        self._scales = []
        for known, direction in ((across, 1), (up, -1)):
            values, pixels = np.array(known, dtype=float).T
            assert len(values) > 1, "an axis needs two numbers"
            scale = np.polyfit(values, pixels, 1)
            assert scale[0] * direction > 0 and np.abs(np.polyval(scale, values) - pixels).max() < 6
            self._scales.append(scale)
        return self

    def pixel(self, point):
        x, y = point
        y = np.log10(y) if self._logarithmic else y
        return np.array([np.polyval(self._scales[0], x), np.polyval(self._scales[1], y)])

    def point(self, pixel):
        return np.array([(at - start) / per for at, (per, start) in zip(pixel, self._scales, strict=True)])

    def patch(self, image, point, reach, offset=(0, 0)):
        x, y = np.floor(self.pixel(point) + offset).astype(int)
        assert 0 <= x < image.shape[1] and 0 <= y < image.shape[0], f"{point} is out of the picture"
        return image[max(0, y - reach) : y + reach + 1, max(0, x - reach) : x + reach + 1]

    def colour(self, point):
        return np.median(self.patch(self.seen, point, 1), axis=(0, 1))

    def strongest(self, point, reach=3):
        """The colour near a point that differs most from the ground."""
        seen, ground = (self.patch(image, point, reach).reshape(-1, 3) for image in (self.seen, self.ground))
        return seen[np.abs(seen - ground).sum(axis=1).argmax()]

    def shade(self, point):
        """The ground's colour, without lines or hatching."""
        return np.median(self.patch(self.ground, point, 4), axis=(0, 1))

    def inked(self, point, reach=2):
        return bool(self.patch(self.ink, point, reach).any())

    def coloured(self, point, reach=2):
        """Whether there is a strong colour, as of a chart's line, and not just grey."""
        return bool((np.ptp(self.patch(self.seen, point, reach), axis=2) > 100).any())

    def hue(self, point, reach=2):
        """The strongest channel, r, g or b, of the most colourful pixel near a point; None if it is dull."""
        colours = self.patch(self.seen, point, reach).reshape(-1, 3)
        colour = colours[np.ptp(colours, axis=1).argmax()]
        return "rgb"[colour.argmax()] if np.ptp(colour) > 100 else None

    def share_inked(self, start, end):
        return np.mean([self.inked(point, 1) for point in np.linspace(start, end, 60)])

    def solid(self, point):
        """Whether the symbol at a point is filled with a colour; if not, it must be an empty outline."""
        assert self.inked(point, 7), f"nothing is drawn at {point}"
        return bool(distance(self.colour(point), self.paper) > LOUD and self.patch(self.ink, point, 1).all())

    def blot(self, point, reach=18):
        """The pixels of ink round a point, as offsets (right, up) from it."""
        rows, columns = np.nonzero(self.patch(self.ink, point, reach))
        return np.c_[columns - reach, reach - rows]

    def centred(self, point, reach=12):
        """Whether a symbol lies round a point."""
        blot = self.blot(point, reach)
        return len(blot) > 12 and np.abs(blot.mean(axis=0)).max() < 2

    def hatched(self, point):
        """Whether fine lines cross nearly every row of the ground round a point, again and again."""
        grey = self.patch(self.ground, point, 12).mean(axis=2)
        lines = np.abs(grey - ndimage.median_filter(grey, 5)) > 8
        crossings = (lines[:, 1:] & ~lines[:, :-1]).sum(axis=1)
        return bool((crossings >= 2).mean() > 0.75)

    def on_curve(self, point):
        """Whether a strong line of the ground passes through a point."""
        return bool(np.abs(self.patch(self.ground, point, 2) - self.shade(point)).max() > 95)

    def place_of(self, text):
        """The point at which something is written."""
        (word,) = {word for word in self.words if word.text == text}
        return self.point((word.x, word.y))


def distance(first, second):
    """Between two colours."""
    return float(np.abs(np.subtract(first, second)).max())


def _longest_lines(painted):
    """The rows that hold an unbroken run of paint about as long as any."""
    count = painted.cumsum(axis=1)
    runs = (count - np.maximum.accumulate(np.where(painted, 0, count), axis=1)).max(axis=1)
    return np.flatnonzero(runs > 0.85 * runs.max())
