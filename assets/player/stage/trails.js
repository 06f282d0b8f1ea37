// Long and whole trails. A member that travelled leaves a line; one that was replaced leaves a dot.

/** @typedef {{ row: number, x: number, y: number, colour: string }} Head a member as drawn, in pixels */

export const TRAIL_LENGTHS = ["short", "long", "whole"];
const LONG_TRAIL_MOVES = 140;
// More would cost frames, and could not be told apart.
const MOST_LONG_TRAIL_MOVES = 3400;
/** The length of a lone member's long trail, in widths of the stage. Each of many gets less. */
const LONG_TRAIL_WIDTHS = 9;
const TRAIL_SHADES = 5;

/**
 * Add part of one member's past to a path, going back from `youngest` to `oldest` moves ago.
 * @param {any} plot
 * @param {Path2D} path
 * @param {any} members
 * @param {Head} head
 * @param {{ count: number, youngest: number, oldest: number, dot: number }} part `count` is the size of the population
 */
export function addPast(plot, path, { x, y, life }, head, { count, youngest, oldest, dot }) {
  let row = head.row - youngest * count, joined = false;
  let [u, v] = youngest ? [plot.px(x[row]), plot.py(y[row])] : [head.x, head.y];
  for (let age = youngest; age < oldest; age++, row -= count) {
    const nextU = plot.px(x[row - count]), nextV = plot.py(y[row - count]);
    if (life[row - count] !== life[row]) {
      if (plot.holds(nextU, nextV)) path.rect(nextU - dot / 2, nextV - dot / 2, dot, dot);
      joined = false;
    } else if (Math.abs(nextU - u) + Math.abs(nextV - v) < 1.5) {
      continue;
    } else if (Math.max(u, nextU) < 0 || Math.min(u, nextU) > plot.width || Math.max(v, nextV) < 0 || Math.min(v, nextV) > plot.height) {
      joined = false;
    } else {
      if (!joined) path.moveTo(u, v);
      path.lineTo(nextU, nextV);
      joined = true;
    }
    [u, v] = [nextU, nextV];
  }
}

/**
 * How many snapshots back the population has had its present size.
 * @param {any} members
 * @param {number} snapshot
 */
export function movesKnown({ first }, snapshot) {
  let earliest = snapshot;
  while (earliest > 0 && first[earliest] - first[earliest - 1] === first[snapshot + 1] - first[snapshot]) earliest--;
  return snapshot - earliest;
}

/**
 * How many moves back a long trail goes. In a close view, older moves would cross the whole stage.
 * @param {any} plot
 * @param {any} members
 * @param {Head} head
 * @param {number} count
 * @param {number} most
 */
function movesInSight(plot, { x, y, life }, { row }, count, most) {
  let left = (LONG_TRAIL_WIDTHS * (plot.right - plot.left)) / Math.sqrt(count), age = 0;
  for (; age < most && left > 0; age++, row -= count) {
    if (life[row] === life[row - count]) left -= Math.hypot((x[row] - x[row - count]) * plot.perX, (y[row] - y[row - count]) * plot.perY);
  }
  return age;
}

/**
 * @param {any} plot
 * @param {any} members
 * @param {number} snapshot
 * @param {Head[]} heads
 * @param {string} length "long" or "whole"
 */
export function drawPaths(plot, members, snapshot, heads, length) {
  const count = heads.length, known = movesKnown(members, snapshot);
  const reach = length === "whole" ? known : Math.min(LONG_TRAIL_MOVES, Math.max(10, MOST_LONG_TRAIL_MOVES / count));
  const reaches = heads.map((head) => (length === "whole" ? known : movesInSight(plot, members, head, count, Math.min(known, reach))));
  plot.ctx.lineCap = "butt";
  plot.ctx.lineJoin = "bevel";
  for (let shade = 0; shade < TRAIL_SHADES; shade++) {
    /** @type {Map<string, Path2D>} */
    const paths = new Map();
    for (const [place, head] of heads.entries()) {
      const [youngest, oldest] = [shade, shade + 1].map((k) => Math.ceil(reaches[place] * (k / TRAIL_SHADES) ** 2));
      const path = paths.get(head.colour) ?? new Path2D();
      paths.set(head.colour, path);
      addPast(plot, path, members, head, { count, youngest, oldest, dot: 1.5 * plot.scale });
    }
    plot.ctx.globalAlpha = 0.7 - (shade * (length === "whole" ? 0.08 : 0.12));
    // Lines of one pixel are several times quicker to draw than wider ones.
    for (const [colour, path] of paths) plot.stroke(path, colour, (shade ? 1 : 2) + Number(count < 6));
  }
  plot.ctx.globalAlpha = 1;
  plot.ctx.lineCap = plot.ctx.lineJoin = "round";
}
