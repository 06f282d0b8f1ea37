// The part of the plane in view, [x0, x1, y0, y1], shared by all panels.
import { between } from "./direction.js";

const DEEPEST_ZOOM = 1e-9;
const FOLLOW_SECONDS = 0.14;

export class Camera {
  constructor(plane) {
    this.plane = plane;
    this.range = [...plane.home];
    this.following = false;
  }

  /** Move by hand, staying within the box. */
  moveTo(range) {
    const { box } = this.plane;
    this.following = false;
    this.range = [0, 2].flatMap((axis) => {
      const whole = box[axis + 1] - box[axis], width = Math.min(whole, range[axis + 1] - range[axis]);
      const low = Math.min(box[axis + 1] - width, Math.max(box[axis], range[axis]));
      return [low, low + width];
    });
  }

  zoom(factor, [x, y] = this.centre) {
    const { range, plane: { box } } = this;
    if (factor < 1 && range[1] - range[0] < DEEPEST_ZOOM * (box[1] - box[0])) return;
    this.moveTo(range.map((edge, k) => (k < 2 ? x + factor * (edge - x) : y + factor * (edge - y))));
  }

  get centre() {
    return [(this.range[0] + this.range[1]) / 2, (this.range[2] + this.range[3]) / 2];
  }

  /** Ease towards a range; true while there is still some way to go. */
  approach(goal, seconds) {
    const gap = Math.max(...goal.map((edge, k) => Math.abs(edge - this.range[k]) / (goal[k | 1] - goal[k & 2])));
    const share = gap < 0.01 ? 1 : 1 - Math.exp(-seconds / FOLLOW_SECONDS);
    this.range = share === 1 ? [...goal] : between(this.range, goal, share);
    return share < 1;
  }
}
