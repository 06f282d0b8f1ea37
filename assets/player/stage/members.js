// Draws the population. A member glides, and leaves a tail, only between places it really moved between.
import { drawSymbol } from "../canvas/symbols.js";
import { clamp } from "../canvas/text.js";
import { groupColour } from "../canvas/theme.js";
import { drawPaths } from "./trails.js";

const TAIL_LENGTH = 9;
const TAIL_PIXELS = 130;
const GHOST_FRAMES = 3;

/** The rows of the members' arrays that hold one snapshot. */
export const rowsOf = (members, snapshot) => [members.first[snapshot], members.first[snapshot + 1]];

export const memberColour = (theme, members, row, grouped) => groupColour(theme, (grouped && members.group?.[row]) || 0);

/** The row of the same member one snapshot earlier, or -1. */
export function earlierRow(members, snapshot, row) {
  if (snapshot < 1) return -1;
  const count = members.first[snapshot] - members.first[snapshot - 1];
  return count === members.first[snapshot + 1] - members.first[snapshot] ? row - count : -1;
}

function drawTails(plot, members, xs, ys, snapshot, heads) {
  const { ctx } = plot;
  let tails = heads;
  ctx.lineCap = "butt";
  for (let age = 0; age < (heads.length > 80 ? 4 : TAIL_LENGTH) && tails.length; age++) {
    const paths = new Map(), longer = [];
    for (const { row, x, y, colour, left = TAIL_PIXELS * plot.scale } of tails) {
      const before = earlierRow(members, snapshot - age, row);
      if (before < 0) continue;
      const next = { row: before, x: plot.px(xs[before]), y: plot.py(ys[before]), colour };
      if (!paths.has(colour)) paths.set(colour, new Path2D());
      const path = paths.get(colour);
      if (members.life[before] === members.life[row]) {
        const length = Math.hypot(next.x - x, next.y - y), share = Math.min(1, left / length);
        path.moveTo(x, y);
        path.lineTo(x + share * (next.x - x), y + share * (next.y - y));
        if (share === 1) longer.push({ ...next, left: left - length });
      } else if (age < GHOST_FRAMES) {
        // A member that was replaced leaves a fading dot, never a line.
        path.moveTo(next.x + plot.scale, next.y);
        path.arc(next.x, next.y, plot.scale, 0, 2 * Math.PI);
      }
    }
    ctx.globalAlpha = 0.55 * (1 - age / TAIL_LENGTH) ** 1.5;
    for (const [colour, path] of paths) plot.stroke(path, colour, 2.6 - 0.18 * age);
    tails = longer;
  }
  ctx.globalAlpha = 1;
  ctx.lineCap = "round";
}

/** Whether any member travels on the way to this frame. */
export function anyoneGlides({ members, frames }, frame) {
  const snapshot = frames.snapshot[frame], [first, end] = rowsOf(members, snapshot);
  if (frame === 0 || frames.snapshot[frame - 1] === snapshot || earlierRow(members, snapshot, first) < 0) return false;
  for (let row = first, before = 2 * first - end; row < end; row++, before++) {
    const moved = members.x[row] !== members.x[before] || members.y[row] !== members.y[before];
    if (moved && members.life[row] === members.life[before]) return true;
  }
  return false;
}

/** A small arrowhead on the edge stands for a member that is out of view. */
export function drawPointer(plot, x, y, colour) {
  const [u, v] = [clamp(x, plot.left, plot.right), clamp(y, plot.top, plot.bottom)], path = new Path2D();
  const length = Math.hypot(x - u, y - v) / (5 * plot.scale), [dx, dy] = [(x - u) / length, (y - v) / length];
  path.moveTo(u - 1.4 * dx - dy, v - 1.4 * dy + dx);
  path.lineTo(u - 0.3 * dx, v - 0.3 * dy);
  path.lineTo(u - 1.4 * dx + dy, v - 1.4 * dy - dx);
  plot.stroke(path, colour, 1.8);
}

/** `phase` runs from 0 to 1 while the members arrive at this frame's places. Gives where each was drawn. */
export function drawMembers(plot, panel, frame, phase, [xs, ys], { tails, shown, pointers, grouped }) {
  const { members, frames } = panel, snapshot = frames.snapshot[frame];
  const arriving = frame > 0 && frames.snapshot[frame - 1] !== snapshot ? phase : 1;
  const [first, end] = rowsOf(members, snapshot), heads = [];
  for (let row = first; row < end; row++) {
    const before = earlierRow(members, snapshot, row);
    const behind = before >= 0 && members.life[before] === members.life[row] ? 1 - arriving : 0;
    const at = (values) => (behind ? values[row] + behind * (values[before] - values[row]) : values[row]);
    heads.push({ row, x: plot.px(at(xs)), y: plot.py(at(ys)), colour: memberColour(plot.theme, members, row, grouped) });
  }
  if (tails === "short") plot.clipped(() => drawTails(plot, members, xs, ys, snapshot, heads));
  else if (tails) plot.clipped(() => drawPaths(plot, members, snapshot, heads, tails));
  if (!shown) return heads;
  const usual = heads.length > 80 ? 0.78 : 1.05;
  // During an operator's steps the population steps back.
  plot.ctx.globalAlpha = frames.inner[frame] ? 0.72 : 1;
  for (const { row, x, y, colour } of heads) {
    if (!Number.isFinite(x + y)) continue;
    if (!plot.holds(x, y, 4)) {
      if (pointers) drawPointer(plot, x, y, colour);
      continue;
    }
    const size = usual * Math.max(0.3, members.size?.[row] ?? 1);
    drawSymbol(plot, "circle", x, y, { colour, size, hollow: members.violation[row] > 0 });
  }
  plot.ctx.globalAlpha = 1;
  return heads;
}
