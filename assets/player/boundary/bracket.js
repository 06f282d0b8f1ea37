// A bracket and its cuts, in the looks of optlab/operators/boundary_search/drawing.py.
import { drawSymbol } from "../canvas/symbols.js";
import { formatCount, formatNumber } from "../canvas/text.js";
import { crossingsOf, profilePoints } from "./search.js";
/** @import { Progress } from "./search.js" */

/** @type {Record<string, [symbol: string, colour: string, size: number]>} */
const SEARCH_LOOKS = {
  "inside end, a": ["square", "green", 1.3],
  "outside end, b": ["triangle", "red", 1.4],
  "starting points": ["triangle", "red", 1.4],
  "earlier cuts": ["circle", "ink", 0.65],
  "newest cut": ["diamond", "yellow", 1.4],
  "boundary points": ["diamond", "pink", 1.5],
};
export const BRACKET_WIDTH = 4.4;
const NUMBER_GAP = 20;

/**
 * @param {any} plot
 * @param {string} layer
 * @param {number[]} pixel
 */
export function drawSearchPoint(plot, layer, [x, y], scale = 1) {
  const [symbol, colour, size] = SEARCH_LOOKS[layer];
  drawSymbol(plot, symbol, x, y, { colour: plot.theme[colour], size: size * scale });
}

/**
 * The ends and the cuts, each at the pixel that `place` gives, and named where there is room.
 * @param {any} plot
 * @param {Progress} progress
 * @param {(point: number) => number[]} place
 * @param {(layer: string) => boolean} shown
 */
export function drawCuts(plot, { steps, newest, cut, done }, place, shown, scale = 1) {
  const [a, b] = done ? [0, 1] : cut;
  const earlier = Array.from({ length: Math.max(0, steps - 1) }, (_, k) => k + 2);
  /** @type {[point: number, layer: string, name: string][]} The most wanted first. */
  const points = [[a, "inside end, a", "a"], [b, "outside end, b", "b"]];
  if (steps) points.unshift([newest, done ? "boundary points" : "newest cut", `${steps}`]);
  for (const point of earlier) points.push([point, "earlier cuts", `${point - 1}`]);
  const drawn = points.filter(([point, layer]) => shown(layer) && plot.holds(...place(point), 1));
  for (const [point, layer] of drawn.toReversed()) drawSearchPoint(plot, layer, place(point), scale);
  /** @type {number[][]} */
  const named = [];
  for (const [point, , name] of drawn) {
    const [x, y] = place(point), rise = 17 * scale * plot.scale;
    if (named.some(([u, v]) => Math.hypot(x - u, y - v) < NUMBER_GAP * scale * plot.scale)) continue;
    named.push([x, y]);
    plot.text(name, x, y - rise < plot.top + 6 ? y + rise : y - rise, { size: 16 * scale, bold: true, halo: true });
  }
}

/**
 * The bracket that was cut last, always at full width, since elsewhere it soon shrinks to a dot.
 * @param {any} plot whose area is the strip
 * @param {Progress} progress
 */
export function drawMagnified(plot, { search, steps, newest, cut, kept, done }) {
  const { theme, scale, left, right, top } = plot, [from, to] = cut.map((point) => search.s[point]);
  const y = top + 30 * scale, inset = 10 * scale, times = 1 / (to - from);
  /** @param {number} s */
  const across = (s) => left + inset + ((s - from) / (to - from)) * (right - left - 2 * inset);
  const power = times < 10 || times >= 1e6 ? formatNumber(times, 2) : formatCount(Math.round(times));
  const title = steps > 1 ? `The bracket at cut ${steps}, magnified ×${power}` : "The bracket";
  plot.text(title, left, top + 8 * scale, { size: 14, align: "left", colour: theme.grey });
  if (!(to > from)) return;
  plot.line(across(from), y, across(to), y, theme.ink, 1.5, true);
  plot.line(across(search.s[kept[0]]), y, across(search.s[kept[1]]), y, theme.ink, BRACKET_WIDTH);
  for (const s of crossingsOf(profilePoints(search)).filter((place) => place >= from && place <= to)) {
    plot.line(across(s), y - 12 * scale, across(s), y + 12 * scale, theme.pink, 3);
  }
  drawSearchPoint(plot, "inside end, a", [across(from), y]);
  drawSearchPoint(plot, "outside end, b", [across(to), y]);
  if (steps) drawSearchPoint(plot, done ? "boundary points" : "newest cut", [across(search.s[newest]), y]);
  const [atA, atB] = cut.map((point) => `${search.name} = ${formatNumber(search.values[point], 3)}`);
  plot.text(atA, left, y + 21 * scale, { size: 14, align: "left" });
  plot.text(atB, right, y + 21 * scale, { size: 14, align: "right" });
}
export const MAGNIFIED_HEIGHT = 62;
