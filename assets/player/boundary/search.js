// Reads the searches for a boundary that optlab/player/sections.py packs.

/**
 * @typedef {object} Search
 * @property {string} name the constraint's
 * @property {boolean} equality
 * @property {boolean} bracketed cuts of a pair; otherwise gradient steps
 * @property {boolean} arrived
 * @property {Float64Array} s each point's place along the plane; a pair's ends come first, at 0 and 1
 * @property {Float32Array} t and across it
 * @property {Float32Array} values
 * @property {Float32Array} places from 0 to 1
 * @property {Float32Array} profile the constraint at those places
 * @property {number[]} span the whole pair or, where the boundary is too intricate for that, one bracket
 * @property {Float32Array} grid the constraint over the span, `side` nodes each way
 * @property {number} side
 * @property {Float64Array} outline the box's corners in the plane, as s, t, s, t...
 */

/**
 * A search in one frame. `newest` and the ends of each bracket are places in its arrays.
 * @typedef {object} Progress
 * @property {Search} search
 * @property {number} steps
 * @property {number} newest
 * @property {boolean} done
 * @property {number[]} cut the bracket that the newest cut divided, inside end first
 * @property {number[]} kept what is left of it
 */

/**
 * @param {any} panel
 * @param {number} frame
 * @returns {Progress | null}
 */
export function progressAt({ sections }, frame) {
  const search = sections?.searches[sections.search[frame]];
  if (!search) return null;
  const steps = sections.steps[frame], newest = steps + Number(search.bracketed), kept = [0, 1];
  let cut = [0, 1];
  for (let i = 2; i <= newest; i++) {
    cut = [...kept];
    kept[search.values[i] <= 0 ? 0 : 1] = i;
  }
  return { search, steps, newest, cut, kept, done: search.arrived && newest === search.s.length - 1 };
}

/**
 * The range of s for the profile: the search's span, once the bracket is within it.
 * @param {Progress} progress
 */
export function profileRange({ search: { s, span }, cut }) {
  return s[cut[0]] >= span[0] && s[cut[1]] <= span[1] ? span.slice(0, 2) : [-0.1, 1.1];
}

/**
 * The profile with the cuts among its points, which keeps it exact however far the bracket shrinks.
 * @param {Search} search
 * @returns {number[][]} [s, value] from a to b
 */
export function profilePoints({ places, profile, s, values }) {
  const even = Array.from(profile, (value, i) => [places[i], value]);
  return [...even, ...Array.from(s, (place, i) => [place, values[i]])].sort((one, other) => one[0] - other[0]);
}

/**
 * Where the constraint changes sign. An undefined point counts as outside.
 * @param {number[][]} points
 */
export function crossingsOf(points) {
  return points.flatMap(([s, value], i) => {
    const [before, earlier] = points[i - 1] ?? [s, value];
    if (earlier <= 0 === value <= 0) return [];
    return [before + (s - before) * (Number.isFinite(earlier - value) ? earlier / (earlier - value) : 0.5)];
  });
}
