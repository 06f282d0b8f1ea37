// The symbols for points.

function polygon(path, x, y, corners, radiusAt, turn = 0) {
  for (let k = 0; k < corners; k++) {
    const angle = turn + (2 * Math.PI * k) / corners, radius = radiusAt(k);
    path.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  path.closePath();
}

function spokes(path, x, y, count, from, to, turn = 0) {
  for (let k = 0; k < count; k++) {
    const angle = turn + (2 * Math.PI * k) / count, [dx, dy] = [Math.cos(angle), Math.sin(angle)];
    path.moveTo(x + from * dx, y + from * dy);
    path.lineTo(x + to * dx, y + to * dy);
  }
}

const circle = (path, x, y, r) => path.arc(x, y, r, 0, 2 * Math.PI);
const SOLID_SYMBOLS = {
  circle,
  square: (path, x, y, r) => polygon(path, x, y, 4, () => 1.25 * r, Math.PI / 4),
  diamond: (path, x, y, r) => polygon(path, x, y, 4, () => 1.3 * r),
  triangle: (path, x, y, r) => polygon(path, x, y, 3, () => 1.4 * r),
  star: (path, x, y, r) => polygon(path, x, y, 10, (k) => (k % 2 ? 0.75 : 1.75) * r),
};
const OPEN_SYMBOLS = {
  ring: (path, x, y, r) => circle(path, x, y, 1.6 * r),
  cross: (path, x, y, r) => spokes(path, x, y, 4, 0, 1.25 * r, Math.PI / 4),
  plus: (path, x, y, r) => spokes(path, x, y, 4, 0, 1.2 * r),
  flash: (path, x, y, r) => spokes(path, x, y, 8, 1.4 * r, 2.3 * r),
  target: (path, x, y, r) => { circle(path, x, y, 1.7 * r); spokes(path, x, y, 4, 1.1 * r, 2.7 * r); },
};

export const POINT_RADIUS = 5.5;

export function drawSymbol(plot, symbol, x, y, { colour, size = 1, hollow = false, rim = plot.theme.paper }) {
  const path = new Path2D(), open = OPEN_SYMBOLS[symbol];
  (open ?? SOLID_SYMBOLS[symbol] ?? circle)(path, x, y, POINT_RADIUS * size * plot.scale * (hollow ? 0.88 : 1));
  if (open) return plot.stroke(path, colour, 2);
  plot.ctx.fillStyle = hollow ? plot.theme.paper : colour;
  plot.ctx.fill(path);
  plot.stroke(path, hollow ? colour : rim, hollow ? 2 : 1);
}
