// The legend, whose entries switch layers on and off.
import { OVERLAYS } from "../extensions.js";
import { hatchPattern } from "../ground/landscape.js";
import { MARK_PAINTERS } from "../stage/marks.js";
import { Plot } from "../canvas/plot.js";
import { drawSymbol } from "../canvas/symbols.js";
import { element } from "../canvas/text.js";
import { drawBest, drawOptimum, VIEWS } from "../stage/views.js";

const SWATCH_SHAPES = {
  points: [[15, 10]], lines: [[3, 10], [27, 10]], arrows: [[3, 10], [28, 10]], boxes: [[5, 4], [25, 16]],
  ellipses: [[15, 10], [26, 10], [15, 3]], labels: [[4, 21]],
};

function layerEntry(layer) {
  return [layer.name, layer.name, (plot) => MARK_PAINTERS[layer.kind](plot, SWATCH_SHAPES[layer.kind], {
    layer, colour: plot.theme[layer.colour], size: Math.min(layer.size, layer.symbol === "flash" ? 0.7 : 1), text: "1",
  })];
}

const patch = (fill) => (plot) => {
  plot.ctx.fillStyle = fill(plot);
  plot.ctx.fillRect(3, 2, 24, 16);
  plot.ctx.strokeStyle = plot.theme.grey;
  plot.ctx.strokeRect(3.5, 2.5, 23, 15);
};

/** [switch, label, swatch painter] for all that the current view can show. */
function legendEntries({ scene, view, stages: [stage], timeline }) {
  const { frame } = timeline.moment(0);
  if (stage.takeover) return stage.takeover.legend(stage, frame);
  const { plane, panels, layers, options, backdrop } = scene, map = VIEWS[view]?.map, constrained = plane.constraints.length > 0;
  const planeName = map ? "variables" : view, { cast } = panels[0];
  const own = layers.filter((layer, k) => layer.plane === planeName
    && layers.findIndex(({ name, plane: other }) => name === layer.name && other === planeName) === k).map(layerEntry);
  if (view === "design") return own;
  const named = panels.every((panel) => panel.cast === cast) ? cast : "members";
  const hatched = options.sides_of === null ? plane.inequalities > 0 && "infeasible ground" : `${plane.constraints[options.sides_of]} > 0`;
  const several = view === "objectives" && plane.objectives.length > 1;
  return [
    ["members", constrained ? `${named} (${view === "parallel" ? "dashed" : "hollow"}: infeasible)` : named, (plot) => {
      if (view === "parallel") {
        plot.line(2, 6, 28, 6, plot.theme.blue, 2);
        return constrained && plot.line(2, 14, 28, 14, plot.theme.blue, 2, true);
      }
      drawSymbol(plot, "circle", constrained ? 8 : 15, 10, { colour: plot.theme.blue });
      return constrained && drawSymbol(plot, "circle", 22, 10, { colour: plot.theme.blue, hollow: true });
    }],
    options.figures && !several && ["best so far", "best so far", (plot) => drawBest(plot, 15, 11)],
    plane.optima.length > 0 && !several && ["optimum", plane.projected && map ? "optimum, projected" : "optimum", (plot) => {
      plot.scale = 0.6;
      drawOptimum(plot, 15, 10);
    }],
    view === "landscape" && hatched && !backdrop && ["infeasible", hatched, patch(hatchPattern)],
    map && constrained && ["constraints", "constraint curves", (plot) => plot.line(3, 14, 27, 6, plot.theme.ink, 2)],
    ["landscape", "objectives"].includes(view) && panels.some(({ frames }) => frames.tolerance?.some((value) => value > 0))
      && ["ε band", "ε band", patch((plot) => plot.theme.band)],
    view === "felt" && ["lowest as felt", "lowest as felt", (plot) => drawSymbol(plot, "triangle", 15, 12, { colour: plot.theme.red })],
    ...own,
    ...(map ? OVERLAYS.flatMap((overlay) => overlay.legend(stage, frame)) : []),
    ...(map ? layers.filter((layer) => layer.plane === "inset").slice(0, 1).map(layerEntry) : []),
    map && options.figures && ["trails", "trails", (plot) => {
      plot.ctx.globalAlpha = 0.5;
      plot.line(3, 13, 27, 7, plot.theme.blue, 2.4);
    }],
    map && !plane.graph && !backdrop && ["level lines", "level lines of f", (plot) => [6, 13].map((y) => plot.line(3, y + 2, 27, y - 1, plot.theme.grey, 0.8))],
  ].filter(Boolean);
}

export function fillLegend(node, player) {
  const wanted = legendEntries(player);
  const key = JSON.stringify([wanted.map(([name, label]) => [label, player.shown(name)]), player.scene.layers, player.theme, player.scale]);
  if (node.drawnFor === key) return;
  node.drawnFor = key;
  const focused = node.contains(document.activeElement) ? document.activeElement.dataset.layer : null;
  node.replaceChildren();
  const entries = wanted.map(([name, label, paint]) => {
    const plot = new Plot({ "aria-hidden": "true" });
    const button = element("button", {
      type: "button", "aria-pressed": player.shown(name), "data-layer": name, title: `Show or hide: ${label}`,
      onclick: () => player.toggleLayer(name),
    }, plot.canvas, element("span", {}, label));
    node.append(button);
    return { name, button, plot, paint };
  });
  // Measuring a swatch lays the page out, which happens once if all are in place first.
  for (const { name, button, plot, paint } of entries) {
    plot.begin({ theme: player.theme, scale: 1 }, [0, 0, 0, 0]);
    plot.ctx.scale(plot.width / 30, plot.height / 20);
    paint(plot);
    if (name === focused) button.focus();
  }
}
