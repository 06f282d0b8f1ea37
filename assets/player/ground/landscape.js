// Paints what stands still: the shading and level lines of f, infeasible ground and constraint curves.
import { paintBackdrop } from "./backdrop.js";
import { Contours } from "./contours.js";
import { placeAmong, quantiles } from "./ground.js";
import { element } from "../canvas/text.js";

const LEVEL_COUNT = 14;
const CALM_CURVES = 12;
const CALM_LEVELS = 90;
const WALL_LEVELS = [0.25, 0.5, 1, 2, 4, 8];

// Making a canvas is slow, and a moving camera paints on every frame.
const shadings = {};
const hatches = {};

/** Lines that cross the view more than `calm` times are drawn fainter, or they would drown the members. */
const quietness = (pieces, nodes, calm) => Math.max(0.3, Math.min(1, (calm * nodes) / pieces));

/** From close by, the strip in which the equalities count as met is wider than their curves. */
function paintTolerances(plot, ground, contours) {
  const equalities = ground.constraints.filter(({ equality }) => equality), { ctx } = plot;
  if (!equalities.length) return false;
  const met = ground.f.reduce((count, _, i) => count + equalities.every(({ values, band }) => Math.abs(values[i]) <= band), 0);
  if (met < 2 * ground.n) return false;
  ctx.save();
  for (const { values, band } of equalities) {
    for (const signed of [values, values.map((value) => -value)]) ctx.clip(contours.addRegion(new Path2D(), signed, -band));
  }
  ctx.fillStyle = plot.theme.met;
  ctx.fillRect(0, 0, plot.width, plot.height);
  ctx.restore();
  return true;
}

/** High on a wall, where the usual levels would leave one flat colour, they come from the wall's own heights. */
function wallLevels(felt, levels) {
  const top = levels.at(-1), usual = WALL_LEVELS.map((step) => top + step * (top - levels[0] || 1));
  const own = quantiles(felt, WALL_LEVELS.length - 1);
  return own[0] > usual[2] && own.length > 1 ? own : usual;
}

function paintShading(plot, ground, values, levels, top) {
  const { n, range } = ground, { low, high, wall } = plot.theme;
  const image = new ImageData(n, n), { data } = image;
  for (let at = 0; at < n * n; at++) {
    if (!Number.isFinite(values[at])) continue;
    const place = placeAmong(levels, values[at]), pixel = 4 * ((n - 1 - Math.floor(at / n)) * n + (at % n));
    const from = place > top ? high : low, to = place > top ? wall : high;
    const share = place > top ? (place - top) / WALL_LEVELS.length : top ? place / top : 0.5;
    for (let k = 0; k < 3; k++) data[pixel + k] = from[k] + share * (to[k] - from[k]);
    data[pixel + 3] = 255;
  }
  const canvas = (shadings[n] ??= element("canvas", { width: n, height: n }));
  canvas.getContext("2d").putImageData(image, 0, 0);
  const [x, y] = [plot.px(range[0]), plot.py(range[3])];
  plot.ctx.drawImage(canvas, 0.5, 0.5, n - 1, n - 1, x, y, plot.px(range[1]) - x, plot.py(range[2]) - y);
}

export function hatchPattern({ ctx, theme }) {
  if (hatches[theme.veil]) return hatches[theme.veil];
  const canvas = element("canvas", { width: 10, height: 10 }), pen = canvas.getContext("2d");
  pen.fillStyle = theme.veil;
  pen.fillRect(0, 0, 10, 10);
  pen.fillStyle = theme.hatch;
  for (let i = 0; i < 10; i++) pen.fillRect(i, 9 - i, 1, 1);
  return (hatches[theme.veil] = ctx.createPattern(canvas, "repeat"));
}

/** The point of a curve that is farthest from the edges and from the labels already placed. */
function labelPlace(plot, ends, taken) {
  let best = null, bestRoom = -Infinity;
  for (let i = 0; i < ends.length; i += 3) {
    const [x, y] = ends[i];
    const edge = Math.min(x - plot.left, plot.right - x, y - plot.top, plot.bottom - y);
    const apart = Math.min(90, ...taken.map(([u, v]) => Math.hypot(x - u, y - v)));
    const room = apart - Math.abs(edge - 60) * (edge < 60 ? 1 : 0.1);
    if (room > bestRoom) [best, bestRoom] = [ends[i], room];
  }
  return best;
}

function paintCurves(plot, ground, contours) {
  const taken = [];
  let pieces = 0;
  const curves = ground.constraints.map((constraint) => {
    const { path, ends } = contours.lines(constraint.outline, [0]), place = labelPlace(plot, ends, taken);
    pieces += ends.length / 2;
    if (place) taken.push(place);
    return { ...constraint, path, place };
  }).filter(({ place }) => place);
  const strength = quietness(pieces, ground.n, CALM_CURVES);
  plot.ctx.globalAlpha = strength ** 0.7;
  for (const { path, equality } of curves) plot.stroke(path, plot.theme.ink, Math.max(1, strength * (equality ? 2.6 : 1.6)));
  plot.ctx.globalAlpha = 1;
  for (const { name, place } of curves) plot.text(name, ...place, { size: 16, bold: true, halo: true });
  return curves.map((curve) => ({ ...curve, strength }));
}

function paintGraph(plot, ground, sign) {
  const path = new Path2D();
  for (let i = 0; i < ground.n; i++) {
    const point = [plot.px(ground.node(i)[0]), plot.py(sign * ground.f[i])];
    if (Number.isFinite(ground.f[i - 1])) path.lineTo(...point); else path.moveTo(...point);
  }
  plot.stroke(path, plot.theme.grey, 2.5);
}

/** Returns the constraint curves in view. `graph` is the sign with which f is drawn upwards, or 0. `felt`, if given, takes the place of f, and `backdrop` of all shading. */
export function paintLandscape(plot, ground, { shown, felt, tolerance, graph, backdrop, only }) {
  const { ctx, theme } = plot, contours = new Contours(plot, ground);
  if (backdrop) {
    paintBackdrop(plot, backdrop);
    return shown("constraints") ? paintCurves(plot, ground, contours) : [];
  }
  const levels = quantiles(ground.f, LEVEL_COUNT), top = levels.length - 1;
  ground.levels = [...levels];
  // The levels of f stay, so that walls are seen to steepen against them.
  if (felt) levels.push(...wallLevels(felt, levels));
  paintShading(plot, ground, felt ?? ground.f, levels, top);
  if (graph) paintGraph(plot, ground, graph);
  else if (shown("level lines")) {
    ctx.lineCap = "butt";
    const { path, ends } = contours.lines(felt ?? ground.f, levels.slice(1));
    ctx.globalAlpha = quietness(ends.length / 2, ground.n, CALM_LEVELS);
    plot.stroke(path, theme.level, 1 / plot.scale);
    ctx.globalAlpha = 1;
    ctx.lineCap = "round";
  }
  const infeasible = new Path2D();
  for (const { index, values, equality } of ground.constraints) {
    if (only === null ? !equality : index === only) contours.addRegion(infeasible, values, 0);
  }
  if (!felt && shown("infeasible")) {
    ctx.fillStyle = hatchPattern(plot);
    ctx.fill(infeasible);
  }
  ground.tolerated = !felt && (!shown("equality met") || paintTolerances(plot, ground, contours));
  if (!felt && tolerance > 0 && shown("ε band")) {
    ctx.save();
    if (!ground.constraints.some(({ equality }) => equality)) ctx.clip(infeasible);
    ctx.fillStyle = theme.band;
    ctx.fill(contours.addRegion(new Path2D(), ground.violation.map((value) => -value), -tolerance));
    ctx.restore();
  }
  return shown("constraints") ? paintCurves(plot, ground, contours) : [];
}
