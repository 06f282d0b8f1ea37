// A caption has a fixed height, so that the stage does not jump. A long one gets smaller letters instead.
const CAPTION_SIZES = [1, 0.9, 0.8, 0.66];

/** @type {WeakMap<HTMLElement, string>} */
const fittedTo = new WeakMap();

/** @param {HTMLElement} caption */
export function fitCaption(caption) {
  const state = `${caption.clientWidth} ${caption.textContent}`;
  if (fittedTo.get(caption) === state) return;
  fittedTo.set(caption, state);
  for (const size of CAPTION_SIZES) {
    caption.style.setProperty("--ol-fit", String(size));
    if (caption.scrollHeight <= caption.clientHeight + 1) return;
  }
}
