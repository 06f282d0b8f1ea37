// The key to the colours of f, for the part of the landscape that is in view.
import { asWritten, element, formatApart, setText } from "../canvas/text.js";

export class ColourKey {
  constructor() {
    this.bar = element("i");
    this.values = [0, 1, 2].map(() => element("span"));
    this.node = element("div", { class: "ol-colour-key", role: "group", "aria-label": "Colours of f" }, element("b", {}, "f"), this.bar, ...this.values);
    this.paint = "";
    this.scanned = { f: /** @type {number[]} */ ([]), lowest: Infinity };
  }

  /**
   * Kept, since a moving camera redraws the key on every frame.
   * @param {number[]} f
   */
  lowestSample(f) {
    if (f !== this.scanned.f) this.scanned = { f, lowest: f.reduce((low, value) => (value < low ? value : low), Infinity) };
    return this.scanned.lowest;
  }

  /** @param {any} player */
  draw({ scene: { plane, backdrop }, stages: [stage], theme, view }) {
    const levels = stage.onMap && !backdrop ? stage.values?.levels : undefined;
    // It keeps its room while another picture takes the stage for a few frames.
    const [hidden, visibility] = [!levels?.length && !stage.takeover, stage.takeover ? "hidden" : ""];
    if (this.node.hidden !== hidden) this.node.hidden = hidden;
    this.node.style.visibility = visibility;
    if (!levels?.length) return;
    const middle = (levels[Math.floor((levels.length - 1) / 2)] + levels[Math.ceil((levels.length - 1) / 2)]) / 2;
    // Between its samples a steep valley seems to dip below them, by too little to change a colour.
    const sampled = this.lowestSample(stage.values.tile.f);
    const lowest = sampled - levels[0] < 1e-3 * (middle - levels[0]) ? Math.max(sampled, levels[0]) : levels[0];
    const [best, half, worst] = formatApart([lowest, middle, levels.at(-1)].map((f) => asWritten(plane, f)));
    const flat = levels.length === 1 && view !== "felt" && ["", `${half} all over`, ""];
    const texts = flat || (view === "felt" ? [`${best} better`, worst, "walls"] : [`${best} better`, half, `worse ${worst}`]);
    this.values.forEach((node, k) => setText(node, texts[k]));
    const colours = [theme.low, theme.high, ...(view === "felt" ? [theme.wall] : [])];
    const paint = `linear-gradient(to right, ${colours.map((channels) => `rgb(${channels})`)})`;
    if (paint !== this.paint) this.bar.style.background = this.paint = paint;
  }
}
