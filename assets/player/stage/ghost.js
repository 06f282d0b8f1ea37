// The run before the last change, at the same cost, so that the difference shows.
import { rowsOf } from "./members.js";

/**
 * @param {any} plot
 * @param {number[][]} pixels
 */
export function drawGhosts(plot, pixels) {
  const path = new Path2D(), radius = 4.5 * plot.scale;
  for (const [x, y] of pixels) {
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  }
  plot.ctx.globalAlpha = 0.36;
  plot.ctx.fillStyle = plot.theme.grey;
  plot.ctx.fill(path);
  plot.ctx.globalAlpha = 1;
}

/**
 * The pixels of the earlier run's members that are in view.
 * @param {any} stage
 * @param {number} frame
 */
export function ghostsAt({ live, panel, place, player }, frame) {
  const earlier = player.ghost?.panels[place], spent = panel.frames.evaluations[frame];
  if (!earlier) return [];
  const { frames, members } = earlier;
  const then = Math.max(0, frames.evaluations.findLastIndex((/** @type {number} */ each) => each <= spent));
  const [first, end] = rowsOf(members, frames.snapshot[then]);
  return Array.from({ length: end - first }, (_, k) => [live.px(members.x[first + k]), live.py(members.y[first + k])])
    .filter(([x, y]) => live.holds(x, y));
}
