// A small map of the whole box, which shows where a close view lies.
import { asWritten, element, formatCount } from "../canvas/text.js";
import { Ground } from "../ground/ground.js";
import { paintLandscape } from "../ground/landscape.js";

const MAP_SHARE = 0.19;
const MAP_NODES = 56;

/**
 * @param {any} stage
 * @param {number} width
 * @param {number} height
 */
function mapPicture(stage, width, height) {
  const { live, player } = stage, { plane, options } = player.scene, key = `${width} ${height} ${player.landscapeRevision}`;
  if (stage.map?.key !== key) {
    const ratio = window.devicePixelRatio || 1, canvas = element("canvas", { width: width * ratio, height: height * ratio });
    const ctx = canvas.getContext("2d");
    ctx.scale(ratio, ratio);
    const plot = Object.assign(Object.create(live), { ctx, scale: 0.55, left: 0, top: 0, right: width, bottom: height, text() {} });
    plot.setRange(plane.box);
    ctx.fillStyle = live.theme.paper;
    ctx.fillRect(0, 0, width, height);
    const shown = (/** @type {string} */ name) => name === "level lines" || player.shown(name);
    paintLandscape(plot, new Ground(plane, plane.box, MAP_NODES), { shown, felt: null, tolerance: 0, graph: plane.graph && asWritten(plane, 1), backdrop: null, only: options.sides_of });
    stage.map = { key, canvas };
  }
  return stage.map.canvas;
}

/** @param {any} stage */
export function drawMinimap(stage) {
  const { live, panel: { frames, members }, player: { scene, camera: { range } } } = stage, { box } = scene.plane;
  const zoom = (box[1] - box[0]) / (range[1] - range[0]);
  if (zoom < 1.6 || !scene.options.figures) return;
  const [wide, high] = [live.right - live.left, live.bottom - live.top], share = Math.max(MAP_SHARE, 56 / Math.max(wide, high));
  const [width, height] = [Math.round(share * wide), Math.round(share * high)];
  /** @type {(value: number, axis: number) => number} */
  const along = (value, axis) => (value - box[axis]) / (box[axis + 1] - box[axis]);
  // At a wall of the box the members are off centre; the other two corners hold the names of the axes.
  const [goalX, goalY] = [frames.bestX.at(-1), frames.bestY.at(-1)], usual = along(goalX, 0) + along(goalY, 2) > 1;
  /** @type {(point: number[], lower: boolean) => boolean} */
  const hides = ([x, y], lower) => [(live.px(x) - live.left) / wide, (live.bottom - live.py(y)) / high]
    .every((part) => Math.abs(lower ? part : 1 - part) < 1.5 * share);
  // It moves to the opposite corner sooner than hide where the run is going, or the optimum's gradients.
  const goal = [goalX, goalY], crowded = scene.balance && hides(scene.balance.at, usual) && !hides(goal, !usual);
  const low = hides(goal, usual) || crowded ? !usual : usual;
  const [left, top] = low ? [live.left + 5, live.bottom - height - 5] : [live.right - width - 5, live.top + 5];
  const px = (/** @type {number} */ x) => left + width * along(x, 0), py = (/** @type {number} */ y) => top + height * (1 - along(y, 2));
  const { ctx, theme } = live, frame = new Path2D(), view = new Path2D();
  ctx.drawImage(mapPicture(stage, width, height), left, top, width, height);
  frame.rect(left, top, width, height);
  live.stroke(frame, theme.ink, 1.2);
  ctx.fillStyle = theme.blue;
  for (const { row } of stage.player.shown("members") && !scene.plane.graph ? stage.heads : []) {
    ctx.fillRect(px(members.x[row]) - 1, py(members.y[row]) - 1, 2, 2);
  }
  const side = Math.max(1 / zoom, 8 / width);
  view.rect(px((range[0] + range[1]) / 2) - side * width / 2, py((range[2] + range[3]) / 2) - side * height / 2, side * width, side * height);
  live.stroke(view, theme.red, 2);
  const words = `zoom ×${formatCount(Number(zoom.toPrecision(2)))}`, [x, align] = low ? [left, "left"] : [left + width, "right"];
  live.text(words, x, low ? top - 9 * live.scale : top + height + 10 * live.scale, { bold: true, halo: true, align });
}
