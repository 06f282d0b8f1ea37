// What the mouse and fingers do on a stage: drag to move, wheel or pinch to zoom, click to pick.
import { memberAt } from "./story.js";

const DRAG_PIXELS = 4;

/** @param {any} stage */
export function listenForGestures(stage) {
  const { player, live } = stage;
  /** @type {HTMLCanvasElement} */
  const canvas = live.canvas;
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  let dragged = false;

  /** The middle of the pointers that are down, and how far they are apart. */
  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2, gap: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (!stage.onMap || event.button || !live.holds(event.offsetX, event.offsetY, 6)) return;
    dragged = pointers.size > 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX, offsetY }) => {
    const was = pointers.get(pointerId);
    if (!was) return stage.hover(offsetX, offsetY);
    dragged ||= Math.hypot(offsetX - was[0], offsetY - was[1]) > DRAG_PIXELS;
    if (!dragged) return;
    stage.tip.hidden = true;
    const before = grip();
    pointers.set(pointerId, [offsetX, offsetY]);
    const after = grip();
    player.steer((/** @type {any} */ camera) => {
      // The plot still has the range that was last drawn, and several moves may come between two frames.
      /** @type {(point: { x: number, y: number }) => number[]} */
      const under = ({ x, y }) => [(x - live.left) / (live.right - live.left), (live.bottom - y) / (live.bottom - live.top)]
        .map((share, k) => camera.range[2 * k] + share * (camera.range[2 * k + 1] - camera.range[2 * k]));
      const held = under(before);
      camera.zoom(before.gap / after.gap, held);
      const now = under(after);
      camera.moveTo(camera.range.map((/** @type {number} */ edge, /** @type {number} */ k) => edge + held[k >> 1] - now[k >> 1]));
    });
  });
  canvas.addEventListener("pointerup", ({ pointerId, offsetX, offsetY }) => {
    if (!pointers.delete(pointerId) || dragged) return;
    player.pick(stage, memberAt(stage, offsetX, offsetY));
    if (live.holds(offsetX, offsetY)) player.clicked(live.roundPointAt(offsetX, offsetY));
  });
  canvas.addEventListener("pointercancel", ({ pointerId }) => pointers.delete(pointerId));
  canvas.addEventListener("pointerleave", () => { stage.tip.hidden = true; });
  // One finger scrolls the page; two belong to the picture.
  canvas.addEventListener("touchmove", (event) => pointers.size > 1 && event.cancelable && event.preventDefault(), { passive: false });
  canvas.addEventListener("wheel", (event) => {
    // Within a text the plain wheel belongs to the page.
    const ours = event.ctrlKey || player.scene.options.wheel_zoom;
    if (!ours || !stage.onMap || !live.holds(event.offsetX, event.offsetY)) return;
    const factor = Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY * (event.ctrlKey ? 0.01 : 0.002))));
    const { range, plane: { box } } = player.camera;
    if (factor > 1 && range[1] - range[0] > (1 - 1e-9) * (box[1] - box[0]) && range[3] - range[2] > (1 - 1e-9) * (box[3] - box[2])) return;
    event.preventDefault();
    player.steer((/** @type {any} */ camera) => camera.zoom(factor, live.pointAt(event.offsetX, event.offsetY)));
  }, { passive: false });
}
