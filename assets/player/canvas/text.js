// Numbers as text, and elements whose content is always text.

export function formatNumber(value, digits = 6) {
  if (!Number.isFinite(value)) return "undefined";
  const size = Math.abs(value);
  const text = size !== 0 && (size < 1e-3 || size >= 1e7)
    ? value.toExponential(Math.min(digits - 1, 2)).replace(/\.?0+e/, "e").replace("e+", "e")
    : String(Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

/** Values that differ, with enough digits to tell them apart. */
export function formatApart(values) {
  const gap = Math.abs(values.at(-1) - values[0]), size = Math.max(...values.map(Math.abs));
  return values.map((value) => formatNumber(value, clamp(Math.ceil(Math.log10(size / gap)) + 2 || 3, 3, 10)));
}

/** A minimised f as the user wrote it: a maximised objective is minimised with its sign turned. */
export const asWritten = (plane, f) => (plane.negated ? 0 - f : f);

/** Of several objectives, the landscape and the figures show the first. */
export const objectiveName = ({ objectives }) => (objectives.length > 1 ? objectives[0] : "f");

const COUNTS = new Intl.NumberFormat("en-GB");
export const formatCount = (value) => COUNTS.format(value);

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** About `count` round values from `low` to `high`, each with its label. */
export function roundTicks(low, high, count) {
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0 && Number.isFinite(rough))) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.75);
  const decimals = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 14);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const short = (size < 1e-3 || size >= 1e6) && step > size / 100;
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i * step <= high + step * 1e-9 && ticks.length < 20; i++) {
    const value = i * step + 0;
    ticks.push([value, short ? formatNumber(value, 3) : value.toFixed(decimals).replace("-", "−")]);
  }
  return ticks;
}
