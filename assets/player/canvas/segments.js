// In a close view a line may be a million pixels long, and dashing all of it would cost the frame.

const BEYOND_CANVAS = 40;

/**
 * The part of a segment that is on the canvas or just beside it, or null (Liang and Barsky, 1984).
 * An end that needed no cutting is given back as it came.
 * @param {{ width: number, height: number }} plot
 * @param {number[]} start
 * @param {number[]} end
 */
export function partInSight({ width, height }, start, end) {
  let [from, to] = [0, 1];
  for (const [axis, size] of [width, height].entries()) {
    const step = end[axis] - start[axis], [low, high] = [-BEYOND_CANVAS - start[axis], size + BEYOND_CANVAS - start[axis]];
    if (step === 0 && (low > 0 || high < 0)) return null;
    if (step !== 0) [from, to] = [Math.max(from, Math.min(low / step, high / step)), Math.min(to, Math.max(low / step, high / step))];
  }
  const at = (/** @type {number} */ share) => start.map((pixel, axis) => pixel + share * (end[axis] - pixel));
  return from <= to ? [from > 0 ? at(from) : start, to < 1 ? at(to) : end] : null;
}
