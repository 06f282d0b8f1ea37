// Follows the camera's way as optlab/player/director/camera.py laid it out.

/** @typedef {number[]} Range [x0, x1, y0, y1] */

const widthOf = (/** @type {Range} */ range) => range[1] - range[0];

/**
 * Part of the way from one view to another. The size changes by equal factors, which is what looks even.
 * @param {Range} start
 * @param {Range} end
 * @param {number} share
 */
export function between(start, end, share) {
  const ratio = widthOf(end) / widthOf(start);
  const way = Math.abs(ratio - 1) > 1e-6 ? (ratio ** share - 1) / (ratio - 1) : share;
  return start.map((edge, k) => edge + way * (end[k] - edge));
}

/**
 * @param {{ times: number[], views: Range[] }} path
 * @param {number} time seconds into the film
 * @param {boolean} jumping whether to stay in the wider view in place of moving
 * @returns {{ range: Range, moving: boolean }}
 */
export function directedView({ times, views }, time, jumping) {
  const before = Math.max(0, Math.min(times.length - 2, times.findLastIndex((each) => each <= time)));
  const [start, end] = views.slice(before), share = (time - times[before]) / (times[before + 1] - times[before]);
  if (!(share < 1) || `${start}` === `${end}`) return { range: end, moving: false };
  if (jumping) return { range: widthOf(start) > widthOf(end) ? start : end, moving: false };
  return { range: between(start, end, share * share * (3 - 2 * share)), moving: true };
}

/**
 * For a draft, whose members may be anywhere: the range, widened until it holds most of them.
 * @param {Range} range
 * @param {any} scene
 */
export function widenedToHold(range, { panels, plane: { box } }) {
  /** @param {any} panel */
  const mostInView = ({ members: { first, x, y } }) => {
    let seen = 0;
    for (let row = first.at(-2); row < first.at(-1); row++) {
      seen += Number(x[row] >= range[0] && x[row] <= range[1] && y[row] >= range[2] && y[row] <= range[3]);
    }
    return seen >= 0.6 * (first.at(-1) - first.at(-2));
  };
  while (!panels.every(mostInView)) {
    if (3 * widthOf(range) >= widthOf(box)) return box;
    range = [0, 2].flatMap((axis) => {
      const width = 3 * (range[axis + 1] - range[axis]);
      const low = Math.max(box[axis], Math.min(box[axis + 1] - width, range[axis] - width / 3));
      return [low, low + width];
    });
  }
  return range;
}
