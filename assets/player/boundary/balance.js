// At an optimum, the pull of the objective and the pushes of the active constraints cancel.
import { asWritten, element, formatNumber } from "../canvas/text.js";
import { OVERLAYS, SIDE_PANELS } from "../extensions.js";
import { MARK_PAINTERS } from "../stage/marks.js";
import { drawOptimum } from "../stage/views.js";
/** @import { LegendEntry } from "../extensions.js" */

/**
 * What optlab/player/balance.py packs.
 * @typedef {{ name: string, bound: boolean, multiplier: number, vector: number[] }} Push
 * @typedef {{ at: number[], f: number, known: boolean, throughout: boolean, pull: number[], pushes: Push[] }} Balance
 */

const BALANCE_LAYER = "gradients";
/** The longest arrow as a share of the picture, and at least in pixels. */
const BALANCE_REACH = 0.3, SHORTEST_REACH = 60;
const MOST_LISTED_PUSHES = 6;

/**
 * It is the end of a run's story, if that ends in sight of it. A problem with named constants has it all
 * along, to follow their sliders.
 * @param {any} stage
 * @returns {Balance | null}
 */
function balanceNow({ live, onMap, player: { scene: { balance }, timeline, view } }) {
  if (!balance || view !== "landscape" || !onMap) return null;
  return balance.throughout || (timeline.index === timeline.last && balancePixel(live, balance)) ? balance : null;
}

/**
 * @param {any} plot
 * @param {Balance} balance
 * @returns {number[] | null} null if it is out of view
 */
function balancePixel(plot, { at }) {
  const pixel = [plot.px(at[0]), plot.py(at[1])];
  return plot.holds(...pixel, 4) ? pixel : null;
}

/** @param {any} plane */
const pullName = (plane) => (plane.negated ? "∇f" : "−∇f");

/**
 * Pixels for each unit of the arrows, so that they stay on the canvas as far as they can.
 * @param {any} plot
 * @param {number[]} from
 * @param {number[][]} arrows
 */
function arrowScale(plot, from, arrows) {
  const longest = Math.max(...arrows.map((arrow) => Math.hypot(...arrow))), room = 16 * plot.scale, sides = [plot.width, plot.height];
  const fitting = arrows.flatMap((arrow) => arrow.map((part, axis) => ((part > 0 ? sides[axis] - from[axis] : from[axis]) - room) / Math.abs(part)));
  const wanted = (BALANCE_REACH * Math.min(plot.right - plot.left, plot.bottom - plot.top)) / longest;
  return Math.max(Math.min(wanted, ...fitting.filter(Number.isFinite)), (SHORTEST_REACH * plot.scale) / longest);
}

/** @param {any} stage */
function drawBalance(stage) {
  const { live, player } = stage, { theme, scale } = live, balance = balanceNow(stage), from = balance && balancePixel(live, balance);
  if (!balance || !from || !player.shown(BALANCE_LAYER)) return;
  if (player.scene.plane.bestF === null) drawOptimum(live, from[0], from[1]);
  // A gradient is a rise for each length, so dividing by the scales keeps it square to its curve on the screen.
  const arrows = [balance.pull, ...balance.pushes.map(({ vector }) => vector)].map(([x, y]) => [x / live.perX, -y / live.perY]);
  const unit = arrowScale(live, from, arrows);
  if (!balance.pushes.length || !Number.isFinite(unit)) return;
  const tips = arrows.map((arrow) => arrow.map((part, axis) => from[axis] + unit * part));
  const names = [pullName(player.scene.plane), ...balance.pushes.map(({ bound, name, multiplier }) => (
    bound ? name : `${formatNumber(-multiplier, 3)} ∇${name}`))];
  const seen = tips.map((_, k) => k).filter((k) => !k || Math.hypot(...arrows[k]) * unit > 6);
  if (seen.length > 2) {
    const sum = tips[0].map((part, axis) => 2 * from[axis] - part);
    for (const corner of [from, ...(seen.length === 3 ? seen.slice(1).map((k) => tips[k]) : [])]) live.line(...corner, ...sum, theme.green, 1.6, true);
  }
  /** @type {number[][]} */
  const written = [];
  for (const k of seen) {
    const colour = k ? theme.green : theme.red, length = Math.hypot(...arrows[k]) || 1, half = live.textWidth(names[k], 17, true) / 2;
    /** @type {(pixels: number) => [number, number]} */
    const along = (pixels) => [from[0] + (pixels * arrows[k][0]) / length, from[1] + (pixels * arrows[k][1]) / length];
    // The best point's star stays clear.
    const tail = Math.min(13 * scale, 0.2 * unit * length);
    live.line(...along(tail), ...along(Math.max(tail, unit * length - 10 * scale)), theme.paper, 7.5);
    MARK_PAINTERS.arrows(live, [along(tail), along(unit * length)], { layer: {}, colour, size: k ? 1.7 : 2.2 });
    const reach = [half + 6 * scale, 15 * scale], sides = [live.width, live.height];
    const beyond = tips[k].map((part, axis) => part + (reach[axis] * arrows[k][axis]) / length);
    const [x, level] = beyond.map((part, axis) => Math.max(reach[axis], Math.min(sides[axis] - reach[axis], part)));
    // Pushed back by the canvas's side, it would lie on its arrow.
    const aside = Math.abs(x - beyond[0]) > 8 * scale ? 18 * scale * (arrows[k][1] < 0 ? -1 : 1) : 0;
    const y = Math.abs(level + aside - live.height / 2) < live.height / 2 - 9 * scale ? level + aside : level - 1.5 * aside;
    if (written.some(([u, v, other]) => Math.abs(x - u) < half + other && Math.abs(y - v) < 17 * scale)) continue;
    written.push([x, y, half]);
    live.text(names[k], x, y, { size: 17, bold: true, halo: true });
  }
}

/**
 * @param {any} stage
 * @returns {LegendEntry[]}
 */
function balanceLegend(stage) {
  const balance = balanceNow(stage);
  if (!balance || !balancePixel(stage.live, balance)) return [];
  if (!balance.pushes.length) {
    return stage.player.scene.plane.bestF === null ? [[BALANCE_LAYER, "this optimum", (plot) => drawOptimum(Object.assign(plot, { scale: 0.6 }), 15, 10)]] : [];
  }
  return [[BALANCE_LAYER, "gradients at the optimum", (plot) => {
    MARK_PAINTERS.arrows(plot, [[15, 10], [30, 10]], { layer: {}, colour: plot.theme.red, size: 1.2 });
    MARK_PAINTERS.arrows(plot, [[15, 10], [0, 10]], { layer: {}, colour: plot.theme.green, size: 1.2 });
  }]];
}

OVERLAYS.push({ draw: drawBalance, legend: balanceLegend });

class MultiplierList {
  constructor() {
    this.node = element("div", { class: "ol-multipliers", role: "group", "aria-label": "Lagrange multipliers", hidden: "" });
    /** @type {Balance | null} */
    this.filledWith = null;
  }

  /** @param {any} player */
  draw(player) {
    const balance = player.shown(BALANCE_LAYER) ? balanceNow(player.stages[0]) : null, { plane } = player.scene;
    if (balance === this.filledWith) return;
    this.filledWith = balance;
    this.node.hidden = !balance;
    // The charts above have just been drawn at the size that they had without it.
    player.side.drawnAt = null;
    player.wake();
    if (!balance) return;
    const { pushes } = balance, listed = pushes.slice(0, pushes.length > MOST_LISTED_PUSHES ? MOST_LISTED_PUSHES - 1 : undefined);
    const where = `At ${balance.known ? "the" : plane.bestF === null ? "this" : "this local"} optimum f = ${formatNumber(asWritten(plane, balance.f), 6)}`;
    const title = pushes.length ? `${where}. Multipliers, the gain for each unit of loosening:` : `${where}, and no constraint holds it back.`;
    const items = listed.map(({ name, multiplier }) => `${name}: λ = ${formatNumber(multiplier, 4)}`);
    if (listed.length < pushes.length) items.push(`and ${pushes.length - listed.length} more`);
    this.node.replaceChildren(element("p", {}, title), ...items.map((text) => element("b", {}, text)));
  }
}

SIDE_PANELS.push(({ scene: { plane, options } }) => (options.figures && plane.constraints.length ? new MultiplierList() : null));
