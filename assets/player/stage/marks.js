// Draws the generic marks of one frame: see optlab/core/marks.py and optlab/player/packed_marks.py.
import { partInSight } from "../canvas/segments.js";
import { drawSymbol } from "../canvas/symbols.js";
import { clamp } from "../canvas/text.js";
import { groupColour, shadeColour } from "../canvas/theme.js";

const MARK_FIELDS = 8;
const LINE_WIDTH = 2.2;

function drawOutline(plot, path, { layer, colour, size }, edge = path) {
  const { ctx } = plot;
  if (layer.filled) {
    ctx.globalAlpha = 0.16;
    ctx.fillStyle = colour;
    ctx.fill(path);
    ctx.globalAlpha = 1;
  }
  plot.stroke(edge, colour, LINE_WIDTH * size, layer.dashed);
}

/** Each takes the pixels of one shape, as [x, y] pairs. In the order of `KINDS` in Python. */
export const MARK_PAINTERS = {
  points(plot, [[x, y]], look) {
    drawSymbol(plot, look.layer.symbol, x, y, look);
  },
  lines(plot, corners, look) {
    const path = new Path2D(), edge = new Path2D();
    let before = [NaN, NaN], pen = null;
    for (const corner of corners) {
      if (look.layer.filled) path[Number.isFinite(before[0] + before[1]) ? "lineTo" : "moveTo"](...corner);
      const part = partInSight(plot, before, corner);
      if (part && part[0] !== pen) edge.moveTo(...part[0]);
      if (part) edge.lineTo(...(pen = part[1]));
      before = corner;
    }
    drawOutline(plot, path, look, edge);
  },
  arrows(plot, [tail, tip], { layer, colour, size }) {
    const [[x0, y0], [x1, y1]] = partInSight(plot, tail, tip) ?? [tail, tail];
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (!(length > 1.5)) return;
    const head = Math.min(0.6 * length, (6 + 5 * size) * plot.scale), [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const [x, y] = [x1 - head * dx, y1 - head * dy], path = new Path2D();
    plot.line(x0, y0, x, y, colour, LINE_WIDTH * size, layer.dashed);
    path.moveTo(x1, y1);
    path.lineTo(x - 0.45 * head * dy, y + 0.45 * head * dx);
    path.lineTo(x + 0.45 * head * dy, y - 0.45 * head * dx);
    plot.ctx.fillStyle = colour;
    plot.ctx.fill(path);
  },
  boxes(plot, corners, look) {
    const [[x0, y0], [x1, y1]] = corners.map(([x, y]) => [clamp(x, -20, plot.width + 20), clamp(y, -20, plot.height + 20)]);
    const path = new Path2D();
    path.rect(x0, y0, x1 - x0, y1 - y0);
    drawOutline(plot, path, look);
  },
  ellipses(plot, [[x, y], [ax, ay], [bx, by]], look) {
    const unit = new Path2D(), path = new Path2D();
    unit.arc(0, 0, 1, 0, 2 * Math.PI);
    path.addPath(unit, new DOMMatrix([ax - x, ay - y, bx - x, by - y, x, y]));
    const huge = Math.hypot(ax - x, ay - y, bx - x, by - y) > 5 * plot.width;
    drawOutline(plot, path, huge ? { ...look, layer: { ...look.layer, dashed: false } } : look);
  },
  labels(plot, [[x, y]], { layer, colour, size, text, written = [] }) {
    const rise = (layer.labels_below ? -11 : 11) * plot.scale, height = 15 * size * plot.scale;
    const width = plot.textWidth(text, 15 * size, true), gap = 7 * plot.scale, inside = plot.holds(x, y, 1);
    const left = inside && x + gap + width > plot.right + gap && x - gap - width > plot.left ? x - gap - width : x + gap, right = left + width;
    const free = (middle) => (!inside || plot.holds(x, middle, 1)) && !written.some((other) => left < other.right && other.left < right && Math.abs(middle - other.middle) < height);
    const middle = [y - rise, y + rise].find(free) ?? y - rise;
    written.push({ left, right, middle });
    plot.text(text, left, middle, { colour, size: 15 * size, align: "left", bold: true, halo: true });
  },
};
export const MARK_KINDS = Object.keys(MARK_PAINTERS);

/** `wanted(layer, kind)` picks the marks to draw. */
export function drawMarks(plot, marks, frame, layers, wanted) {
  const written = [];
  for (let mark = marks.first[frame]; mark < marks.first[frame + 1]; mark++) {
    const [kindIndex, layerIndex, shapes, corners, start, groups, sizes, shades] =
      marks.table.subarray(mark * MARK_FIELDS, (mark + 1) * MARK_FIELDS);
    const layer = layers[layerIndex], kind = MARK_KINDS[kindIndex];
    if (!wanted(layer, kind)) continue;
    for (let shape = 0; shape < shapes; shape++) {
      const pixels = [];
      for (let at = start + shape * corners; pixels.length < corners; at++) {
        pixels.push([plot.px(marks.x[at]), plot.py(marks.y[at])]);
      }
      let colour = plot.theme[layer.colour] ?? plot.theme.ink;
      if (groups >= 0 && marks.looks[groups + shape] >= 0) colour = groupColour(plot.theme, marks.looks[groups + shape]);
      if (shades >= 0) colour = shadeColour(plot.theme, marks.looks[shades + shape]);
      const size = Math.max(0, layer.size * (sizes >= 0 ? marks.looks[sizes + shape] : 1)) || 0;
      MARK_PAINTERS[kind](plot, pixels, { layer, colour, size, written, text: marks.texts[mark]?.[shape] ?? "" });
    }
  }
}

/** The numbers of the layers that one frame draws on. */
export function layersIn(marks, frame) {
  const numbers = new Set();
  for (let mark = marks.first[frame]; mark < marks.first[frame + 1]; mark++) numbers.add(marks.table[mark * MARK_FIELDS + 1]);
  return numbers;
}

/** The positions in `marks.x` and `marks.y` that one frame uses. */
export function markSpan(marks, frame) {
  const start = (mark) => marks.table[mark * MARK_FIELDS + 4] ?? marks.x.length;
  return [start(marks.first[frame]), start(marks.first[frame + 1])];
}
