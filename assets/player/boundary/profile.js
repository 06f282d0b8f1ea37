// The constraint's value along the segment that is being cut, with each cut on it.
import { extent, Plot } from "../canvas/plot.js";
import { element, roundTicks, setText } from "../canvas/text.js";
import { SIDE_PANELS } from "../extensions.js";
import { hatchPattern } from "../ground/landscape.js";
import { BRACKET_WIDTH, drawCuts, drawMagnified, MAGNIFIED_HEIGHT } from "./bracket.js";
import { crossingsOf, profilePoints, profileRange, progressAt } from "./search.js";
/** @import { Progress } from "./search.js" */

export const MOST_MARKED_CROSSINGS = 12;
const PROFILE_TICKS = [[0, "0"], [0.25, "¼"], [0.5, "½"], [0.75, "¾"], [1, "1"]];

/**
 * A part of a plot's canvas, as a plot of its own.
 * @param {any} plot
 * @param {{ top?: number, bottom?: number, left?: number, right?: number }} edges
 */
export const subplot = (plot, edges) => Object.assign(Object.create(plot), edges);

/**
 * @param {any} plot whose area is the chart's
 * @param {Progress} progress
 * @param {(layer: string) => boolean} shown
 */
export function drawProfile(plot, progress, shown, scale = 1) {
  const { search, kept, done } = progress, { ctx, theme, top, bottom } = plot, points = profilePoints(search);
  const across = profileRange(progress), whole = across[1] - across[0] > 1, crossings = crossingsOf(points);
  /** @param {number} s */
  const inView = (s) => s >= across[0] && s <= across[1];
  const heights = extent([0, ...points.filter(([s]) => inView(s)).map(([, value]) => value)], 0.14);
  const crowded = crossings.filter(inView).length > MOST_MARKED_CROSSINGS;
  plot.setRange([...across, ...heights]);
  const zero = plot.py(0), edges = [0, ...crossings, 1].map((s) => plot.px(s)), curve = new Path2D();
  points.forEach(([s, value], i) => {
    if (Number.isFinite(points[i - 1]?.[1])) curve.lineTo(plot.px(s), plot.py(value));
    else curve.moveTo(plot.px(s), plot.py(value));
  });
  plot.clipped(() => {
    ctx.fillStyle = hatchPattern(plot);
    // The segment starts inside, so every second stretch is outside.
    for (let k = 1; k < edges.length - 1 && shown("infeasible"); k += 2) ctx.fillRect(edges[k], top, edges[k + 1] - edges[k], bottom - top);
    plot.line(plot.left, zero, plot.right, zero, theme.grey, 1);
    for (const x of crowded ? [] : edges.slice(1, -1)) plot.line(x, top, x, bottom, theme.pink, 3 * scale);
    plot.stroke(curve, theme.blue, crowded ? 1 : 2.6 * scale);
    if (shown("bracket") && !done) plot.line(plot.px(search.s[kept[0]]), zero, plot.px(search.s[kept[1]]), zero, theme.ink, BRACKET_WIDTH * scale);
  });
  const yTicks = roundTicks(heights[0], heights[1], Math.max(2, (bottom - top) / (42 * plot.scale)));
  plot.axes([], { xTicks: whole ? PROFILE_TICKS : undefined, yTicks });
  // An undefined point is on the outside, so it is drawn at the top.
  drawCuts(plot, progress, (i) => [plot.px(search.s[i]), Math.max(top, plot.py(search.values[i]) || top)], shown, scale);
}

/** Beside a landscape of two variables. In a run it keeps the last search until the next begins. */
class ProfileChart {
  /** @param {boolean} large with the magnified bracket */
  constructor(large) {
    this.large = large;
    /** @type {any} */
    this.plot = new Plot({ role: "img", "aria-label": "The constraint along the segment from a to b" });
    this.title = element("figcaption");
    this.node = element("figure", { class: `ol-chart ${large ? "ol-profile" : "ol-small"}` }, this.title, this.plot.canvas);
  }

  /** @param {any} player */
  draw(player) {
    const { plot, large } = this, [panel] = player.scene.panels, { frame } = player.timeline.moment(0);
    const latest = panel.sections?.search.findLastIndex((/** @type {number} */ search, /** @type {number} */ i) => search >= 0 && i <= frame);
    const progress = progressAt(panel, latest);
    const name = progress?.search.name ?? "The constraint";
    setText(this.title, large ? `${name} along the segment from a to b` : `${name} from a to b`);
    if (!plot.begin(player, [46, 6, 12, 21 + (large ? MAGNIFIED_HEIGHT + 8 : 0)])) return;
    if (!progress) {
      plot.text(large ? "There is no pair to cut." : "no cuts yet", plot.width / 2, plot.height / 2, { colour: plot.theme.grey });
      return;
    }
    plot.ctx.globalAlpha = latest === frame ? 1 : 0.45;
    drawProfile(plot, progress, player.shown, large ? 1 : 0.7);
    plot.ctx.globalAlpha = 1;
    if (large) drawMagnified(subplot(plot, { left: 2, top: plot.height - MAGNIFIED_HEIGHT * plot.scale }), progress);
  }
}

SIDE_PANELS.push(({ scene: { panels, plane, options, profile } }) => {
  const wanted = profile || (panels.length === 1 && panels[0].sections && !plane.projected);
  return wanted ? new ProfileChart(!options.figures) : null;
});
