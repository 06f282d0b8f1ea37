// With more than two variables, a search for a boundary is drawn on a plane that holds it.
import { clamp, formatNumber } from "../canvas/text.js";
import { OVERLAYS, TAKEOVERS } from "../extensions.js";
import { Contours } from "../ground/contours.js";
import { hatchPattern } from "../ground/landscape.js";
import { MARK_PAINTERS } from "../stage/marks.js";
import { BRACKET_WIDTH, drawCuts, drawMagnified, drawSearchPoint, MAGNIFIED_HEIGHT } from "./bracket.js";
import { drawProfile, MOST_MARKED_CROSSINGS, subplot } from "./profile.js";
import { crossingsOf, profilePoints, progressAt } from "./search.js";
/** @import { LegendEntry } from "../extensions.js" */
/** @import { Progress, Search } from "./search.js" */

const SECTION_MARGINS = [50, 24, 12, 4];
/** Room under the plane for the profile's title, and under the profile for its ticks. */
const PROFILE_GAP = 24;
const PLANE_SHARE = 0.58;
const SECTION_LEVELS = 5;

/**
 * Covers what lies beyond the box, which an oblique plane meets in a polygon.
 * @param {any} plot
 * @param {ArrayLike<number>} outline
 * @returns {Path2D} what it covered, by the even-odd rule
 */
function coverBeyondBox(plot, outline) {
  const edge = new Path2D(), beyond = new Path2D();
  for (let i = 0; i < outline.length; i += 2) edge.lineTo(plot.px(outline[i]), plot.py(outline[i + 1]));
  edge.closePath();
  beyond.rect(0, 0, plot.width, plot.height);
  beyond.addPath(edge);
  plot.ctx.fillStyle = plot.theme.paper;
  plot.ctx.fill(beyond, "evenodd");
  plot.stroke(edge, plot.theme.grey, 1.5);
  return beyond;
}

/**
 * @param {any} plot
 * @param {Search} search
 * @param {(layer: string) => boolean} shown
 */
function paintSection(plot, { grid, side, outline, span }, shown) {
  const { ctx, theme } = plot, contours = new Contours(plot, { range: span, n: side });
  ctx.fillStyle = `rgb(${theme.low})`;
  ctx.fillRect(0, 0, plot.width, plot.height);
  ctx.fillStyle = hatchPattern(plot);
  if (shown("infeasible")) ctx.fill(contours.addRegion(new Path2D(), grid, 0));
  const largest = grid.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
  const levels = Array.from({ length: 2 * SECTION_LEVELS - 1 }, (_, k) => largest * ((k + 1) / SECTION_LEVELS - 1));
  if (shown("level lines")) plot.stroke(contours.lines(grid, levels).path, theme.level, 1);
  if (shown("constraints")) plot.stroke(contours.lines(grid, [0]).path, theme.pink, 4);
  coverBeyondBox(plot, outline);
}

/**
 * @param {any} plot
 * @param {Progress} progress
 * @param {(point: number) => [number, number]} place
 * @param {(layer: string) => boolean} shown
 */
function drawGradientSteps(plot, { search, newest, done }, place, shown) {
  for (let i = 1; i <= newest && shown("gradient steps"); i++) {
    MARK_PAINTERS.arrows(plot, [place(i - 1), place(i)], { layer: {}, colour: plot.theme.ink, size: 1.5 });
  }
  if (shown("starting points")) drawSearchPoint(plot, "starting points", place(0));
  if (done && shown("boundary points")) drawSearchPoint(plot, "boundary points", place(newest));
  for (const i of new Set([0, newest])) {
    const [x, y] = place(i), reading = `${search.name} = ${formatNumber(search.values[i], 3)}`;
    plot.text(reading, x - 8, y + (i ? -22 : 22) * plot.scale, { size: 16, bold: true, halo: true, align: i ? "center" : "left" });
  }
}

/**
 * The plane above, and below it on the same scale the profile and the magnified bracket.
 * @param {any} stage
 * @param {{ frame: number }} moment
 */
function drawSection({ ground, live, panel, player }, { frame }) {
  const progress = progressAt(panel, frame), { shown } = player;
  if (!progress || !ground.begin(player, SECTION_MARGINS) || !live.begin(player, SECTION_MARGINS)) return;
  const { search, kept, done } = progress, { span } = search, { scale, theme, top, left, right } = live, gap = PROFILE_GAP * scale;
  const strip = live.bottom - top > 330 * scale ? MAGNIFIED_HEIGHT * scale : 0, foot = live.bottom - strip - gap;
  const unit = (right - left) / (span[1] - span[0]);
  const height = Math.min(unit * (span[3] - span[2]), search.bracketed ? PLANE_SHARE * (foot - top - gap) : live.bottom - top);
  const [under, plane] = [ground, live].map((plot) => subplot(plot, { bottom: top + height }));
  for (const plot of [under, plane]) plot.setRange([span[0], span[1], -height / unit / 2, height / unit / 2]);
  under.clipped(() => paintSection(under, search, shown));
  under.axes([], { xTicks: [], yTicks: [] });

  /** @type {(words: string, y: number) => void} */
  const title = (words, y) => live.text(words, left, y - 11 * scale, { size: right - left < 340 ? 12 : 15, bold: true, align: "left" });
  /** @type {(point: number) => [number, number]} */
  const place = (i) => [plane.px(search.s[i]), plane.py(search.t[i])];
  const times = Math.round(1.2 / (span[1] - span[0])), about = times > 1 ? `×${times} where the cuts end` : `in ${player.scene.plane.variables.length} variables`;
  title(`A plane through ${search.bracketed ? "a and b" : "the steps"}, ${about}`, top);
  if (!search.bracketed) {
    drawGradientSteps(plane, progress, place, shown);
    return;
  }
  /** @type {(ends: number[], width: number, dashed?: boolean) => void} */
  const segment = (ends, width, dashed) => plane.line(...ends.flatMap((i) => [clamp(place(i)[0], left, right), plane.py(0)]), theme.ink, width, dashed);
  if (shown("pairs")) segment([0, 1], 1.5, true);
  if (shown("bracket") && !done) segment(kept, BRACKET_WIDTH);
  // The grid can miss a boundary that hugs a wall of the box; the profile does not.
  const crossings = crossingsOf(profilePoints(search)).filter((s) => s >= span[0] && s <= span[1]);
  for (const s of shown("constraints") && crossings.length <= MOST_MARKED_CROSSINGS ? crossings : []) {
    plane.line(plane.px(s), plane.py(0) - 14 * scale, plane.px(s), plane.py(0) + 14 * scale, theme.pink, 3);
  }
  drawCuts(plane, progress, place, shown);
  title(`${search.name} along that segment`, plane.bottom + gap);
  drawProfile(subplot(live, { top: plane.bottom + gap, bottom: foot }), progress, shown);
  if (strip) drawMagnified(subplot(live, { top: foot + gap }), progress);
}

/**
 * @param {any} stage
 * @param {number} frame
 * @returns {LegendEntry[]}
 */
function sectionLegend({ panel }, frame) {
  const progress = progressAt(panel, frame);
  if (!progress) return [];
  const { search: { name, bracketed }, steps, done } = progress;
  /** @type {(layer: string, label: string, colour: string, width: number, dashed?: boolean) => LegendEntry} */
  const line = (layer, label, colour, width, dashed) => [layer, label, (plot) => plot.line(3, 10, 27, 10, plot.theme[colour], width, dashed)];
  /** @type {(layer: string) => LegendEntry} */
  const point = (layer) => [layer, layer, (plot) => drawSearchPoint(plot, layer, [15, 11], 0.8)];
  /** @type {(LegendEntry | false)[]} */
  const entries = [
    line("constraints", `boundary, ${name} = 0`, "pink", 4),
    ["infeasible", `${name} > 0`, (plot) => {
      plot.ctx.fillStyle = hatchPattern(plot);
      plot.ctx.fillRect(3, 2, 24, 16);
    }],
    line("level lines", `level lines of ${name}`, "grey", 0.8),
    ...(bracketed ? [point("inside end, a"), point("outside end, b"), line("pairs", "pair", "ink", 1.5, true)] : [point("starting points")]),
    bracketed && !done && line("bracket", "bracket", "ink", BRACKET_WIDTH),
    bracketed && steps > 1 && point("earlier cuts"),
    bracketed && steps > 0 && !done && point("newest cut"),
    !bracketed && steps > 0 && line("gradient steps", "gradient steps", "ink", 3),
    done && point("boundary points"),
  ];
  return entries.filter((entry) => entry !== false);
}

TAKEOVERS.push({ covers: ({ panel }, frame) => Boolean(progressAt(panel, frame)?.search.grid), draw: drawSection, legend: sectionLegend });

// The Boundary lab draws a whole scene on one such plane.
OVERLAYS.push({
  draw: ({ live, curves, panel, player: { scene } }, { frame }) => {
    if (!scene.outline) return;
    live.clipped(() => {
      // The marks stay on top; only the constraint worked on, which is among them, is rubbed out there.
      live.ctx.globalCompositeOperation = "destination-over";
      live.ctx.clip(coverBeyondBox(live, scene.outline), "evenodd");
      live.ctx.globalCompositeOperation = "source-over";
      const target = curves.find((/** @type {{ index: number }} */ { index }) => index === panel.frames.target[frame]);
      if (target) live.stroke(target.path, live.theme.paper, 6);
    }, 2);
  },
  legend: () => [],
});
