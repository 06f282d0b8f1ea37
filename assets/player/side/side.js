// The column beside the stage: figures, charts, legend and tables, all following the playhead.
import { SIDE_PANELS } from "../extensions.js";
import { fillBackdropKey } from "../ground/backdrop.js";
import { ConstraintBars, convergenceChart, seriesCharts } from "./charts.js";
import { ColourKey } from "./colour_key.js";
import { fillLegend } from "./legend.js";
import { rowsOf } from "../stage/members.js";
import { asWritten, element, formatCount, formatNumber, objectiveName, setText } from "../canvas/text.js";
import { groupColour } from "../canvas/theme.js";

/** [label, value] pairs for one frame. */
function figuresAt({ plane }, { frames, members, cast }, frame) {
  const f = frames.bestF[frame], violation = frames.bestViolation[frame];
  const [first, end] = rowsOf(members, frames.snapshot[frame]);
  const feasible = members.violation.subarray(first, end).filter((value) => value === 0).length;
  const name = objectiveName(plane), best = plane.negated ? `largest ${name}` : plane.bestF === null ? `best ${name} found` : `best ${name}`;
  const error = f - plane.bestF, beyond = error < -1e-9 * Math.max(1, Math.abs(plane.bestF));
  let second = ["optimum", "unknown"];
  if (violation > 0) second = ["least violation", formatNumber(violation, 3)];
  else if (plane.bestF !== null) second = [beyond ? `${plane.negated ? "above" : "below"} the best known` : "to optimum", formatNumber(Math.abs(error), 2)];
  return [
    [best, violation > 0 ? "none feasible" : formatNumber(asWritten(plane, f), 7)],
    second,
    plane.constraints.length ? ["feasible", `${feasible} of ${end - first}`] : [cast, `${end - first}`],
    ["evaluations", formatCount(frames.evaluations[frame])],
  ];
}

function tableNode([title, columns, rows, groups], theme) {
  const cell = (text, group) => element("td", group >= 0
    ? { style: `background:color-mix(in srgb, ${groupColour(theme, group)} 32%, transparent)` } : {}, text);
  return element("table", {},
    element("caption", {}, title),
    element("tr", {}, ...columns.map((name) => element(name ? "th" : "td", {}, name))),
    ...rows.map((row, r) => element("tr", {}, ...row.map((text, c) => cell(text, groups?.[r]?.[c] ?? -1)))));
}

export class Side {
  constructor(player) {
    this.player = player;
    this.figures = element("dl", { class: "ol-figures" });
    this.legend = element("div", { class: "ol-legend", role: "group", "aria-label": "Layers" });
    this.backdropKey = element("div", { class: "ol-backdrop-key" });
    this.colourKey = new ColourKey();
    this.tables = element("div", { class: "ol-tables" });
    this.chartArea = element("div", { class: "ol-charts" });
    this.node = element("div", { class: "ol-side", tabindex: "0", role: "group", "aria-label": "Figures and legend" },
      this.figures, this.chartArea, this.backdropKey, this.colourKey.node, this.legend, this.tables);
  }

  /** Called when the scene, the theme, the view or a layer changes. */
  rebuild() {
    const { player } = this, { panels, plane, options } = player.scene, alone = panels.length === 1;
    const curve = options.figures ? [convergenceChart(player)] : [];
    const extras = alone ? seriesCharts(player) : [];
    if (alone && plane.constraints.length && plane.projected) extras.unshift(new ConstraintBars(player));
    this.charts = [...curve, ...SIDE_PANELS.map((make) => make(player)).filter(Boolean), ...extras];
    this.figures.replaceChildren(...Array.from({ length: options.figures ? (alone ? 4 : 1) : 0 },
      () => element("div", {}, element("dt"), element("dd"))));
    this.chartArea.replaceChildren(...this.charts.map(({ node }) => node));
    // Room for the longest table stays free, so that nothing jumps when one appears.
    const lines = Object.values(alone ? panels[0].tables : {}).map((tables) => tables.reduce((sum, table) => sum + table[2].length + 2, 0));
    this.tables.style.setProperty("--ol-lines", Math.max(0, ...lines));
    const further = this.chartArea.querySelectorAll("canvas").length - 1;
    this.node.classList.toggle("ol-busy", further > 0 || lines.length > 0);
    this.node.classList.toggle("ol-crowded", further > 1 || lines.length > 0);
    fillBackdropKey(this.backdropKey, player);
    this.legend.style.minHeight = "";
    this.drawnAt = null;
  }

  /** For a draft: a new curve on the canvas that is there. */
  redraft() {
    const [old] = this.charts;
    if (this.player.scene.options.figures) {
      const fresh = convergenceChart(this.player), [before, after] = [old, fresh].map(({ node }) => node.firstChild);
      if (before.textContent !== after.textContent) before.replaceWith(after);
      this.charts[0] = Object.assign(fresh, { plot: old.plot, node: old.node });
    }
    this.drawnAt = null;
  }

  draw() {
    const { player } = this, { scene, timeline } = player;
    const pictures = player.stages.map(({ drawnFor }) => drawnFor).join();
    if (pictures !== this.keyedFor) {
      fillLegend(this.legend, player);
      this.colourKey.draw(player);
      // A panel of words may depend on what the camera sees, and is cheap to ask.
      for (const chart of this.charts) if (!chart.node.querySelector("canvas")) chart.draw(player);
    }
    this.keyedFor = pictures;
    const key = `${timeline.index} ${timeline.playing} ${this.chartArea.clientWidth} ${this.chartArea.clientHeight}`;
    if (key === this.drawnAt) return;
    this.drawnAt = key;
    const frames = scene.panels.map((_, k) => timeline.moment(k).frame);
    const spent = Math.max(...scene.panels.map((panel, k) => panel.frames.evaluations[frames[k]]));
    const figures = frames.length === 1 ? figuresAt(scene, scene.panels[0], frames[0]) : [["evaluations", formatCount(spent)]];
    [...this.figures.children].forEach((node, k) => figures[k].forEach((text, i) => setText(node.children[i], text)));
    const tables = frames.length === 1 ? scene.panels[0].tables[frames[0]] ?? [] : [];
    this.tables.replaceChildren(...tables.map((table) => tableNode(table, player.theme)));
    for (const chart of this.charts) if (!(player.drafting && chart.ofSeries)) chart.draw(player);
  }
}
