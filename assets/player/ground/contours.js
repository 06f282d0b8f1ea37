// Level lines and regions of a grid, by marching squares, in the pixels of a plot.

export class Contours {
  constructor(plot, ground) {
    const { range, n } = ground;
    this.n = n;
    [this.x0, this.y0] = [plot.px(range[0]), plot.py(range[2])];
    [this.dx, this.dy] = [(plot.px(range[1]) - this.x0) / (n - 1), (plot.py(range[3]) - this.y0) / (n - 1)];
  }

  /** Goes round a cell, and calls `visit(x, y, crossing)` at corners above `level` and at crossings. */
  walk(values, i, j, level, visit) {
    const { n } = this, at = j * n + i;
    const corners = [values[at], values[at + 1], values[at + n + 1], values[at + n]];
    for (let k = 0; k < 4; k++) {
      const a = corners[k], b = corners[(k + 1) % 4];
      const u = i + (k === 1 || k === 2), v = j + (k > 1);
      if (a > level) visit(this.x0 + u * this.dx, this.y0 + v * this.dy, false);
      if (a > level !== b > level) {
        const t = (level - a) / (b - a), du = [t, 0, -t, 0][k], dv = [0, t, 0, -t][k];
        visit(this.x0 + (u + du) * this.dx, this.y0 + (v + dv) * this.dy, true);
      }
    }
  }

  /** The lines at rising `levels`, and the ends of all their pieces. */
  lines(values, levels) {
    const { n } = this, path = new Path2D(), ends = [];
    const visit = (x, y, crossing) => {
      if (!crossing) return;
      if (ends.length % 2) path.lineTo(x, y); else path.moveTo(x, y);
      ends.push([x, y]);
    };
    for (let j = 0; j < n - 1; j++) {
      for (let i = 0, at = j * n; i < n - 1; i++, at++) {
        const low = Math.min(values[at], values[at + 1], values[at + n], values[at + n + 1]);
        const high = Math.max(values[at], values[at + 1], values[at + n], values[at + n + 1]);
        if (!Number.isFinite(high - low)) continue;
        for (let k = 0; k < levels.length && levels[k] < high; k++) {
          if (levels[k] >= low) this.walk(values, i, j, levels[k], visit);
        }
      }
    }
    return { path, ends };
  }

  /** Adds the region above `level` to a path. All pieces wind one way, so a fill gives their union. */
  addRegion(path, values, level) {
    const { n, x0, y0, dx, dy } = this;
    let started = false;
    const visit = (x, y) => {
      if (started) path.lineTo(x, y); else path.moveTo(x, y);
      started = true;
    };
    for (let j = 0; j < n - 1; j++) {
      let runStart = -1;
      for (let i = 0, at = j * n; i < n; i++, at++) {
        const inRow = i < n - 1;
        const low = inRow ? Math.min(values[at], values[at + 1], values[at + n], values[at + n + 1]) : level;
        // Where a constraint is undefined it is not met.
        if (!(low <= level)) {
          if (runStart < 0) runStart = i;
          continue;
        }
        if (runStart >= 0) path.rect(x0 + runStart * dx, y0 + j * dy, (i - runStart) * dx, dy);
        runStart = -1;
        if (inRow && Math.max(values[at], values[at + 1], values[at + n], values[at + n + 1]) > level) {
          started = false;
          this.walk(values, i, j, level, visit);
        }
      }
    }
    return path;
  }
}
