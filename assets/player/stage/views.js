// The flat views of one panel. Each draws on `stage.ground` only if that has changed, then on `stage.live`.
import { OVERLAYS } from "../extensions.js";
import { Ground, tileFor } from "../ground/ground.js";
import { drawGhosts, ghostsAt } from "./ghost.js";
import { drawMinimap } from "./minimap.js";
import { drawStory } from "./story.js";
import { drawInset } from "./inset.js";
import { paintLandscape } from "../ground/landscape.js";
import { drawMarks, markSpan } from "./marks.js";
import { drawMembers, memberColour, rowsOf } from "./members.js";
import { extent } from "../canvas/plot.js";
import { drawSymbol } from "../canvas/symbols.js";
import { asWritten, formatCount, formatNumber, roundTicks } from "../canvas/text.js";

const STAGE_MARGINS = [58, 8, 12, 24];
const EDGE_SLACK = 9;
// While the camera moves, the ground is painted on every frame and nobody reads its detail.
const MOVING_NODES = 56;

export function drawBest(plot, x, y, feasible = true) {
  drawSymbol(plot, "star", x, y, {
    colour: feasible ? plot.theme.gold : plot.theme.ink, size: 1.25, hollow: !feasible, rim: "#16202b",
  });
}

export const drawOptimum = (plot, x, y, size = 1.15) => drawSymbol(plot, "target", x, y, { colour: plot.theme.pink, size });

function feltAt({ frames: { tolerance, weight, floor, walls } }, frame) {
  const each = walls && walls.length / weight.length;
  return weight && {
    tolerance: tolerance[frame], weight: weight[frame], floor: floor[frame], walls: walls?.subarray(each * frame, each * (frame + 1)),
  };
}

/** Lines go under the members, points and labels over them. */
function drawCast(stage, { frame, phase }, planeName, coordinates) {
  const { live, panel, player } = stage, { shown } = player;
  const marks = (onTop) => drawMarks(live, panel.marks, frame, player.scene.layers, (layer, kind) =>
    layer.plane === planeName && shown(layer.name) && (kind === "points" || kind === "labels") === onTop);
  const inner = panel.frames.inner[frame];
  if (!inner) live.clipped(() => marks(false));
  const trails = player.trailsOf(panel), trailing = planeName === "variables" && panel.frames.snapshot[frame] > 0 && !(inner && trails === "short");
  if (trailing) stage.inView.add("trails");
  stage.heads = drawMembers(live, panel, frame, phase, coordinates, {
    tails: trailing && shown("trails") && trails, shown: shown("members"), pointers: shown("out of view"), grouped: shown("groups"),
  });
  if (inner) live.clipped(() => marks(false));
  marks(true);
}

function paintGround(stage, felt, tolerance) {
  const { ground: plot, player } = stage, { plane, options, backdrop } = player.scene, view = player.camera.range;
  if (!plot.begin(player, STAGE_MARGINS)) return;
  plot.setRange(view, player.equalScales);
  const nodes = player.camera.moving ? MOVING_NODES : undefined;
  if (stage.valuesFor !== `${view} ${nodes}` || stage.valuesPlane !== plane) {
    Object.assign(stage, { values: new Ground(plane, view, nodes), valuesFor: `${view} ${nodes}`, valuesPlane: plane });
  }
  const { values } = stage;
  stage.felt = felt ? values.felt(felt) : null;
  stage.curves = [];
  if (!values.empty) {
    plot.clipped(() => {
      stage.curves = paintLandscape(plot, values, { shown: player.shown, felt: stage.felt, tolerance, graph: plane.graph && asWritten(plane, 1), backdrop, only: options.sides_of });
    });
  }
  const hatched = ({ index, equality }) => (options.sides_of === null ? !equality : index === options.sides_of);
  stage.scenery = new Set([
    values.constraints.some((each) => hatched(each) && each.values.some((value) => !(value <= 0))) && "infeasible",
    values.constraints.some(({ outline }) => outline.some((value) => value > 0) && outline.some((value) => value <= 0)) && "constraints",
    values.tolerated && plane.bands.some(Boolean) && "equality met",
    values.levels?.length > 1 && "level lines",
  ]);
  plot.axes(plane.names);
}

function markLowestFelt({ live, felt, values }) {
  let lowest = -1;
  felt.forEach((value, i) => { if (value < (felt[lowest] ?? Infinity)) lowest = i; });
  if (lowest < 0) return;
  const [x, y] = values.node(lowest);
  drawSymbol(live, "triangle", live.px(x), live.py(y), { colour: live.theme.red, size: 1.3 });
}

/** A population that has gathered under the star would seem to have gone. */
function countHidden({ live, heads, panel, player }, x, y) {
  const { balance } = player.scene, { index, last } = player.timeline;
  const balanced = balance?.pushes.length && (balance.throughout || index === last);
  if (balanced && live.holds(live.px(balance.at[0]), live.py(balance.at[1]), 4)) return; // its arrows and their names need the room
  const hidden = heads.filter((head) => Math.hypot(head.x - x, head.y - y) < 7 * live.scale).length;
  if (hidden < 3 || hidden < 0.8 * heads.length || !live.holds(x, y, 4)) return;
  const side = x > (live.left + live.right) / 2 ? -1 : 1, below = y < live.top + 40 * live.scale ? 1 : -1;
  live.text(`${hidden} ${panel.cast} here`, x + 14 * side * live.scale, y + 20 * below * live.scale, {
    size: 15, bold: true, halo: true, colour: live.theme.blue, align: side > 0 ? "left" : "right",
  });
}

function drawLandscape(stage, moment, asFelt = false) {
  const { live, panel, player } = stage, { plane, options } = player.scene, { frames } = panel, { frame } = moment;
  const felt = feltAt(panel, frame), tolerance = felt?.tolerance ?? 0, shownFelt = asFelt ? felt : null;
  const { tile } = tileFor(plane, player.camera.range);
  stage.refreshGround(`${tile.id} ${player.camera.range} ${player.camera.moving} ${player.theme.paper} ${tolerance} ${shownFelt && Object.values(felt)}`,
    () => paintGround(stage, shownFelt, tolerance), player.landscapeRevision);
  if (!live.begin(player, STAGE_MARGINS)) return;
  live.setRange(player.camera.range, player.equalScales);
  const seen = (x, y) => live.holds(live.px(x), live.py(y), 4), ghosts = ghostsAt(stage, frame);
  stage.inView = new Set([
    ...stage.scenery, ghosts.length > 0 && "run before", plane.optima.some(([x, y]) => seen(x, y)) && "optimum",
    seen(frames.bestX[frame], frames.bestY[frame]) && "best so far",
  ]);
  live.clipped(() => {
    const target = stage.curves.find((curve) => curve.index === frames.target[frame]);
    if (target) stage.inView.add("target");
    if (target && player.shown("target")) {
      live.stroke(target.path, live.theme.pink, 4 * target.strength);
      live.text(target.name, ...target.place, { size: 19, bold: true, halo: true, colour: live.theme.pink });
    }
    if (player.shown("run before")) drawGhosts(live, ghosts);
    const optima = player.shown("optimum") ? plane.optima.filter(([x, y]) => seen(x, y)) : [];
    const crowded = optima.length > 6 || optima.some(([x, y], k) => optima.slice(0, k).some(([u, v]) => Math.hypot((x - u) * live.perX, (y - v) * live.perY) < 45));
    for (const [x, y] of optima) drawOptimum(live, live.px(x), live.py(y), crowded ? 0.55 : undefined);
    drawCast(stage, moment, "variables", [panel.members.x, panel.members.y]);
    if (stage.felt && player.shown("lowest as felt")) markLowestFelt(stage);
    if (options.figures && player.shown("best so far")) {
      drawBest(live, live.px(frames.bestX[frame]), live.py(frames.bestY[frame]), frames.bestViolation[frame] === 0);
      if (player.shown("members")) countHidden(stage, live.px(frames.bestX[frame]), live.py(frames.bestY[frame]));
    }
    stage.story = drawStory(stage, frame);
  }, EDGE_SLACK * live.scale);
  drawMinimap(stage);
  for (const overlay of OVERLAYS) overlay.draw(stage, moment);
  drawInset(stage, frame);
}

function drawObjectives(stage, moment) {
  const { live, panel, player } = stage, { members, frames } = panel, { frame } = moment, { plane } = player.scene;
  const several = Boolean(members.second), heights = members.second ?? members.violation;
  const tolerance = several ? 0 : frames.tolerance?.[frame] ?? 0;
  // The axes fit the last few generations, so that they do not jitter.
  const snapshot = frames.snapshot[frame], rows = [members.first[Math.max(0, snapshot - 3)], members.first[snapshot + 1]];
  const optimum = several || plane.bestF === null ? [] : [plane.bestF];
  const across = extent([...members.f.subarray(...rows), ...optimum], 0.08, 0.2);
  const up = extent([...heights.subarray(...rows), ...(several ? [] : [0, tolerance])], 0.08, 0.2);
  if (!several && up[1] < -2 * up[0]) up[1] = 1;
  stage.refreshGround("", () => stage.ground.begin(player, STAGE_MARGINS));
  if (!live.begin(player, STAGE_MARGINS)) return;
  live.setRange([...across, ...up]);
  live.clipped(() => {
    if (!several) {
      live.ctx.fillStyle = live.theme.band;
      if (player.shown("ε band")) live.ctx.fillRect(live.left, live.py(tolerance), live.width, tolerance * live.perY);
      live.line(live.left, live.py(0), live.right, live.py(0), live.theme.ink, 1.5);
      live.text("feasible on this line", live.left + 8, live.py(0) + 14 * live.scale, { align: "left", colour: live.theme.grey });
      if (optimum.length && player.shown("optimum")) drawOptimum(live, live.px(plane.bestF), live.py(0));
    }
    drawCast(stage, { frame, phase: 1 }, "objectives", [members.f, heights]);
    if (!several && player.shown("best so far")) {
      drawBest(live, live.px(frames.bestF[frame]), live.py(frames.bestViolation[frame]), frames.bestViolation[frame] === 0);
    }
  });
  live.axes(several ? plane.objectives : [plane.objectives[0], "violation"], plane.negated && !several ? {
    xTicks: roundTicks(-across[1], -across[0], (live.right - live.left) / (95 * live.scale)).map(([f, label]) => [-f, label]),
  } : {});
}

function drawParallel(stage, { frame }) {
  const { live, panel, player } = stage, { members, frames } = panel, { variables, optimumUnit } = player.scene.plane;
  const dim = variables.length, { theme } = player;
  stage.refreshGround("", () => stage.ground.begin(player, STAGE_MARGINS));
  if (!live.begin(player, STAGE_MARGINS)) return;
  live.setRange([-0.3, dim - 0.7, -8, 263]);
  const polyline = (units, row) => {
    const path = new Path2D();
    for (let k = 0; k < dim; k++) path.lineTo(live.px(k), live.py(units[row * dim + k]));
    return path;
  };
  for (let k = 0; k < dim; k++) live.line(live.px(k), live.py(0), live.px(k), live.py(255), theme.faint, 1.5);
  const [first, end] = rowsOf(members, frames.snapshot[frame]);
  live.ctx.globalAlpha = end - first > 80 ? 0.3 : 0.55;
  for (let row = first; row < end && player.shown("members"); row++) {
    live.stroke(polyline(members.unit, row), memberColour(theme, members, row, player.shown("groups")), 1.5, members.violation[row] > 0);
  }
  live.ctx.globalAlpha = 1;
  if (player.shown("best so far")) {
    live.stroke(polyline(frames.bestUnit, frame), "#16202b", 5.5);
    live.stroke(polyline(frames.bestUnit, frame), theme.gold, 3.5, frames.bestViolation[frame] > 0);
  }
  if (optimumUnit && player.shown("optimum")) {
    optimumUnit.forEach((unit, k) => drawSymbol(live, "ring", live.px(k), live.py(unit), { colour: theme.pink, size: 0.7 }));
  }
  const every = Math.ceil((dim * 30 * live.scale) / (live.right - live.left));
  live.axes([], {
    xTicks: variables.map((name, k) => [k, name]).filter(([k]) => k % every === 0), yTicks: [[0, "lower"], [255, "upper"]],
  });
}

function drawDesign(stage, { frame }) {
  const { live, panel, player } = stage, { design } = panel;
  const shown = Math.max(0, design.frames.findLastIndex((start) => start <= frame));
  const span = markSpan(design.marks, shown);
  stage.refreshGround("", () => stage.ground.begin(player, STAGE_MARGINS));
  if (!live.begin(player, [10, 30, 10, 10])) return;
  live.setRange([...extent(design.marks.x.subarray(...span)), ...extent(design.marks.y.subarray(...span))], true);
  drawMarks(live, design.marks, shown, player.scene.layers, (layer) => player.shown(layer.name));
  const { evaluations, bestF, bestViolation } = panel.frames, at = design.frames[shown];
  live.text(`Best after ${formatCount(evaluations[at])} evaluations: f = ${formatNumber(asWritten(player.scene.plane, bestF[at]))}`
    + (bestViolation[at] > 0 ? " (infeasible)" : ""), live.width / 2, 14 * live.scale, { size: 15, bold: true });
}

/** `map` views show the plane of two variables, and share the camera. */
export const VIEWS = {
  landscape: { draw: drawLandscape, map: true },
  felt: { draw: (stage, moment) => drawLandscape(stage, moment, true), map: true },
  objectives: { draw: drawObjectives },
  parallel: { draw: drawParallel },
  design: { draw: drawDesign },
};
