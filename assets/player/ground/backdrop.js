// A map of classes under the marks, and its key: see optlab/views/backdrop.py.
import { Plot } from "../canvas/plot.js";
import { element } from "../canvas/text.js";

const PATTERN_SIDE = 9;
const PATTERN_PENS = {
  stripes: (pen) => { for (let i = 0; i < PATTERN_SIDE; i++) pen.fillRect(i, i, 1.6, 1); },
  dots: (pen) => pen.fillRect(3, 3, 2.6, 2.6),
  crosses: (pen) => { pen.fillRect(4, 0, 1, PATTERN_SIDE); pen.fillRect(0, 4, PATTERN_SIDE, 1); },
};

function patchFill({ ctx, theme }, { tone, pattern }) {
  if (tone !== null) {
    const half = Math.min(1, Math.floor(2 * tone)), [from, to] = theme.tones.slice(half);
    return `rgb(${from.map((channel, k) => Math.round(channel + (2 * tone - half) * (to[k] - channel)))})`;
  }
  if (!pattern) return theme.paper;
  const canvas = element("canvas", { width: PATTERN_SIDE, height: PATTERN_SIDE }), pen = canvas.getContext("2d");
  pen.fillStyle = theme.paper;
  pen.fillRect(0, 0, PATTERN_SIDE, PATTERN_SIDE);
  pen.fillStyle = theme.red;
  pen.globalAlpha = 0.12;
  pen.fillRect(0, 0, PATTERN_SIDE, PATTERN_SIDE);
  pen.globalAlpha = 0.55;
  PATTERN_PENS[pattern](pen);
  return ctx.createPattern(canvas, "repeat");
}

export function paintBackdrop(plot, { patches, grids }) {
  const fills = patches.map((patch) => patchFill(plot, patch)), { ctx } = plot;
  // Whole pixels leave no seams between cells.
  const edge = (pixel, low, high) => Math.round(Math.max(low - 1, Math.min(high + 1, pixel)));
  for (const { range: [x0, x1, y0, y1], side, cells } of grids) {
    const across = (i) => edge(plot.px(x0 + ((x1 - x0) * i) / side), plot.left, plot.right);
    const up = (j) => edge(plot.py(y0 + ((y1 - y0) * j) / side), plot.top, plot.bottom);
    for (let j = 0; j < side; j++) {
      for (let start = 0, i = 1; i <= side; i++) {
        const kind = cells[j * side + start];
        if (i < side && cells[j * side + i] === kind) continue;
        ctx.fillStyle = fills[kind];
        ctx.fillRect(across(start), up(j + 1), across(i) - across(start), up(j) - up(j + 1));
        start = i;
      }
    }
  }
}

export function fillBackdropKey(node, player) {
  const { backdrop } = player.scene;
  node.hidden = !backdrop;
  node.replaceChildren(...(backdrop ? [element("p", {}, backdrop.title)] : []));
  const swatches = (backdrop?.patches ?? []).map((patch) => {
    const plot = new Plot({ "aria-hidden": "true" });
    node.append(element("span", {}, plot.canvas, patch.label));
    return [patch, plot];
  });
  for (const [patch, plot] of swatches) {
    plot.begin(player, [0, 0, 0, 0]);
    plot.ctx.fillStyle = patchFill(plot, patch);
    plot.ctx.fillRect(0, 0, plot.width, plot.height);
  }
}
