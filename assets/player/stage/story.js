// One member's story: the rest fade, and its path and the forces or parents of its latest step stand out.
import { drawSymbol } from "../canvas/symbols.js";
import { MARK_PAINTERS } from "./marks.js";
import { addPast, movesKnown } from "./trails.js";

/** @import { Head } from "./trails.js" */
/** @import { LegendEntry } from "../extensions.js" */

const PICKING_PIXELS = 13;
const PARENT_LOOK = { colour: "orange", symbol: "square", dashed: true };

/**
 * The place in the population of the member at a pixel, or -1.
 * @param {any} stage
 * @param {number} px
 * @param {number} py
 */
export function memberAt(stage, px, py) {
  if (!stage.onMap || !stage.player.scene.options.figures || stage.player.scene.options.clickable) return -1;
  const distances = (stage.heads ?? []).map((/** @type {Head} */ { x, y }) => Math.hypot(x - px, y - py));
  const least = Math.min(...distances);
  return least <= PICKING_PIXELS * stage.live.scale ? distances.indexOf(least) : -1;
}

/**
 * What made the member what it is: the forces of this move, or the parents from when it was born.
 * @param {any} stage
 * @param {number} snapshot
 * @returns {{ points: number[][], layers: any[] }}
 */
function causesOf({ panel: { members, causes }, picked, heads, player }, snapshot) {
  const { row } = heads[picked], count = heads.length;
  for (let age = 0; age <= movesKnown(members, snapshot) && members.life[row - age * count] === members.life[row]; age++) {
    const [start, corners, layers] = causes?.index[snapshot - age] ?? [];
    const points = Array.from({ length: corners }, (_, k) => start + k * count + picked)
      .map((at) => [members.x[row - age * count] + causes.x[at], members.y[row - age * count] + causes.y[at]]);
    if (corners && Number.isFinite(points[0][0]) && !(age && layers.length)) {
      return { points, layers: layers.map((/** @type {number} */ number) => player.scene.layers[number]) };
    }
  }
  return { points: [], layers: [] };
}

/**
 * Draws over all that `stage.live` holds, and gives its entries for the legend.
 * @param {any} stage
 * @param {number} frame
 * @returns {LegendEntry[]}
 */
export function drawStory(stage, frame) {
  const { live, heads, picked, player: { shown }, panel: { members, frames, glides } } = stage, head = heads[picked];
  if (!head) return [];
  const { ctx, theme } = live, snapshot = frames.snapshot[frame], path = new Path2D();
  ctx.globalCompositeOperation = "destination-out";
  ctx.fillStyle = "rgba(0,0,0,.76)";
  ctx.fillRect(0, 0, live.width, live.height);
  ctx.globalCompositeOperation = "source-over";
  addPast(live, path, members, head, { count: heads.length, youngest: 0, oldest: movesKnown(members, snapshot), dot: 3 * live.scale });
  if (shown("its path")) live.stroke(path, glides ? head.colour : theme.ink, 3.2);

  const { points, layers } = causesOf(stage, snapshot);
  /** @type {[number, number][]} */
  const pixels = points.map(([x, y]) => [live.px(x), live.py(y)]);
  const parents = layers.length ? [] : pixels, parentLook = { layer: PARENT_LOOK, colour: theme.orange, size: 1 };
  layers.forEach((layer, k) => shown(layer.name) && MARK_PAINTERS.arrows(live, [pixels[k], pixels[k + 1]], { layer, colour: theme[layer.colour], size: 1.5 }));
  for (const parent of shown("its parents") ? parents : []) {
    MARK_PAINTERS.lines(live, [parent, [head.x, head.y]], parentLook);
    MARK_PAINTERS.points(live, [parent], parentLook);
  }
  drawSymbol(live, "circle", head.x, head.y, { colour: head.colour, size: 1.5, hollow: members.violation[head.row] > 0 });
  drawSymbol(live, "ring", head.x, head.y, { colour: theme.ink, size: 1.5 });

  /** @type {LegendEntry[]} */
  const entries = [["its path", glides ? "its whole path" : "those it replaced", (plot) => (glides
    ? plot.line(3, 14, 27, 6, head.colour, 3.6) : [7, 15, 23].forEach((x) => plot.line(x, 10, x + 0.1, 10, theme.ink, 5)))]];
  if (parents.length) entries.push(["its parents", "its parents", (plot) => MARK_PAINTERS.points(plot, [[15, 10]], parentLook)]);
  for (const layer of layers) {
    entries.push([layer.name, layer.name, (plot) => MARK_PAINTERS.arrows(plot, [[3, 10], [28, 10]], { layer, colour: theme[layer.colour], size: 1 })]);
  }
  return entries;
}
