// A parameter's slider: a native range input that asks for drafts while it is held, and commits once on release.
import { Hold, onHold } from "./hand.js";

/**
 * @typedef {object} SliderData
 * @property {string} key
 * @property {string} label
 * @property {string} help
 * @property {boolean} main
 * @property {number} value
 * @property {number} acknowledged
 * @property {number[]} [stops] Those of a logarithmic scale; a linear one has the three below.
 * @property {number} [low]
 * @property {number} [high]
 * @property {number} [step]
 */

/** @param {number} value */
function valueText(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e7)) return value.toExponential(5).replace(/\.?0*e\+?/, "e");
  return value.toLocaleString("en-GB", { maximumSignificantDigits: 7 });
}

class Slider {
  /** @param {SliderData} data */
  constructor(data) {
    this.data = data;
    /** @type {(name: string, value: unknown) => void} */
    this.send = () => {};
    this.node = document.createElement("div");
    this.node.className = "ol-slider";
    this.node.innerHTML = '<span aria-hidden="true"></span><b aria-hidden="true"></b><input type="range"><small></small>';
    this.name = this.node.children[0];
    this.shown = this.node.children[1];
    this.input = /** @type {HTMLInputElement} */ (this.node.children[2]);
    this.help = this.node.children[3];
    this.hold = new Hold(this.input, (release) => this.send("release", release));
    this.input.addEventListener("input", () => {
      const { stops, key } = this.data, place = this.input.valueAsNumber;
      this.hold.move({ [key]: `${stops ? stops[place] : place}` });
    });
    // A handle on the stage may set the same key.
    this.gone = new AbortController();
    onHold((changes) => this.data.key in changes && this.show(Number(changes[this.data.key])), { signal: this.gone.signal });
  }

  /** @param {SliderData} data */
  update(data) {
    const { input, node } = this;
    this.name.textContent = input.ariaLabel = data.label;
    this.help.textContent = input.ariaDescription = node.title = data.help;
    node.dataset.key = data.key;
    node.toggleAttribute("data-main", data.main);
    if (this.hold.isAheadOf(data.acknowledged)) return;
    this.data = data;
    const { stops } = data;
    Object.assign(input, stops ? { min: 0, max: stops.length - 1, step: 1 } : { min: data.low, max: data.high, step: data.step });
    this.show(data.value);
  }

  /** @param {number} value */
  show(value) {
    const { input, data: { stops } } = this;
    input.valueAsNumber = stops ? stops.filter((stop) => stop < value).length : value;
    this.shown.textContent = input.ariaValueText = valueText(value);
    const [low, high] = [Number(input.min), Number(input.max)];
    input.style.setProperty("--ol-filled", `${(input.valueAsNumber - low) / (high - low || 1)}`);
  }
}

/** @param {{ data: Uint8Array, parentElement: HTMLElement & { slider?: Slider }, setStateValue: Slider["send"] }} component */
export default function mountSlider({ data: bytes, parentElement, setStateValue }) {
  /** @type {SliderData} */
  const data = JSON.parse(new TextDecoder().decode(bytes));
  if (!parentElement.slider) parentElement.append((parentElement.slider = new Slider(data)).node);
  const { slider } = parentElement;
  slider.send = setStateValue;
  slider.update(data);
  document.dispatchEvent(new CustomEvent("optlab-sliders"));
  return () => {
    slider.hold.release();
    slider.gone.abort();
    slider.node.remove();
    delete parentElement.slider;
    document.dispatchEvent(new CustomEvent("optlab-sliders"));
  };
}
