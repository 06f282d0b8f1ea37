// A small box in a corner of the landscape, for marks on the plane "inset", which runs from 0 to 1 both ways.
import { drawMarks } from "./marks.js";

const INSET_SIZE = [168, 48];
const INSET_GAP = 4;

/** The corner that is farthest from the first members and from where the panel ends. */
function freeCorner(plot, { members, frames }, [width, height]) {
  const points = Array.from({ length: members.first[1] }, (_, row) => [members.x[row], members.y[row]]);
  points.push([frames.bestX.at(-1), frames.bestY.at(-1)]);
  const room = ([left, top]) => Math.min(...points.map(([x, y]) => Math.hypot(
    Math.max(0, Math.abs(plot.px(x) - left - width / 2) - width / 2),
    Math.max(0, Math.abs(plot.py(y) - top - height / 2) - height / 2))));
  const corners = [plot.right - width - INSET_GAP, plot.left + INSET_GAP]
    .flatMap((left) => [[left, plot.bottom - height - INSET_GAP], [left, plot.top + INSET_GAP]]);
  return corners.reduce((best, corner) => (room(corner) > room(best) ? corner : best));
}

export function drawInset({ live, panel, player }, frame) {
  const { layers } = player.scene, wanted = (layer) => layer.plane === "inset" && player.shown(layer.name);
  let any = false;
  drawMarks(live, panel.marks, frame, layers, (layer) => { any ||= wanted(layer); });
  if (!any) return;
  const [width, height] = INSET_SIZE.map((length) => length * live.scale), [left, top] = freeCorner(live, panel, [width, height]);
  const box = new Path2D();
  box.roundRect(left, top, width, height, 5);
  live.ctx.fillStyle = live.theme.paper;
  live.ctx.fill(box);
  live.stroke(box, live.theme.grey, 1);
  const inset = Object.assign(Object.create(live), { left, top, right: left + width, bottom: top + height });
  inset.setRange([0, 1, 0, 1]);
  drawMarks(inset, panel.marks, frame, layers, wanted);
}
