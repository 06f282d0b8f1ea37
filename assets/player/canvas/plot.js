// A canvas with axes: the mapping from a range [x0, x1, y0, y1] to pixels.
import { element, roundTicks } from "./text.js";

export class Plot {
  constructor(attributes = {}) {
    this.canvas = element("canvas", attributes);
    this.ctx = this.canvas.getContext("2d");
  }

  /** Clear, and match the canvas's size on screen. `scale` enlarges marks and text. */
  begin({ theme, scale }, margins) {
    const ratio = window.devicePixelRatio || 1, { canvas, ctx } = this;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [wide, high] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (canvas.width !== wide || canvas.height !== high) [canvas.width, canvas.height] = [wide, high];
    ctx.setTransform(ratio, 0, 0, ratio, 0, 0);
    ctx.clearRect(0, 0, this.width, this.height);
    ctx.lineJoin = ctx.lineCap = "round";
    const [left, top, right, bottom] = margins.map((margin) => margin * scale);
    Object.assign(this, { theme, scale, left, top, right: this.width - right, bottom: this.height - bottom });
    return this.right - this.left > 10 && this.bottom - this.top > 10;
  }

  /** With `equal`, the plotting area narrows until both axes have one scale. */
  setRange(range, equal = false) {
    const [x0, x1, y0, y1] = (this.range = range);
    if (equal) {
      const unit = Math.min((this.right - this.left) / (x1 - x0), (this.bottom - this.top) / (y1 - y0));
      const spareX = (this.right - this.left - unit * (x1 - x0)) / 2;
      const spareY = (this.bottom - this.top - unit * (y1 - y0)) / 2;
      this.left += spareX; this.right -= spareX; this.top += spareY; this.bottom -= spareY;
    }
    this.perX = (this.right - this.left) / (x1 - x0);
    this.perY = (this.bottom - this.top) / (y1 - y0);
  }

  px(x) { return this.left + (x - this.range[0]) * this.perX; }
  py(y) { return this.bottom - (y - this.range[2]) * this.perY; }
  pointAt(px, py) {
    return [this.range[0] + (px - this.left) / this.perX, this.range[2] + (this.bottom - py) / this.perY];
  }
  /** With no more decimals than a pixel can tell apart. */
  roundPointAt(px, py) {
    const decimals = [this.perX, this.perY].map((per) => Math.max(0, Math.min(20, Math.ceil(Math.log10(per)))));
    return this.pointAt(px, py).map((value, axis) => Number(value.toFixed(decimals[axis])));
  }
  holds(px, py, slack = 0) {
    return px >= this.left - slack && px <= this.right + slack && py >= this.top - slack && py <= this.bottom + slack;
  }

  /** Draw within the plotting area; `slack` lets a symbol on its edge stay whole. */
  clipped(draw, slack = 0) {
    const { ctx, left, top } = this;
    ctx.save();
    ctx.beginPath();
    ctx.rect(left - slack, top - slack, this.right - left + 2 * slack, this.bottom - top + 2 * slack);
    ctx.clip();
    draw();
    ctx.restore();
  }

  setFont(size, bold) { this.ctx.font = `${bold ? 700 : 400} ${size * this.scale}px ${this.theme.font}`; }

  textWidth(words, size = 13, bold = false) {
    this.setFont(size, bold);
    return this.ctx.measureText(words).width;
  }

  text(words, px, py, { colour = this.theme.ink, size = 13, align = "center", bold = false, halo = false } = {}) {
    const { ctx } = this;
    this.setFont(size, bold);
    ctx.textAlign = align;
    ctx.textBaseline = "middle";
    if (halo) {
      ctx.setLineDash([]);
      ctx.strokeStyle = this.theme.paper;
      ctx.lineWidth = 4 * this.scale;
      ctx.strokeText(words, px, py);
    }
    ctx.fillStyle = colour;
    ctx.fillText(words, px, py);
  }

  stroke(path, colour, width = 1, dashed = false) {
    const { ctx, scale } = this;
    ctx.strokeStyle = colour;
    ctx.lineWidth = width * scale;
    ctx.setLineDash(dashed ? [6 * scale, 5 * scale] : []);
    ctx.stroke(path);
  }

  line(x0, y0, x1, y1, colour, width, dashed) {
    const path = new Path2D();
    path.moveTo(x0, y0);
    path.lineTo(x1, y1);
    this.stroke(path, colour, width, dashed);
  }

  axes(names, { xTicks, yTicks, size = 13 } = {}) {
    const { left, right, top, bottom, scale, theme, range } = this;
    const frame = new Path2D();
    frame.rect(left, top, right - left, bottom - top);
    this.stroke(frame, theme.grey, 1);
    for (const [value, label] of xTicks ?? roundTicks(range[0], range[1], (right - left) / (95 * scale))) {
      this.line(this.px(value), bottom, this.px(value), bottom + 4 * scale, theme.grey);
      const lastCentre = this.width - this.textWidth(label, size) / 2; // further right the canvas cuts it off
      this.text(label, Math.min(this.px(value), lastCentre), bottom + 13 * scale, { size, colour: theme.grey });
    }
    for (const [value, label] of yTicks ?? roundTicks(range[2], range[3], (bottom - top) / (70 * scale))) {
      this.line(left - 4 * scale, this.py(value), left, this.py(value), theme.grey);
      const fitted = size * Math.min(1, (left - 7 * scale) / this.textWidth(label, size));
      this.text(label, left - 6 * scale, this.py(value), { size: fitted, colour: theme.grey, align: "right" });
    }
    const named = { size: 15, bold: true, halo: true };
    if (names[0]) this.text(names[0], right - 7 * scale, bottom - 13 * scale, { ...named, align: "right" });
    if (names[1]) this.text(names[1], left + 7 * scale, top + 13 * scale, { ...named, align: "left" });
  }
}

/** The range that holds all finite values, with some room round it. A `lone` value gets that share of its size. */
export function extent(values, room = 0.06, lone = 0) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const span = Math.max(high - low || (lone / room) * Math.abs(high), 1e-9 * Math.abs(high)) || 1;
  return [low - room * span, high + room * span];
}
