// The handles over one panel: buttons that a pointer drags and the arrow keys move, and their outlines.
import { figureOf } from "./grips.js";
import { Hold } from "./hand.js";

/** @typedef {import("./grips.js").Grip} Grip */

const SVG_SPACE = "http://www.w3.org/2000/svg";
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_PIXELS = 5;

export class HandleLayer {
  /** @param {import("./drafting.js").Drafting} drafting @param {any} stage */
  constructor(drafting, stage) {
    this.drafting = drafting;
    this.stage = stage;
    /** @type {Grip[]} */
    this.grips = [];
    /** @type {HTMLButtonElement[]} */
    this.buttons = [];
    this.drawnFor = "";
    this.outlines = document.createElementNS(SVG_SPACE, "svg");
    this.outlines.classList.add("ol-outlines");
    this.outlines.ariaHidden = "true";
    stage.picture.append(this.outlines);
  }

  /** With no more decimals than a pixel can tell apart. @param {number} value @param {number} axis */
  round = (value, axis) => {
    const perUnit = axis ? this.stage.live.perY : this.stage.live.perX;
    return Number(value.toFixed(Math.max(0, Math.min(20, Math.ceil(Math.log10(perUnit))))));
  };

  draw() {
    const { drafting, stage, buttons } = this, plot = stage.live;
    const handles = stage.onMap && plot.range ? drafting.live?.handles ?? [] : [];
    const state = handles.length ? JSON.stringify([handles, drafting.changes, plot.range, plot.left, plot.top, plot.right, plot.bottom]) : "";
    if (state === this.drawnFor) return;
    this.drawnFor = state;
    const figures = handles.map((handle) => figureOf(handle, drafting.changes, { box: drafting.player.scene.plane.box, round: this.round }));
    this.grips = figures.flatMap(({ grips }) => grips);
    while (buttons.length > this.grips.length) buttons.pop()?.remove();
    while (buttons.length < this.grips.length) buttons.push(this.newButton(buttons.length));
    this.grips.forEach(({ label, role, at }, k) => {
      const [x, y] = [plot.px(at[0]), plot.py(at[1])], button = buttons[k], inView = plot.holds(x, y, 2);
      button.ariaLabel = label;
      button.title = `${label}. Drag it, or use the arrow keys.`;
      button.dataset.role = role;
      button.toggleAttribute("data-away", !inView);
      button.style.translate = inView ? `${x}px ${y}px` : "";
    });
    this.outlines.style.clipPath = `polygon(${[[plot.left, plot.top], [plot.right, plot.top], [plot.right, plot.bottom], [plot.left, plot.bottom]].map(([x, y]) => `${x}px ${y}px`)})`;
    this.outlines.replaceChildren(...figures.flatMap(({ outlines }, k) => {
      // The landscape shows a constraint's edge itself, except while the hand is ahead of it.
      const moving = Object.keys(handles[k].values).some((key) => key in drafting.changes);
      return handles[k].kind === "rectangle" || moving ? outlines.map((outline) => this.polyline(outline)) : [];
    }));
  }

  /** @param {number[][]} places */
  polyline(places) {
    const line = document.createElementNS(SVG_SPACE, "polyline"), plot = this.stage.live;
    // Dashes along a line of millions of pixels, in a deep zoom, would stall the browser.
    const near = (/** @type {number} */ pixel) => Math.max(-2e4, Math.min(2e4, pixel)).toFixed(1);
    line.setAttribute("points", places.map(([x, y]) => `${near(plot.px(x))},${near(plot.py(y))}`).join(" "));
    return line;
  }

  /** @param {number} place */
  newButton(place) {
    const { drafting, stage } = this, { player } = drafting, plot = stage.live;
    const button = Object.assign(document.createElement("button"), { type: "button", className: "ol-handle", tabIndex: stage.place ? -1 : 0 });
    const hold = new Hold(button, (release) => drafting.drop(release));
    /** @param {number} dx @param {number} dy @param {number[]} from */
    const shift = (dx, dy, from) => {
      const numbers = this.grips[place].moveTo(plot.pointAt(plot.px(from[0]) + dx, plot.py(from[1]) + dy));
      hold.move(Object.fromEntries(Object.entries(numbers).map(([key, values]) => [key, values.join(",")])));
    };
    let grabbed = { x: 0, y: 0, at: [0, 0] };
    button.addEventListener("pointerdown", (event) => {
      grabbed = { x: event.clientX, y: event.clientY, at: this.grips[place].at };
      button.setPointerCapture(event.pointerId);
      player.holdCamera = true;
    });
    button.addEventListener("pointermove", (event) => {
      if (button.hasPointerCapture(event.pointerId)) shift(event.clientX - grabbed.x, event.clientY - grabbed.y, grabbed.at);
    });
    button.addEventListener("lostpointercapture", () => { player.holdCamera = drafting.active; });
    button.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      event.stopPropagation();
      player.holdCamera = true;
      const [dx, dy] = ARROWS[event.key].map((way) => way * KEY_PIXELS * (event.shiftKey ? 5 : 1));
      shift(dx, dy, this.grips[place].at);
    });
    button.addEventListener("focus", () => {
      if (button.hasAttribute("data-away")) player.steer((/** @type {any} */ camera) => camera.moveTo(player.scene.plane.box));
    });
    stage.picture.append(button);
    return button;
  }
}
