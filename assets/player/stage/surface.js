// The 3-D view. Plotly draws it, and is fetched only when someone asks for it.
import { Ground, placeAmong, quantiles } from "../ground/ground.js";
import { memberColour, rowsOf } from "./members.js";
import { asWritten, clamp, element, formatNumber } from "../canvas/text.js";

const SURFACE_STEP = 2;
// Without a graphics card one update takes half a second, so the surface skips frames.
const REST_FACTOR = 2;
let plotlyLoading;

function loadPlotly(address) {
  plotlyLoading ??= new Promise((resolve, reject) => {
    document.head.append(element("script", { src: address, onload: () => resolve(window.Plotly), onerror: reject }));
  });
  return plotlyLoading;
}

/** Heights on a logarithm where a linear scale would flatten the valleys. */
function heightScale(levels) {
  const [low, high] = [levels[0], levels.at(-1)], middle = levels[Math.floor(0.65 * levels.length)];
  const soft = middle - low < 0.2 * (high - low) ? (middle - low) / 4 || 1 : 0;
  return {
    logarithmic: soft > 0,
    up: (f) => (!Number.isFinite(f) ? null : soft ? Math.asinh((f - low) / soft) : f),
    down: (z) => (soft ? low + soft * Math.sinh(z) : z),
  };
}

/** Colours by height or, under constraints, by signed distance, which gives the boundary a smooth edge. */
function surfacePaint(ground, levels) {
  if (!ground.constraints.length) {
    return { at: (at) => (2 * placeAmong(levels, ground.f[at])) / levels.length - 1 || 0, scale: [[0, "#fff6cf"], [1, "#8db8d6"]] };
  }
  const { n } = ground;
  const cellsOutside = ({ outline, equality }, at) => {
    const slope = (step) => (outline[at + step] ?? outline[at - step]) - outline[at];
    const cells = outline[at] / (Math.hypot(slope(at % n < n - 1 ? 1 : -1), slope(n)) || 1e-300);
    return equality ? Math.abs(cells) - 1.5 : cells;
  };
  return {
    at: (at) => clamp(Math.max(...ground.constraints.map((each) => cellsOutside(each, at))) / 6, -1, 1) || 1,
    scale: [[0, "#d5e9f5"], [0.49, "#d5e9f5"], [0.51, "#8f9297"], [1, "#8f9297"]],
  };
}

export class Surface {
  constructor(stage) {
    this.stage = stage;
    this.node = element("div", { class: "ol-surface" });
  }

  async show(frame) {
    this.wanted = frame;
    if (this.busy) return;
    this.busy = true;
    try {
      this.plotly = await loadPlotly(this.stage.player.scene.plotly);
      while (this.wanted !== null && this.node.offsetWidth) {
        const started = performance.now(), next = this.wanted;
        this.wanted = null;
        await this.update(next);
        for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
        const rest = this.stage.player.timeline.playing ? REST_FACTOR * (performance.now() - started) : 0;
        await new Promise((resolve) => setTimeout(resolve, Math.min(2000, rest)));
      }
    } catch (error) {
      this.node.textContent = "The 3-D view needs WebGL and the running app. The other views work without.";
      console.warn(error);
    }
    this.busy = false;
  }

  async update(frame) {
    const { player } = this.stage, key = `${player.revision} ${player.camera.range} ${this.node.offsetWidth}`;
    if (key === this.key && frame === this.frame) return;
    if (key !== this.key) this.build();
    [this.key, this.frame] = [key, frame];
    // Plotly forgets a rotation that is still under way, so read it from the scene itself.
    const camera = this.node._fullLayout?.scene?._scene?.getCamera();
    if (camera) this.layout.scene.camera = camera;
    await this.plotly.react(this.node, [this.ground, ...this.points(frame)], this.layout, { displayModeBar: false });
  }

  build() {
    const { scene: { plane }, camera, theme } = this.stage.player;
    const ground = new Ground(plane, camera.range), levels = quantiles(ground.f, 14), { n, range } = ground;
    const nodes = Array.from({ length: n / SURFACE_STEP }, (_, i) => Math.round((i * (n - 1)) / (n / SURFACE_STEP - 1)));
    const grid = (value) => nodes.map((j) => nodes.map((i) => value(j * n + i)));
    const scale = (this.heights = heightScale(levels));
    const paint = surfacePaint(ground, levels);
    this.values = ground;
    this.ground = {
      type: "surface", x: nodes.map((i) => ground.node(i)[0]), y: nodes.map((j) => ground.node(j * n)[1]),
      z: grid((at) => scale.up(ground.f[at])), showscale: false, hoverinfo: "skip", cmin: -1, cmax: 1,
      surfacecolor: grid(paint.at), colorscale: paint.scale, lighting: { ambient: 0.6, diffuse: 0.7, specular: 0 },
      contours: { z: { highlight: false }, x: { highlight: false }, y: { highlight: false } },
    };
    const [bottom, top] = [scale.up(levels[0]), scale.up(levels.at(-1))];
    this.lift = asWritten(plane, 0.025 * (top - bottom));
    const ticks = [0, 1, 2, 3, 4].map((k) => bottom + (k / 4) * (top - bottom));
    const axis = (text, rest) => ({ title: { text }, gridcolor: theme.grey, showbackground: false, showspikes: false, ...rest });
    this.layout = {
      margin: { l: 0, r: 0, t: 0, b: 0 }, paper_bgcolor: "rgba(0,0,0,0)", showlegend: false,
      width: this.node.offsetWidth, height: this.node.offsetHeight, font: { color: theme.ink, family: theme.font },
      scene: {
        aspectmode: "manual", aspectratio: { x: 1, y: 1, z: 0.55 },
        camera: { eye: { x: -0.85, y: -1.15, z: 1.2 }, center: { x: 0, y: 0, z: -0.18 } },
        xaxis: axis(plane.names[0], { range: range.slice(0, 2) }), yaxis: axis(plane.names[1], { range: range.slice(2) }),
        zaxis: axis(scale.logarithmic ? "f (log scale)" : "f", {
          range: [bottom - 0.04 * (top - bottom), top + 0.04 * (top - bottom)].sort((a, b) => asWritten(plane, a - b)),
          tickvals: ticks, ticktext: ticks.map((z) => formatNumber(asWritten(plane, scale.down(z)), 3)),
        }),
      },
    };
  }

  points(frame) {
    const { panel: { members, frames }, player: { theme, shown, scene } } = this.stage;
    const [first, end] = rowsOf(members, frames.snapshot[frame]), rows = Array.from({ length: end - first }, (_, i) => first + i);
    const scatter = (name, places, marker) => ({
      type: "scatter3d", mode: "markers", hoverinfo: "skip", visible: shown(name), marker,
      x: places.map(([x]) => x), y: places.map(([, y]) => y),
      z: places.map(([x, y]) => (this.heights.up(this.values.valueAt(this.values.f, x, y)) ?? NaN) + this.lift),
    });
    return [
      scatter("members", rows.map((row) => [members.x[row], members.y[row]]), {
        size: 7, line: { color: "#16202b", width: 2 },
        color: rows.map((row) => (members.violation[row] > 0 ? "#ffffff" : memberColour(theme, members, row))),
      }),
      scatter("optimum", scene.plane.optima, { size: 9, symbol: "cross", color: theme.pink }),
      scatter("best so far", [[frames.bestX[frame], frames.bestY[frame]]], {
        size: 7, symbol: "diamond", color: theme.gold, line: { color: "#16202b", width: 1 },
      }),
    ];
  }

  close() {
    this.plotly?.purge(this.node);
  }
}
