// The legend, whose entries switch layers on and off.
import { OVERLAYS } from "../extensions.js";
import { hatchPattern } from "../ground/landscape.js";
import { drawGhosts } from "../stage/ghost.js";
import { drawPointer, rowsOf } from "../stage/members.js";
import { layersIn, MARK_PAINTERS } from "../stage/marks.js";
import { Plot } from "../canvas/plot.js";
import { drawSymbol } from "../canvas/symbols.js";
import { element } from "../canvas/text.js";
import { groupColour } from "../canvas/theme.js";
import { drawBest, drawOptimum, VIEWS } from "../stage/views.js";

const SWATCH_SHAPES = {
  points: [[15, 10]], lines: [[3, 10], [27, 10]], arrows: [[3, 10], [28, 10]], boxes: [[5, 4], [25, 16]],
  ellipses: [[15, 10], [26, 10], [15, 3]], labels: [[4, 21]],
};

/** One entry for layers of one name, with their looks side by side. */
function layerEntry(looks) {
  const [{ name }] = looks, drawn = looks.some(({ kind }) => kind !== "labels") ? looks.filter(({ kind }) => kind !== "labels") : looks.slice(0, 1);
  const lines = drawn.filter(({ kind }) => kind !== "points"), points = drawn.filter(({ kind }) => kind === "points");
  return [name, name, (plot) => {
    const paint = (layer, shape, size) => MARK_PAINTERS[layer.kind](plot, shape, { layer, colour: plot.theme[layer.colour], size, text: "1" });
    lines.forEach((layer, k) => paint(layer, SWATCH_SHAPES[layer.kind].map(([x, y]) => [x, y + (k - (lines.length - 1) / 2) * (12 / lines.length)]), Math.min(layer.size, 1.4)));
    points.forEach((layer, k) => paint(layer, [[(30 * (k + 0.5)) / points.length, 10]], Math.min(layer.size, layer.symbol === "flash" || drawn.length > 1 ? 0.72 : 1)));
  }, JSON.stringify(drawn)];
}

/** The layers that this frame has marks on, in the order in which the run first used them. */
function markEntries({ scene: { layers }, stages, timeline }, planes) {
  const numbers = stages.flatMap(({ panel: { marks, design } }, k) => {
    const { frame } = timeline.moment(k);
    return [...(planes.includes("design") ? layersIn(design.marks, Math.max(0, design.frames.findLastIndex((start) => start <= frame))) : layersIn(marks, frame))];
  });
  const drawn = layers.filter((layer, number) => numbers.includes(number) && planes.includes(layer.plane));
  return [...new Set(layers.map(({ name }) => name))].map((name) => drawn.filter((layer) => layer.name === name))
    .filter((looks) => looks.length).map(layerEntry);
}

const patch = (fill) => (plot) => {
  plot.ctx.fillStyle = fill(plot);
  plot.ctx.fillRect(3, 2, 24, 16);
  plot.ctx.strokeStyle = plot.theme.grey;
  plot.ctx.strokeRect(3.5, 2.5, 23, 15);
};

/** [switch, label, swatch painter, what else the swatch depends on] for all that is drawn now. What comes and goes most is last. */
function legendEntries(player) {
  const { scene: { plane, panels, options, backdrop }, view, stages, timeline } = player, [stage] = stages;
  const frames = stages.map((_, k) => timeline.moment(k).frame);
  if (stages.every(({ takeover }) => takeover)) return stage.takeover.legend(stage, frames[0]);
  if (view === "design") return markEntries(player, ["design"]);
  const map = VIEWS[view]?.map, constrained = plane.constraints.length > 0, { cast } = panels[0];
  const inView = (name) => !map || stages.some((each) => each.inView.has(name));
  const named = panels.every((panel) => panel.cast === cast) ? cast : "members";
  const hatched = options.sides_of === null ? "infeasible ground" : `${plane.constraints[options.sides_of]} > 0`;
  const several = view === "objectives" && plane.objectives.length > 1, trails = player.trailsOf(panels[0]);
  const grouped = panels.some(({ members, frames: { snapshot } }, k) => members.group?.subarray(...rowsOf(members, snapshot[frames[k]])).some(Boolean));
  return [
    ["members", constrained ? `${named} (${view === "parallel" ? "dashed" : "hollow"}: infeasible)` : named, (plot) => {
      if (view === "parallel") {
        plot.line(2, 6, 28, 6, plot.theme.blue, 2);
        return constrained && plot.line(2, 14, 28, 14, plot.theme.blue, 2, true);
      }
      drawSymbol(plot, "circle", constrained ? 8 : 15, 10, { colour: plot.theme.blue });
      return constrained && drawSymbol(plot, "circle", 22, 10, { colour: plot.theme.blue, hollow: true });
    }, view],
    grouped && ["groups", "a colour per group", (plot) => [0, 1, 2].map((k) => drawSymbol(plot, "circle", 6 + 9 * k, 10, { colour: groupColour(plot.theme, k), size: 0.8 }))],
    map && inView("level lines") && !plane.graph && !backdrop
      && ["level lines", "level lines of f", (plot) => [6, 13].map((y) => plot.line(3, y + 2, 27, y - 1, plot.theme.grey, 0.8))],
    view === "landscape" && inView("infeasible") && !backdrop && ["infeasible", hatched, patch(hatchPattern)],
    map && inView("constraints") && ["constraints", "constraint curves", (plot) => plot.line(3, 14, 27, 6, plot.theme.ink, 2)],
    view === "landscape" && inView("equality met") && ["equality met", "equality counts as met", patch((plot) => plot.theme.met)],
    options.figures && !several && inView("best so far") && ["best so far", "best so far", (plot) => {
      if (view !== "parallel") return drawBest(plot, 15, 11);
      return [["#16202b", 5.5], [plot.theme.gold, 3.5]].map((pen) => plot.line(4, 10, 26, 10, ...pen));
    }, view],
    plane.optima.length > 0 && !several && inView("optimum") && ["optimum", plane.projected && map ? "optimum, projected" : "optimum", (plot) => {
      plot.scale = 0.6;
      drawOptimum(plot, 15, 10);
    }],
    ["landscape", "objectives"].includes(view) && !several && panels.some((panel, k) => panel.frames.tolerance?.[frames[k]] > 0)
      && ["ε band", "tolerated for now (ε)", patch((plot) => plot.theme.band)],
    view === "felt" && ["lowest as felt", "best with penalty", (plot) => drawSymbol(plot, "triangle", 15, 12, { colour: plot.theme.red })],
    map && inView("run before") && ["run before", "the run before", (plot) => drawGhosts(plot, [[9, 12], [21, 8]])],
    ...(map ? OVERLAYS.flatMap((overlay) => overlay.legend(stage, frames[0])) : []),
    map && options.figures && inView("trails") && ["trails", panels.some(({ glides }) => glides) ? "trails" : "earlier places", (plot) => {
      plot.ctx.globalAlpha = 0.55;
      if (panels.some(({ glides }) => glides)) plot.line(3, 13, 27, 7, plot.theme.blue, trails === "short" ? 2.4 : 1.5);
      else [[7, 12], [15, 7], [23, 11]].forEach(([x, y]) => plot.line(x, y, x + 0.1, y, plot.theme.blue, 4.5));
    }, trails],
    ...markEntries(player, map ? ["variables", "inset"] : [view]),
    ...(map ? stages.flatMap(({ story }) => story) : []),
    map && inView("target") && ["target", "constraint worked on", (plot) => plot.line(3, 14, 27, 6, plot.theme.pink, 4)],
    map && player.shown("members") && stages.some(({ heads, live }) => heads.some(({ x, y }) => !live.holds(x, y, 4))) && ["out of view", "one out of view", (plot) => {
      drawPointer(Object.assign(plot, { right: 20 }), 99, 10, plot.theme.blue);
    }],
  ].filter(Boolean).filter(([name], k, all) => all.findIndex(([other]) => other === name) === k);
}

/** Buttons that stay keep their place in the page, so that a click or the focus is not lost while the run plays. */
export function fillLegend(node, player) {
  const style = `${player.theme.ink} ${player.scale}`;
  if (node.buttons?.style !== style) node.buttons = Object.assign(new Map(), { style });
  const fresh = [], wanted = legendEntries(player).map(([name, label, paint, look]) => {
    const key = `${name} ${label} ${look}`;
    if (!node.buttons.has(key)) {
      const plot = new Plot({ "aria-hidden": "true" });
      fresh.push([plot, paint, key]);
      node.buttons.set(key, element("button", {
        type: "button", "data-layer": name, title: `Show or hide: ${label}`, onclick: () => player.toggleLayer(name),
      }, plot.canvas, element("span", {}, label)));
    }
    const button = node.buttons.get(key);
    if (button.ariaPressed !== `${player.shown(name)}`) button.setAttribute("aria-pressed", player.shown(name));
    return button;
  });
  if (wanted.length === node.children.length && wanted.every((button, k) => node.children[k] === button)) return;
  for (const button of [...node.children]) if (!wanted.includes(button)) button.remove();
  wanted.forEach((button, k) => node.children[k] === button || node.insertBefore(button, node.children[k] ?? null));
  // Measuring a swatch lays the page out, which happens once if all are in place first.
  for (const [plot, paint, key] of fresh) {
    plot.begin({ theme: player.theme, scale: 1 }, [0, 0, 0, 0]);
    if (!plot.width) node.buttons.delete(key);
    plot.ctx.scale(plot.width / 30, plot.height / 20);
    paint(plot);
  }
  // It never shrinks back, or the charts would jump about.
  node.style.minHeight = `${node.offsetHeight}px`;
}
