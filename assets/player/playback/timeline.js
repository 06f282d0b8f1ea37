// The playhead. A tick names one frame of each panel.
import { clamp } from "../canvas/text.js";

export class Timeline {
  constructor() {
    Object.assign(this, { index: 0, phase: 1, playing: false, finished: false, speed: 1 });
  }

  /** A draft has no ticks: it is the last frame of each panel. */
  load({ panels, ticks }) {
    const frames = ticks?.frames ?? Int32Array.from(panels, ({ captions }) => captions.length - 1);
    Object.assign(this, { panels, seconds: ticks?.seconds ?? [1], starts: [0] });
    this.ticks = Array.from(this.seconds, (_, index) => frames.subarray(index * panels.length, (index + 1) * panels.length));
    this.seconds.forEach((seconds, index) => this.starts.push(this.starts[index] + seconds));
    this.index = Math.min(this.index, this.last);
  }

  /** Seconds into the film. */
  get time() { return this.starts[this.index] + this.phase * this.seconds[this.index]; }

  get last() { return this.ticks.length - 1; }

  spentAt(index) { return Math.max(...this.panels.map(({ frames }, k) => frames.evaluations[this.ticks[index][k]])); }
  get evaluations() { return this.spentAt(this.index); }

  /** The last tick within so many evaluations; null is the end. */
  indexAt(evaluations) {
    return evaluations === null ? this.last : Math.max(0, this.ticks.findLastIndex((_, index) => this.spentAt(index) <= evaluations));
  }

  /** The frame of one panel, and how far its members have come towards it. */
  moment(panel) {
    let frame = this.ticks[this.index][panel];
    if (this.playing && !this.panels[panel].seconds?.[frame]) {
      // A frame of no length is passed over, even while another panel holds the playhead here.
      while (frame > 0 && this.panels[panel].seconds?.[frame] === 0) frame--;
      return { frame, phase: 1 };
    }
    return { frame, phase: this.ticks[this.index - 1]?.[panel] === frame ? 1 : this.phase };
  }

  seek(index) {
    Object.assign(this, { index: clamp(index, 0, this.last), phase: 1, playing: false, finished: false });
  }

  play(fromStart = false) {
    if (fromStart || this.index === this.last) [this.index, this.phase] = [0, 0];
    Object.assign(this, { playing: true, finished: false });
  }

  advance(seconds) {
    let left = seconds * this.speed + this.phase * this.seconds[this.index];
    while (left >= this.seconds[this.index] && this.index < this.last) left -= this.seconds[this.index++];
    this.phase = left < this.seconds[this.index] ? left / this.seconds[this.index] : 1;
    if (this.phase === 1) Object.assign(this, { playing: false, finished: true });
  }
}
