// The playhead. A tick names one frame of each panel.
import { clamp } from "../canvas/text.js";

const RUN_SECONDS = 22;
const INNER_SECONDS = 0.75;

function ticksOf(panels, byEvaluations) {
  const ticks = [panels.map(() => 0)];
  for (;;) {
    const now = ticks.at(-1);
    const next = panels.map(({ frames, captions }, k) => {
      if (now[k] === captions.length - 1) return Infinity;
      return byEvaluations ? frames.evaluations[now[k] + 1] : 0;
    });
    const soonest = Math.min(...next);
    if (soonest === Infinity) return ticks;
    ticks.push(now.map((frame, k) => frame + (next[k] === soonest)));
  }
}

export class Timeline {
  constructor() {
    Object.assign(this, { index: 0, phase: 1, playing: false, finished: false, speed: 1 });
  }

  load({ panels, options }) {
    this.panels = panels;
    this.ticks = ticksOf(panels, options.by_evaluations);
    const generations = Math.max(...panels.map(({ frames }) => frames.inner.filter((inner) => !inner).length));
    const usual = clamp(RUN_SECONDS / generations, 0.06, 0.7);
    this.seconds = this.ticks.map((tick, i) => panels.reduce((total, { frames }, k) => {
      const frame = tick[k], moves = i === 0 || this.ticks[i - 1][k] !== frame;
      const own = frames.dwell[frame] * (frames.inner[frame] || frame === 0 ? INNER_SECONDS : usual);
      if (!moves) return total;
      return options.by_evaluations ? total + own / panels.length : Math.max(total, own);
    }, 0.004));
    this.index = Math.min(this.index, this.last);
  }

  get last() { return this.ticks.length - 1; }

  spentAt(index) { return Math.max(...this.panels.map(({ frames }, k) => frames.evaluations[this.ticks[index][k]])); }
  get evaluations() { return this.spentAt(this.index); }

  /** The last tick within so many evaluations; null is the end. */
  indexAt(evaluations) {
    return evaluations === null ? this.last : Math.max(0, this.ticks.findLastIndex((_, index) => this.spentAt(index) <= evaluations));
  }

  /** The frame of one panel, and how far its members have come towards it. */
  moment(panel) {
    const frame = this.ticks[this.index][panel];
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
    this.phase = Math.min(1, left / this.seconds[this.index]);
    if (this.phase === 1) Object.assign(this, { playing: false, finished: true });
  }
}
