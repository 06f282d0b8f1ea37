// The small charts beside the stage. Each draws itself for the current frames.
import { rowsOf } from "../stage/members.js";
import { extent, Plot } from "../canvas/plot.js";
import { drawSymbol } from "../canvas/symbols.js";
import { asWritten, element, formatCount, formatNumber, objectiveName, roundTicks } from "../canvas/text.js";
import { groupColour } from "../canvas/theme.js";

const CHART_MARGINS = [46, 6, 18, 21];
const SMALLEST_ERROR = 1e-12;

class Chart {
  constructor(title, kind, ...key) {
    this.plot = new Plot({ role: "img", "aria-label": title });
    this.node = element("figure", { class: `ol-chart ${kind}` }, element("figcaption", { title }, title, ...key), this.plot.canvas);
  }
}

const keyEntry = (colour, name) => element("span", { class: "ol-key" }, element("i", { style: `background:${colour}` }), name);

/** Lines against evaluations: `{ panel, evaluations, values, colour }`, with NaN where there is nothing to draw.
 * Behind them lie the `earlier` lines of the run before, and the `band` of other seeds: its lower and upper line. */
class LineChart extends Chart {
  constructor({ title, kind, lines, logarithmic = false, ofSeries = false, steps = false, dots = false, gap = "", key = [], earlier = [], band = [] }) {
    super(title, kind, ...key);
    Object.assign(this, { logarithmic, ofSeries, steps, dots, gap });
    const scaled = (line) => ({ ...line, heights: logarithmic ? line.values.map(Math.log10) : line.values });
    [this.lines, this.earlier, this.band] = [lines, earlier, band].map((each) => each.map(scaled));
    const [low, high] = extent([...this.lines, ...this.earlier, ...this.band].flatMap(({ heights }) => [...heights]), 0.08);
    const spare = Math.max(0, (logarithmic ? 0.5 : 1e-3 * Math.abs(high)) - (high - low)) / 2;
    this.heights = [low - spare, high + spare];
  }

  yTicks() {
    const { bottom, top, scale } = this.plot, [low, high] = this.heights;
    const count = Math.max(2, (bottom - top) / (34 * scale));
    if (!this.logarithmic) return roundTicks(low, high, count);
    const powers = high - low > 2 ? roundTicks(low, high, Math.min(count, high - low)).map(([power]) => power)
      : [0, 1, 2].flatMap((k) => (count > 3 ? [1, 2, 5] : [1, 3]).map((digit) => Math.floor(low) + k + Math.log10(digit)));
    return powers.filter((power) => power >= low && power <= high).map((power) => [power, formatNumber(10 ** power, 1)]);
  }

  path(evaluations, heights, last) {
    const { plot } = this, path = new Path2D();
    let before = NaN;
    for (let i = 0; i <= last; i++) {
      if (!Number.isFinite(heights[i])) continue;
      const [x, y] = [plot.px(evaluations[i]), plot.py(heights[i])];
      if (this.dots) path.moveTo(x - 0.1, y);
      else if (this.steps) path.lineTo(x, before);
      path.lineTo(x, (before = y));
    }
    return path;
  }

  drawBehind() {
    const { plot, band: [low, high] } = this;
    if (low) {
      const [lower, upper] = [low, high].map(({ evaluations, heights }) => [...heights].flatMap((height, i) =>
        (Number.isFinite(low.heights[i]) ? [[plot.px(evaluations[i]), Number.isFinite(height) ? plot.py(height) : plot.top]] : [])));
      const area = new Path2D();
      for (const corner of [...lower, ...upper.reverse()]) area.lineTo(...corner);
      plot.ctx.globalAlpha = 0.2;
      plot.ctx.fillStyle = plot.theme.sky;
      plot.ctx.fill(area);
    }
    plot.ctx.globalAlpha = 0.7;
    for (const { evaluations, heights, colour } of this.earlier) plot.stroke(this.path(evaluations, heights, heights.length - 1), colour, 1.4, true);
    plot.ctx.globalAlpha = 1;
  }

  /** Until a point is feasible, progress is the fall of the least violation, on a scale of its own. */
  drawViolation({ evaluations, bestViolation }, end, frame, now) {
    const { plot } = this, powers = bestViolation.slice(0, end).map(Math.log10), [low, high] = extent(powers, 0.1);
    const heights = powers.map((power) => this.heights[0] + (0.15 + (0.85 * (power - low)) / (high - low)) * (this.heights[1] - this.heights[0]));
    const shown = Math.min(frame, end - 1), path = this.path(evaluations, heights, shown);
    if (Number.isFinite(heights[shown])) path.lineTo(Math.min(now, plot.px(evaluations[end])), plot.py(heights[shown]));
    plot.stroke(path, plot.theme.ink, 1.6, true);
    plot.text("violation", plot.px(evaluations[end]) - 4, plot.top + 10 * plot.scale, { size: 12, align: "right", halo: true });
  }

  draw(player) {
    const { plot } = this, { panels } = player.scene;
    if (!plot.begin(player, CHART_MARGINS)) return;
    const end = Math.max(...this.lines.map(({ evaluations }) => evaluations.at(-1)));
    plot.setRange([0, end, ...this.heights]);
    const xTicks = roundTicks(0, end, (plot.right - plot.left) / (85 * plot.scale)).map(([at]) => [at, formatCount(at)]);
    plot.axes([], { xTicks, yTicks: this.yTicks(), size: 12 });
    plot.clipped(() => this.drawBehind());
    for (const { panel, evaluations, heights, colour } of this.lines) {
      const shown = player.timeline.moment(panel).frame, spent = panels[panel].frames.evaluations[shown];
      const frame = this.steps ? evaluations.findLastIndex((each) => each <= spent) : shown;
      const start = heights.findIndex(Number.isFinite), now = plot.px(spent);
      if (this.gap && start > 0 && panels.length === 1) {
        const width = plot.px(evaluations[start]) - plot.left;
        plot.ctx.fillStyle = plot.theme.faint;
        plot.ctx.fillRect(plot.left, plot.top, width, plot.bottom - plot.top);
        if (width > plot.textWidth(this.gap, 12)) {
          plot.text(this.gap, plot.left + width / 2, plot.bottom - 10 * plot.scale, { size: 12 });
          this.drawViolation(panels[0].curve, start, frame, now);
        }
      }
      plot.ctx.globalAlpha = player.scene.options.start === "still" ? 0 : 0.38;
      plot.stroke(this.path(evaluations, heights, heights.length - 1), colour, this.dots ? 3 : 1.5);
      plot.ctx.globalAlpha = 1;
      const past = this.path(evaluations, heights, frame);
      if (this.steps && Number.isFinite(heights[frame])) past.lineTo(now, plot.py(heights[frame]));
      plot.stroke(past, colour, this.dots ? 3.5 : 2.4);
      plot.line(now, plot.top, now, plot.bottom, plot.theme.grey, 1);
      if (Number.isFinite(heights[frame])) drawSymbol(plot, "circle", now, plot.py(heights[frame]), { colour, size: 0.8 });
    }
  }
}

/** Only feasible points count as the best; a run without any shows its violation. */
export function convergenceChart({ scene: { panels, plane, options }, theme, ghost, band }) {
  const chart = (title, value, logarithmic, banded = true) => {
    const lines = (scene) => scene.panels.map(({ curve: { evaluations, bestF, bestViolation } }, panel) => ({
      panel, evaluations, colour: groupColour(theme, panel), values: bestF.map((f, i) => value(f, bestViolation[i], scene.plane)),
    }));
    const earlier = ghost ? lines(ghost).map((line) => (panels.length > 1 ? line : { ...line, colour: theme.grey })) : [];
    const edges = band && banded && options.start !== "still" ? [band.low, band.high] : [];
    return new LineChart({
      title, logarithmic, kind: "ol-curve", steps: true, gap: "none feasible", lines: lines({ panels, plane }), earlier,
      band: edges.map((edge) => ({ evaluations: band.evaluations, values: Array.from(edge, (f) => value(f ?? NaN, 0, plane)) })),
      key: [
        ...(earlier.length ? [element("span", { class: "ol-key" }, "╌ run before")] : []),
        ...(edges.length ? [keyEntry(`${theme.sky}55`, `${band.seeds} other seeds`)] : []),
      ],
    });
  };
  if (panels.every(({ curve }) => curve.bestViolation.at(-1) > 0)) return chart("Least violation", (f, violation) => violation, true, false);
  if (plane.bestF === null) return chart(`Best ${objectiveName(plane)}`, (f, violation) => (violation > 0 ? NaN : asWritten(plane, f)), false);
  return chart(`Best ${objectiveName(plane)} ${plane.negated ? "below" : "above"} the optimum`,
    (f, violation, { bestF }) => (violation > 0 ? NaN : Math.max(f - (bestF ?? NaN), SMALLEST_ERROR)), true);
}

export function seriesCharts({ scene: { panels }, theme }) {
  return Object.entries(panels[0].series).map(([title, named]) => {
    const lines = Object.entries(named).map(([name, values], k) => ({ name, values, evaluations: panels[0].frames.evaluations, panel: 0, colour: groupColour(theme, k) }));
    const finite = lines.flatMap(({ values }) => [...values].filter(Number.isFinite));
    const [low, high] = extent(finite, 0), logarithmic = low > 0 && high > 300 * low;
    return new LineChart({
      title, lines, logarithmic, ofSeries: true, kind: "ol-small", // Whole numbers that jump about are a choice among categories.
      dots: lines.length === 1 && high > low + 1 && finite.every(Number.isInteger) && finite.some((value, i) => value < finite[i - 1]),
      key: lines.length > 1 ? lines.slice(0, 6).map(({ colour, name }) => keyEntry(colour, name)) : [],
    });
  }).filter(({ lines }) => new Set(lines.flatMap(({ values }) => [...values].filter(Number.isFinite))).size > 1);
}

/** For each constraint, the share of members that meet it, lie on it, or violate it. */
export class ConstraintBars extends Chart {
  constructor({ theme }) {
    super("Members", "ol-bars", keyEntry(theme.faint, "satisfy"), keyEntry(theme.blue, "active"), keyEntry(theme.red, "violate"),
      element("span", { class: "ol-key" }, "▼ target"));
  }

  draw(player) {
    const { plot } = this, { panels: [{ members, frames }], plane: { constraints } } = player.scene, { theme } = player;
    if (!plot.begin(player, [2, 12, 2, 17])) return;
    const { frame } = player.timeline.moment(0), snapshot = frames.snapshot[frame], [first, end] = rowsOf(members, snapshot);
    plot.setRange([0, Math.max(constraints.length, 4), 0, end - first]);
    const every = Math.ceil((24 * plot.scale) / plot.perX);
    constraints.forEach((name, k) => {
      const at = snapshot * constraints.length + k, violate = members.violated[at], active = members.active[at];
      for (const [count, colour] of [[end - first, theme.faint], [violate + active, theme.blue], [violate, theme.red]]) {
        plot.ctx.fillStyle = colour;
        plot.ctx.fillRect(plot.px(k + 0.1), plot.py(count), 0.8 * plot.perX, count * plot.perY);
      }
      if (k % every === 0) plot.text(name, plot.px(k + 0.5), plot.bottom + 10 * plot.scale, { size: 12 });
      if (k === frames.target[frame]) plot.text("▼", plot.px(k + 0.5), plot.top - 5 * plot.scale, { colour: theme.pink });
    });
  }
}
