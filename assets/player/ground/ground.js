// The values of f and the constraints on a grid over the current view, from the tiles that Python sent.

const GROUND_NODES = 120;

const overlap = (a, b) => [Math.max(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.min(a[3], b[3])];

/** The finest tile that covers what is in view, and how many of its cells span the view. */
export function tileFor(plane, view) {
  const range = overlap(view, plane.box), slack = [1e-6 * (range[1] - range[0]), 1e-6 * (range[3] - range[2])];
  let chosen = { tile: plane.tiles[0], cells: 0, range };
  for (const tile of plane.tiles) {
    const [x0, x1, y0, y1] = tile.range;
    const covers = x0 <= range[0] + slack[0] && x1 >= range[1] - slack[0]
      && y0 <= range[2] + slack[1] && y1 >= range[3] - slack[1];
    const cells = tile.side * Math.min((range[1] - range[0]) / (x1 - x0), (range[3] - range[2]) / (y1 - y0));
    if (covers && cells > chosen.cells) chosen = { tile, cells, range };
  }
  return chosen;
}

/** Interpolates one row or column. It is exact for parabolas and, at a kink or a pole, linear. */
function interpolate(source, start, stride, side, places, target, at, targetStride) {
  for (let i = 0; i < places.length; i++) {
    const cell = Math.max(0, Math.min(side - 2, Math.floor(places[i]))), t = places[i] - cell;
    const node = start + cell * stride, a = source[node], b = source[node + stride];
    let before = cell > 0 ? source[node - stride] - 2 * a + b : NaN;
    let after = cell < side - 2 ? a - 2 * b + source[node + 2 * stride] : NaN;
    if (cell === 0) before = after;
    if (cell === side - 2) after = before;
    const bend = before * after > 0 ? (2 * before * after) / (before + after) : 0;
    target[at + i * targetStride] = a + t * (b - a) - 0.5 * t * (1 - t) * bend;
  }
}

function resample(tile, values, range, n) {
  const places = (axis) => Float64Array.from({ length: n }, (_, i) => {
    const value = range[axis] + ((range[axis + 1] - range[axis]) * i) / (n - 1);
    return ((value - tile.range[axis]) / (tile.range[axis + 1] - tile.range[axis])) * (tile.side - 1);
  });
  const across = places(0), up = places(2), { side } = tile;
  const rows = new Float64Array(side * n), grid = new Float64Array(n * n);
  for (let j = 0; j < side; j++) interpolate(values, j * side, 1, side, across, rows, j * n, 1);
  for (let i = 0; i < n; i++) interpolate(rows, i, n, side, up, grid, i, n);
  return grid;
}

export class Ground {
  constructor(plane, view, n = GROUND_NODES) {
    const { tile, range } = tileFor(plane, view);
    Object.assign(this, { tile, range, n, empty: range[0] >= range[1] || range[2] >= range[3] });
    const field = (values) => resample(tile, values, range, n);
    this.f = field(tile.f);
    this.constraints = tile.constraints.map(({ index, values, outline }) => {
      const grid = field(values), equality = index >= plane.inequalities;
      return { index, equality, band: plane.bands[index], name: plane.constraints[index], values: grid, outline: outline ? field(outline) : grid };
    });
  }

  get violation() {
    if (!this.total) {
      this.total = new Float64Array(this.f.length);
      for (const { values, equality, band } of this.constraints) {
        for (let i = 0; i < values.length; i++) {
          this.total[i] += Math.max(0, equality ? Math.abs(values[i]) - band : values[i]);
        }
      }
    }
    return this.total;
  }

  /** The landscape as a constraint handler makes it feel: see `Felt` in optlab/core/trace.py. */
  felt({ tolerance, weight, floor, walls }) {
    if (walls) {
      return this.f.map((f, i) => this.constraints.reduce((sum, { index, equality, values }) => {
        const shift = walls[2 * index + 1], c = equality ? values[i] : Math.max(values[i], -shift);
        return sum + walls[2 * index] * c * (c + 2 * shift);
      }, f));
    }
    this.excess ??= resample(this.tile, this.tile.excess, this.range, this.n);
    const { violation, excess } = this;
    return this.f.map((f, i) => (violation[i] > tolerance
      ? (Number.isNaN(floor) ? f : floor) + weight * Math.max(excess[i], Number.MIN_VALUE) : f));
  }

  /** The coordinates of a node. */
  node(index) {
    const { range, n } = this;
    return [
      range[0] + ((range[1] - range[0]) * (index % n)) / (n - 1),
      range[2] + ((range[3] - range[2]) * Math.floor(index / n)) / (n - 1),
    ];
  }

  valueAt(values, x, y) {
    const { range, n } = this;
    const u = ((x - range[0]) / (range[1] - range[0])) * (n - 1), v = ((y - range[2]) / (range[3] - range[2])) * (n - 1);
    if (!(u >= 0 && v >= 0 && u <= n - 1 && v <= n - 1)) return NaN;
    const i = Math.min(n - 2, Math.floor(u)), j = Math.min(n - 2, Math.floor(v)), at = j * n + i;
    const row = (first) => values[first] + (u - i) * (values[first + 1] - values[first]);
    return row(at) + (v - j) * (row(at + n) - row(at));
  }
}

/** Levels that split the finite values into equal shares, from the least to the greatest. */
export function quantiles(values, count) {
  const sample = [];
  for (let i = 0; i < values.length; i += 7) if (Number.isFinite(values[i])) sample.push(values[i]);
  const sorted = Float64Array.from(sample).sort();
  // Closer together at the bottom, where the search ends up.
  const at = (k) => sorted[Math.round((sorted.length - 1) * (k / count) ** 1.6)];
  return sorted.length ? [...new Set(Array.from({ length: count + 1 }, (_, k) => at(k)))] : [];
}

/** Where `value` lies among rising levels, as a fractional index. */
export function placeAmong(levels, value) {
  let k = 0;
  while (k < levels.length - 1 && value >= levels[k + 1]) k++;
  if (k === levels.length - 1) return k;
  return k + Math.max(0, (value - levels[k]) / (levels[k + 1] - levels[k]));
}
